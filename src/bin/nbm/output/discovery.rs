//! The library's account of a search, with the input's own numbering and the flags that would help.

use super::counted;
use crate::report::Report;
use nbm::{Conclusion, Discovery, Shape};

/// The points up to which a table is short.
const FEW: usize = 25;
const LAW: &str = "With so few points, try --law: it looks for a relation with few terms, which needs fewer.";

/// For a run that only borrowed a search's outliers.
pub fn outliers(report: &Report) -> String {
    format!(
        "Outliers (estimated): {} of {} set aside.",
        report.outliers.len(),
        counted(report.input.count(), "point")
    )
}

/// The first is the standing.
pub fn remarks(report: &Report, found: &Discovery) -> Vec<String> {
    // A pasted list can have all its points on one line, and a binary file has no lines.
    let (total, line) = (report.input.count(), |i: usize| report.origins.line(i));
    let by_line = line(0).is_some() && line(0) != line(1.min(total - 1));
    let number = |i: usize| line(i).filter(|_| by_line).unwrap_or(report.origins.row(i) + 1);
    let mut lines = found.remarks(if by_line { "line" } else { "row" }, number);
    // Few points may leave more to find, or let a dense equation stand in for a short one.
    let may_be_short =
        |shape: &Shape| total <= FEW && (found.conclusion == Conclusion::Ambiguous || shape.dimension > 1);
    lines.extend(
        match found.conclusion {
            _ if !report.flags.discovers() => {
                (!found.is_found()).then_some("Try a larger share or tolerance, or no --tolerance.")
            }
            Conclusion::TooFewPoints => (report.input.dimension() > 1).then_some(LAW),
            _ => found.shapes.first().is_some_and(may_be_short).then_some(LAW),
        }
        .map(str::to_owned),
    );
    lines
}
