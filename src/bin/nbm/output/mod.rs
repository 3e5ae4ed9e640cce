//! The output formats.

mod contour;
mod digits;
mod json;
mod plot;
mod script;
mod text;

use crate::flags::Format;
use crate::report::Report;
use nbm::{Dialect, Stability};
pub use plot::plot;
use std::io::{Result, Write};

pub fn write(report: &Report, out: &mut impl Write) -> Result<()> {
    match report.flags.format {
        Format::Text => text::write(report, out),
        Format::Json => json::write(report, out),
        Format::Singular => script::write(report, Dialect::Singular, out),
        Format::Cocoa => script::write(report, Dialect::Cocoa, out),
        Format::Macaulay2 => script::write(report, Dialect::Macaulay2, out),
        Format::Latex => script::write(report, Dialect::Latex, out),
    }
}

fn stability_name(stability: Stability) -> &'static str {
    match stability {
        Stability::Stable => "stable",
        Stability::Unstable => "unstable",
        Stability::Unknown => "unknown",
    }
}

/// The results that are sentences, not polynomials.
fn remarks(report: &Report) -> Vec<String> {
    let (outcome, mut lines) = (&report.outcome, Vec::new());
    if let Some(thinned) = &report.thinned {
        lines.push(format!("Thinning left {} of {} points.", thinned.points.count(), report.input.count()));
    }
    if let Some(degree) = report.flags.max_degree.filter(|_| outcome.skipped_by_degree()) {
        lines.push(format!("Terms of degree above {degree} were skipped, so there may be more polynomials."));
    }
    if outcome.stopped_early() {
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
    lines.extend(report.joint.as_ref().map(|joint| match joint {
        Some(joint) => format!(
            "Joint witness (numerical evidence): found, with no move above {:.4} of the tolerance.",
            joint.radius
        ),
        None => "Joint witness: none found.".to_owned(),
    }));
    lines
}
