//! The format for a person: the polynomials first, one to a line.

use super::digits::Printer;
use super::{collapsed, counted, remarks, repeat, short, tolerance_texts};
use crate::flags::Rule;
use crate::report::Report;
use nbm::{Dialect, Measures, Names, Polynomial};
use std::io::{Error, Result, Write};

/// The part of the tolerance's effect that rounding a printed polynomial may have.
const SHARE: f64 = 0.01;

pub fn write(report: &Report, out: &mut impl Write) -> Result<()> {
    let (outcome, names) = (&report.outcome, Names::new(&report.names, Dialect::Text));
    let printer = Printer::new(outcome.points(), &names);
    let print = |g: &Polynomial| {
        if g.is_exact() { Ok(g.to_text(&names)) } else { printer.print(g, SHARE).map_err(Error::other) }
    };
    let (discovers, mut remarks) = (report.flags.discovers(), remarks(report));
    let lines = match report.shape() {
        Some(shape) if discovers => {
            writeln!(out, "{}\n", remarks.remove(0))?;
            shape.to_texts(&names).iter().map(|text| format!("{text} = 0")).collect()
        }
        _ => outcome.polynomials().iter().map(print).collect::<Result<Vec<_>>>()?,
    };
    if !lines.is_empty() {
        writeln!(out, "{}\n", lines.join("\n"))?;
    }
    let terms: Vec<String> = outcome.order_ideal().map(|term| term.to_text(&names)).collect();
    if !discovers {
        write_summary(report, &terms, out)?;
    }
    for remark in remarks {
        writeln!(out, "{remark}")?;
    }
    if let Some(found) = report.discovery.as_ref().filter(|found| discovers && found.is_found()) {
        writeln!(
            out,
            "\nTo repeat the exact result with plain flags:\n  {}",
            repeat::command(report, found)
        )?;
    }

    let simplest = report.simplest.as_ref().filter(|_| !discovers);
    for (title, list) in [("Simplest forms", simplest), ("Witnesses", report.witnesses.as_ref())] {
        let Some(list) = list.filter(|list| !list.is_empty()) else { continue };
        writeln!(out, "\n{title}, each proved to have a zero in every point's tolerance box:")?;
        for (number, found) in (1..).zip(list) {
            let text = found.as_ref().map(|g| printer.print(g, SHARE)).transpose().map_err(Error::other)?;
            writeln!(out, "  {number}: {}", text.as_deref().unwrap_or("none found"))?;
        }
    }
    if let Some(Some(border)) = &report.border {
        writeln!(out, "\nBorder basis:")?;
        border.iter().try_for_each(|g| writeln!(out, "  {}", print(g)?))?;
    }
    report.measures.as_ref().map_or(Ok(()), |measures| write_measures(report, measures, &terms, &names, out))
}

fn write_summary(report: &Report, terms: &[String], out: &mut impl Write) -> Result<()> {
    let outcome = &report.outcome;
    let tolerance = collapsed(tolerance_texts(outcome.points().tolerances()));
    let (found, points) =
        (counted(outcome.polynomials().len(), "polynomial"), counted(outcome.points().count(), "point"));
    writeln!(
        out,
        "{found} for {points}, with tolerance {} and order {}.",
        tolerance.join(", "),
        report.order_name()
    )?;
    writeln!(out, "Order ideal, {}: {}", counted(terms.len(), "term"), terms.join(", "))
}

fn write_measures(
    report: &Report,
    measures: &Measures,
    terms: &[String],
    names: &Names,
    out: &mut impl Write,
) -> Result<()> {
    writeln!(out, "\nMeasures:")?;
    for (number, measures) in (1..).zip(&measures.polynomials) {
        let bound = |name: &str, bound: Option<f64>| {
            bound.map(|bound| format!(", {name} bound {}", short(bound))).unwrap_or_default()
        };
        writeln!(
            out,
            "  {number}: |g(X)|/|c| {}{}{}",
            short(measures.residual),
            bound("P1", measures.p1_bound),
            bound("P3", measures.p3_bound)
        )?;
        let bars: Vec<String> = terms
            .iter()
            .zip(&measures.error_bars)
            .rev()
            .map(|(term, &bar)| format!("{term} ±{}", short(bar)))
            .collect();
        writeln!(out, "     error bars: {}", bars.join(", "))?;
    }
    let flipped = if report.flags.rule() == Rule::Nbm { "each" } else { "each under --rule nbm" };
    writeln!(out, "\nVerdicts, and the factor on the tolerance that would flip {flipped}:")?;
    for (verdict, &factor) in report.outcome.verdicts().iter().zip(&measures.flip_factors) {
        let factor = if factor.is_normal() { short(factor) } else { "none".to_owned() };
        writeln!(
            out,
            "  {:<12} {}  {factor}",
            verdict.term.to_text(names),
            if verdict.accepted { "accepted" } else { "rejected" }
        )?;
    }
    Ok(())
}
