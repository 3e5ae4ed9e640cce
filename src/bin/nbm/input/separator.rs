//! Finds a table's separator.

use super::SAMPLE;
use super::cells::{Row, Splitter, is_number, is_value, lines};
use super::flags::{InputFlags, Mark, Separator};
use crate::failure::Failure;

pub fn detect(text: &str, flags: &InputFlags) -> Result<Separator, Failure> {
    let declared = match text.get(..5) {
        Some("sep=,") => Some(Separator::Comma),
        Some("sep=;") => Some(Separator::Semicolon),
        _ => None,
    };
    if let Some(separator) = flags.separator.or(declared) {
        return Ok(separator);
    }
    let sample: Vec<(usize, &str)> = lines(text).take(SAMPLE).collect();
    let split = |separator| {
        let mut splitter = Splitter::new(separator);
        let with_digits = sample.iter().filter(|line| line.1.contains(|c: char| c.is_ascii_digit()));
        with_digits.map(|&(number, line)| splitter.row(number, line)).collect::<Vec<Row>>()
    };
    // Numbers count for a reading, and whatever looks like a broken number against it.
    let score = |row: &Row| {
        row.cells.iter().map(|cell| if is_number(cell) { 1 } else { -i64::from(is_value(cell)) }).sum::<i64>()
    };

    // These never occur inside a number or an ordinary label, so splitting most rows is enough.
    for separator in [Separator::Semicolon, Separator::Tab, Separator::Bar] {
        let rows = split(separator);
        let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
        // Tabs that line columns up come in varying numbers, and are read as spaces.
        let aligned = separator == Separator::Tab
            && rows.windows(2).any(|pair| pair[0].width() != pair[1].width())
            && rows.iter().all(|row| filled(row) == filled(&rows[0]));
        if !aligned
            && 2 * rows
                .iter()
                .filter(|row| {
                    filled(row) > 1 && score(row) >= 0 && row.cells.iter().any(|cell| is_number(cell))
                })
                .count()
                >= rows.len().max(1)
        {
            return Ok(separator);
        }
    }
    let candidates = [Separator::Space, Separator::Tab, Separator::Semicolon, Separator::Comma];
    let allowed = candidates.into_iter().filter(|&separator| {
        separator != Separator::Comma || flags.decimal != Some(Mark::Comma) || text.contains('"')
    });
    let best = allowed
        .max_by_key(|&separator| split(separator).iter().map(score).sum::<i64>())
        .unwrap_or(Separator::Comma);

    let integers = |line: &str| {
        line.trim()
            .trim_start_matches('-')
            .split_once(',')
            .is_some_and(|(a, b)| [a, b].iter().all(|part| part.parse::<u128>().is_ok()))
    };
    if let [(number, first), rest @ ..] = &sample[..]
        && best == Separator::Comma
        && flags.decimal.is_none()
        && !rest.is_empty()
        && !first.trim().contains([',', ' '])
        && !is_value(first.trim())
        && rest.iter().all(|line| integers(line.1))
    {
        return Err(Failure::data(format!(
            "line {}, column 1: {:?} is ambiguous under the one name on line {number}: two integers, or one number with a decimal \
             comma; say which with --separator comma or --decimal comma",
            rest[0].0,
            rest[0].1.trim()
        )));
    }
    Ok(best)
}
