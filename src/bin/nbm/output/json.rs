//! The JSON format. Large parts are written a few items at a time, so no result is held twice.

use super::{repeat, shape, stability_name, tolerance_texts};
use crate::flags;
use crate::report::Report;
use nbm::{
    Coefficient, Conclusion, Dialect, Discovery, Names, Number, Points, Polynomial, Precision, Verdict,
};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::io::{Result, Write};
use std::panic::resume_unwind;
use std::thread;

/// An object that is written one key to a line.
pub(super) struct Object<'a, W> {
    out: &'a mut W,
    keys: usize,
}

impl<'a, W: Write> Object<'a, W> {
    pub fn new(out: &'a mut W) -> Self {
        Self { out, keys: 0 }
    }

    pub fn finish(self) -> Result<()> {
        self.out.write_all(b"\n}\n")
    }

    pub fn key(&mut self, key: &str) -> Result<&mut W> {
        write!(self.out, "{}\n  \"{key}\": ", if self.keys == 0 { "{" } else { "," })?;
        self.keys += 1;
        Ok(self.out)
    }

    pub fn value(&mut self, key: &str, value: &Value) -> Result<()> {
        write!(self.key(key)?, "{value}")
    }
}

pub(super) fn list<W: Write, T>(
    out: &mut W,
    items: impl IntoIterator<Item = T>,
    between: &str,
    mut write: impl FnMut(&mut W, T) -> Result<()>,
) -> Result<()> {
    out.write_all(b"[")?;
    for (i, item) in items.into_iter().enumerate() {
        out.write_all(if i == 0 { "" } else { between }.as_bytes())?;
        write(out, item)?;
    }
    out.write_all(b"]")
}

/// [`list`] for polynomials, whose digits take long to print. A few at a time are formatted on each thread.
fn long_list<T: Sync>(
    out: &mut impl Write,
    items: &[T],
    threads: Option<usize>,
    write: impl Fn(&mut Vec<u8>, usize, &T) -> Result<()> + Sync,
) -> Result<()> {
    const PART: usize = 8;
    let threads =
        threads.filter(|&count| count > 0).or(thread::available_parallelism().ok().map(usize::from));
    let part = |first: usize| {
        let mut text = Vec::new();
        for (i, item) in items.iter().enumerate().skip(first).take(PART) {
            text.extend_from_slice(if i == 0 { "" } else { LINES }.as_bytes());
            write(&mut text, i, item)?;
        }
        Result::Ok(text)
    };
    out.write_all(b"[")?;
    for round in Vec::from_iter((0..items.len()).step_by(PART)).chunks(threads.unwrap_or(1)) {
        thread::scope(|scope| {
            let start =
                |&first: &usize| (first, thread::Builder::new().spawn_scoped(scope, move || part(first)));
            let others: Vec<_> = round[1..].iter().map(start).collect();
            out.write_all(&part(round[0])?)?;
            others.into_iter().try_for_each(|(first, started)| {
                let text = started.map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
                out.write_all(&text.unwrap_or_else(|_| part(first))?)
            })
        })?;
    }
    out.write_all(b"]")
}

/// Between the items of a list that has one to a line.
pub(super) const LINES: &str = ",\n    ";

/// `more` writes further keys.
pub(super) fn polynomial<W: Write>(
    out: &mut W,
    g: &Polynomial,
    more: impl FnOnce(&mut W) -> Result<()>,
) -> Result<()> {
    out.write_all(b"{\"terms\": ")?;
    // Denominators repeat, and long ones are slow to print.
    let mut denominators = HashMap::new();
    list(out, g.terms(), ", ", |out, (term, coefficient)| {
        write!(out, "{{\"exponents\": {:?}, \"coefficient\": ", term.exponents(g.dimension()))?;
        match coefficient {
            Coefficient::Exact(x) if !x.is_integer() => {
                let denominator = denominators.entry(x.denom()).or_insert_with(|| x.denom().to_string());
                write!(out, "\"{}/{denominator}\"}}", x.numer())
            }
            Coefficient::Exact(x) => write!(out, "\"{x}\"}}"),
            double => write!(out, "{double}}}"),
        }
    })?;
    more(out)?;
    out.write_all(b"}")
}

fn points<W: Write>(out: &mut W, points: &Points, exact: bool) -> Result<()> {
    // A mean past a double's range can only be given as text.
    let value = |x: &Number| {
        Some(x.to_f64())
            .filter(|x| !exact && x.is_finite())
            .map_or_else(|| json!(x.to_rational().to_string()), Value::from)
    };
    list(out, 0..points.count(), ", ", |out, i| {
        list(out, points.point(i), ", ", |out, x| write!(out, "{}", value(x)))
    })
}

fn verdict(verdict: &Verdict, dimension: usize, flip_factor: Option<f64>) -> Value {
    let precision = match verdict.precision {
        Precision::Counting => "counting",
        Precision::Double => "double",
        Precision::Higher => "higher",
        Precision::Numerical => "numerical",
        _ => "exact",
    };
    let mut value = json!({
        "term": verdict.term.exponents(dimension), "accepted": verdict.accepted, "point": verdict.point,
        "ratio": verdict.ratio, "precision": precision,
    });
    if let Some(factor) = flip_factor {
        value["flip_factor"] = factor.into();
    }
    value
}

fn discovery(report: &Report, found: &Discovery) -> Value {
    // JSON has no infinity.
    let range = [found.tolerance_range.0, found.tolerance_range.1.min(f64::MAX)];
    let mut value = json!({"degree": found.degree, "noise": found.noise, "tolerance_range": range});
    if report.flags.discovers() {
        value["simplest_tolerance"] = found.equation_tolerance.iter().map(Number::to_string).collect();
        value["order_matrix"] = json!(report.order_matrix());
        value["command"] = repeat::command(report, found).into();
    }
    value
}

/// The columns' own names, and standard ones for those that have none.
pub(super) fn variables(names: &[String]) -> Value {
    let standard = Names::new(names, Dialect::Text);
    let names = names.iter().zip(standard.as_slice());
    names.map(|(own, standard)| if own.is_empty() { standard } else { own }.as_str()).collect()
}

pub fn write<W: Write>(report: &Report, out: &mut W) -> Result<()> {
    let (outcome, dimension) = (&report.outcome, report.input.dimension());
    let mut object = Object::new(out);
    object.value("variables", &variables(&report.names))?;
    object.value("tolerance", &json!(tolerance_texts(outcome.points().tolerances())))?;
    object.value("order", &json!(report.order_name()))?;
    if let Some(rule) = report.flags.rule {
        object.value("rule", &json!(flags::name(rule)))?;
    }
    object.value("point_count", &json!(outcome.points().count()))?;
    list(object.key("order_ideal")?, outcome.order_ideal(), ", ", |out, term| {
        write!(out, "{:?}", term.exponents(dimension))
    })?;
    long_list(object.key("polynomials")?, outcome.polynomials(), report.flags.threads, |out, i, g| {
        polynomial(out, g, |out| {
            for (key, list) in [("witness", &report.witnesses), ("simplest", &report.simplest)] {
                let Some(list) = list else { continue };
                write!(out, ", \"{key}\": ")?;
                match &list[i] {
                    Some(found) => polynomial(out, found, |_| Ok(()))?,
                    None => out.write_all(b"null")?,
                }
            }
            let Some(m) = report.measures.as_ref().map(|measures| &measures.polynomials[i]) else {
                return Ok(());
            };
            let measures = json!({"residual": m.residual, "p1_bound": m.p1_bound, "p3_bound": m.p3_bound, "error_bars": m.error_bars});
            write!(out, ", \"measures\": {measures}")
        })
    })?;
    if report.discovery.is_some() || report.flags.outliers.is_some() {
        let rows = report.outliers.iter().map(|&i| report.origins.row(i));
        list(object.key("outliers")?, rows, ", ", |out, row| write!(out, "{row}"))?;
    }
    if let Some(found) = &report.discovery {
        let conclusion = match found.conclusion {
            Conclusion::Found => "found",
            Conclusion::Ambiguous => "ambiguous",
            Conclusion::TooFewPoints => "too_few_points",
            _ => "nothing",
        };
        let remarks = found.remarks("row", |i| report.origins.row(i) + 1);
        object.value("search", &json!({"conclusion": conclusion, "degree": found.degree, "warnings": found.warnings(), "remarks": remarks}))?;
        object.value("discovery", &json!(found.is_found().then(|| discovery(report, found))))?;
        list(object.key("shapes")?, &found.shapes, LINES, |out, own| shape::write(report, own, out))?;
        list(object.key("distances")?, &found.distances, ", ", |out, &x| {
            write!(out, "{:.3e}", x.min(1e308))
        })?;
    }
    if let Some(border) = &report.border {
        let out = object.key("border_basis")?;
        let head = |out: &mut Vec<u8>, g: &Polynomial| {
            write!(out, ", \"border_term\": {:?}", g.head().exponents(dimension))
        };
        match border {
            Some(border) => long_list(out, border, report.flags.threads, |out, _, g| {
                polynomial(out, g, |out| head(out, g))
            })?,
            None => out.write_all(b"null")?,
        }
    }
    if let Some(joint) = &report.joint {
        let out = object.key("joint_witness")?;
        match joint {
            Some(joint) => {
                write!(
                    out,
                    "{{\"evidence\": \"numerical\", \"radius\": {}, \"polynomials\": ",
                    json!(joint.radius)
                )?;
                list(out, &joint.polynomials, LINES, |out, g| polynomial(out, g, |_| Ok(())))?;
                out.write_all(b", \"points\": ")?;
                points(out, &joint.points, false)?;
                out.write_all(b"}")?;
            }
            None => out.write_all(b"null")?,
        }
    }
    if let Some(stability) = report.stability {
        object.value("stability", &json!(stability_name(stability)))?;
    }
    if let Some((thinned, method)) = report.thinned.as_ref().zip(report.flags.thin) {
        let out = object.key("thinning")?;
        write!(
            out,
            "{{\"method\": \"{}\", \"weights\": {:?}, \"groups\": {:?}, \"points\": ",
            flags::name(method),
            thinned.weights,
            thinned.groups
        )?;
        points(out, &thinned.points, report.flags.exact)?;
        out.write_all(b"}")?;
    }
    object.value("skipped_by_degree", &json!(outcome.skipped_by_degree()))?;
    object.value("stopped_early", &json!(outcome.stopped_early()))?;
    list(object.key("verdicts")?, outcome.verdicts().iter().enumerate(), LINES, |out, (i, tried)| {
        write!(
            out,
            "{}",
            verdict(tried, dimension, report.measures.as_ref().map(|measures| measures.flip_factors[i]))
        )
    })?;
    object.finish()
}
