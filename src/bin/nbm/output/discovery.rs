//! What a search found, in sentences. They hold no text of the user's, so they can be comments in a script.

use super::{collapsed, counted, short};
use crate::report::Report;
use nbm::{Conclusion, Discovery};

/// The outliers that are named.
const LISTED: usize = 8;

fn per_column(values: impl Iterator<Item = String>) -> String {
    match &collapsed(values)[..] {
        [one] => one.clone(),
        each => format!("({})", each.join(", ")),
    }
}

pub fn outliers(report: &Report) -> String {
    let (count, total) = (report.outliers.len(), report.input.count());
    let Some(&first) = report.outliers.first() else {
        return format!("Outliers (estimated): none of the {}.", counted(total, "point"));
    };
    // A pasted list can have all its points on one line, and a binary file has no lines.
    let line = |i: usize| report.origins.line(i);
    let by_line = line(first).is_some() && line(0) != line(1.min(total - 1));
    let number = |&i: &usize| line(i).filter(|_| by_line).unwrap_or(report.origins.row(i) + 1).to_string();
    format!(
        "Outliers (estimated): {count} of {total} points set aside, {}{} {}{}",
        if by_line { "on line" } else { "number" },
        if count == 1 { "" } else { "s" },
        report.outliers.iter().take(LISTED).map(number).collect::<Vec<_>>().join(", "),
        if count > LISTED { ", ... (--format json lists all)." } else { "." }
    )
}

fn proof(found: &Discovery) -> Vec<String> {
    let tolerance = per_column(found.equation_tolerance.iter().map(|x| short(x.to_f64())));
    let points = counted(found.outcome.points().count(), "kept point");
    let claim = |subject: &str| match tolerance.as_str() {
        "0" => format!("Proved: {subject} holds exactly at all {points}."),
        _ => format!("Proved: {subject} has a solution within ±{tolerance} of each of the {points}."),
    };
    let unproved: Vec<String> =
        (1..).zip(&found.equations).filter(|pair| pair.1.is_none()).map(|pair| pair.0.to_string()).collect();
    let fitted = "least-squares fit, with no proof of a solution near every kept point";
    match (unproved.len(), found.equations.len()) {
        (0, 1) => vec![claim("the equation")],
        (0, _) => vec![claim("each equation")],
        (1, 1) => vec![format!("Not proved: the equation is a {fitted}.")],
        (none, all) if none == all => vec![format!("Not proved: each equation is a {fitted}.")],
        _ => vec![
            format!("Not proved: number {} (a {fitted}).", unproved.join(", ")),
            claim("each other equation"),
        ],
    }
}

pub fn remarks(report: &Report, found: &Discovery) -> Vec<String> {
    let (degree, points) = (found.degree, counted(report.input.count(), "point"));
    let law = "--law looks for a relation with few terms, which needs fewer points";
    match found.conclusion {
        _ if !found.is_found() && !report.flags.discovers() => {
            return vec![format!(
                "No point was set aside: that would leave no relation of low degree within the tolerance either \
                 (estimated). Try a larger share or tolerance, or no --tolerance."
            )];
        }
        _ if report.input.dimension() == 1 && !found.is_found() => {
            return vec!["No equation found: a relation needs two columns or more.".to_owned()];
        }
        Conclusion::TooFewPoints => {
            let tried = if degree > 0 {
                format!("none of degree {degree} or less stands out, and ")
            } else {
                String::new()
            };
            return vec![
                format!(
                    "No equation found: too few points to tell. With {points}, {tried}degree {} would fit anything.",
                    degree + 1
                ),
                format!("{law}."),
            ];
        }
        Conclusion::Nothing => {
            return vec![format!(
                "No equation found: no polynomial of degree {degree} or less fits most of the {points} (estimated)."
            )];
        }
        _ => {}
    }
    let mut lines = if report.flags.discovers() { proof(found) } else { Vec::new() };
    let two_digits = |x: &f64| short(format!("{x:.1e}").parse().unwrap_or(*x));
    lines.push(format!("Noise (estimated): σ = {}.", per_column(found.noise.iter().map(two_digits))));
    lines.push(outliers(report));
    // A constant column is an equation, and the other columns may still have too few points for theirs.
    let columns_left = report.input.dimension().saturating_sub(found.outcome.polynomials().len());
    if report.flags.discovers() && columns_left > 1 && report.input.count() <= 10 {
        lines.push(format!("There are too few points to tell if more holds: {law}."));
    }
    if found.conclusion == Conclusion::Ambiguous {
        lines.push(
            "Warning: the points cover too little of the shape to fix it, and other equations fit as well."
                .to_owned(),
        );
    }
    lines
}
