//! The output formats.

mod digits;
mod discovery;
mod json;
mod laws;
mod plot;
mod repeat;
mod script;
mod shape;
mod text;

use crate::flags::{Format, Rule};
use crate::report::Report;
pub use laws::write_laws;
use nbm::{Precision, Stability, Tolerance, Verdict};
pub use plot::plot;
use std::io::{Result, Write};

pub fn write(report: &Report, out: &mut impl Write) -> Result<()> {
    match report.flags.format {
        Format::Text => text::write(report, out),
        Format::Json => json::write(report, out),
        format => script::write(report, format.dialect(), out),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// One value where all are the same.
fn collapsed(values: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut values = Vec::from_iter(values);
    if values.iter().all(|value| *value == values[0]) {
        values.truncate(1);
    }
    values
}

/// Four digits.
fn short(x: f64) -> String {
    let rounded: f64 = format!("{x:.3e}").parse().unwrap_or(x);
    if rounded == 0.0 || (1e-3..1e6).contains(&rounded) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// Each column's tolerance as it was given.
fn tolerance_texts(tolerances: &[Tolerance]) -> Vec<String> {
    let text = |tolerance: &Tolerance| match tolerance {
        Tolerance::Absolute(x) => x.to_string(),
        Tolerance::Percent(x) => format!("{x}%"),
        _ => "per point".to_owned(),
    };
    tolerances.iter().map(text).collect()
}

fn stability_name(stability: Stability) -> &'static str {
    match stability {
        Stability::Stable => "stable",
        Stability::Unstable => "unstable",
        Stability::Unknown => "unknown",
    }
}

fn rule_remark(report: &Report) -> Option<String> {
    let count = |picks: fn(&&Verdict) -> bool| report.outcome.verdicts().iter().filter(picks).count();
    match report.flags.rule() {
        Rule::Nbm => None,
        Rule::Witnessed => Some(match count(|verdict| verdict.accepted && verdict.ratio <= 1.0) {
            0 => "Rule witnessed: each polynomial has a proved witness.".to_owned(),
            lacking => format!(
                "Rule witnessed: only polynomials with a proved witness are given. For lack of one, {} joined the \
                 order ideal.",
                counted(lacking, "term")
            ),
        }),
        Rule::Soi => Some(format!(
            "Rule soi: {} of {} numerical, not proved.{}",
            count(|verdict| verdict.precision == Precision::Numerical),
            counted(report.outcome.verdicts().len(), "verdict"),
            if report.flags.stability { "" } else { " --stability tries to prove the order ideal stable." }
        )),
    }
}

/// The results that are sentences, not polynomials.
fn remarks(report: &Report) -> Vec<String> {
    let (outcome, mut lines) = (&report.outcome, Vec::new());
    if let Some(thinned) = &report.thinned {
        lines.push(format!("Thinning left {} of {} points.", thinned.points.count(), report.input.count()));
    }
    lines.extend(rule_remark(report));
    match &report.discovery {
        Some(found) => lines.extend(discovery::remarks(report, found)),
        None => lines.extend(report.flags.outliers.map(|_| discovery::outliers(report))),
    }
    let degree = report.discovery.as_ref().map(|found| found.degree).or(report.flags.max_degree);
    if let Some(degree) = degree.filter(|_| outcome.skipped_by_degree() && !report.flags.discovers()) {
        lines.push(format!("Terms of degree above {degree} were skipped, so there may be more polynomials."));
    }
    if outcome.stopped_early() && report.flags.max_polynomials.is_some() {
        lines.push("The search stopped at --max-polynomials, with terms left to try.".to_owned());
    }
    if matches!(report.border, Some(None)) {
        lines.push(
            "There is no border basis: the order ideal has fewer terms than there are distinct points."
                .to_owned(),
        );
    }
    lines.extend(report.stability.map(|stability| {
        let proved = if stability == Stability::Unknown { "" } else { " (proved)" };
        format!("Stability of the order ideal: {}{proved}.", stability_name(stability))
    }));
    lines.extend(report.joint.as_ref().filter(|_| !outcome.polynomials().is_empty()).map(
        |joint| match joint {
            Some(joint) => format!(
                "Joint witness (numerical evidence): found, with no move above {:.4} of the tolerance.",
                joint.radius
            ),
            None => "Joint witness: none found.".to_owned(),
        },
    ));
    lines
}
