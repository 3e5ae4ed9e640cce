//! The plain command that repeats a discovery.

use super::{collapsed, short};
use crate::flags::name;
use crate::report::Report;
use nbm::Discovery;

/// The most characters of a list of points that a person would want to see, and that a shell would take.
const LONGEST_LIST: [usize; 2] = [120, 100_000];

/// As one word of a POSIX shell.
fn quoted(word: &str) -> String {
    let plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "_-+=.,/:@%".contains(c));
    if plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// The flags that leave the outliers out.
fn leaving_out(report: &Report) -> Vec<String> {
    let numbers: Vec<usize> = report.outliers.iter().map(|&i| report.origins.row(i) + 1).collect();
    let run = |run: &[usize]| match *run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    let list = numbers.chunk_by(|a, b| a + 1 == *b).map(run).collect::<Vec<_>>().join(",");
    let flags = report.flags;
    let is_default = !flags.input.has_tolerance() && flags.max_degree.is_none() && flags.share().is_none();
    match list.len() {
        0 => Vec::new(),
        length if length > LONGEST_LIST[0] && is_default => vec!["--outliers".into(), "auto".into()],
        length if length > LONGEST_LIST[1] => vec!["--skip-points".into(), "@OUTLIERS".into()],
        _ => vec!["--skip-points".into(), list],
    }
}

pub fn command(report: &Report, found: &Discovery) -> String {
    let (flags, outcome) = (report.flags, &found.outcome);
    // It has two digits, so this is exact.
    let tolerance = collapsed(outcome.points().tolerance().iter().map(|x| short(x.to_f64())));
    let mut words = flags.input.arguments();
    words.extend([
        "--tolerance".into(),
        tolerance.join(","),
        "--max-degree".into(),
        found.degree.to_string(),
    ]);
    words.extend(leaving_out(report));
    if outcome.stopped_early() {
        words.extend(["--max-polynomials".into(), outcome.polynomials().len().to_string()]);
    }
    if let Some(matrix) = report.order_matrix() {
        let row = |row: &&[i64]| row.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        words.extend(["--order-matrix".into(), matrix.iter().map(row).collect::<Vec<_>>().join(";")]);
    }
    words.extend(flags.order.into_iter().flat_map(|order| ["--order".into(), name(order)]));
    words.extend(flags.exact.then(|| "--exact".into()));
    words.iter().fold("nbm".to_owned(), |line, word| format!("{line} {}", quoted(word)))
}
