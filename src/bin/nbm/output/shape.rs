//! A discovered shape in JSON.

use super::json::list;
use super::tolerance_texts;
use crate::report::Report;
use nbm::{Alternative, Coefficient, Number, Polynomial, Shape, Standing};
use serde_json::{Value, json};
use std::io::{Error, Result, Write};

/// Its coefficients are decimals where those end.
fn equation(g: &Polynomial, proved: bool) -> nbm::Result<Value> {
    let term = |(term, coefficient): (&nbm::Term, Coefficient)| {
        let Coefficient::Exact(x) = coefficient else { unreachable!("an equation is exact") };
        let text = Number::from_fraction(x.numer(), x.denom())?.to_string();
        Ok(json!({"exponents": term.exponents(g.dimension()), "coefficient": text}))
    };
    Ok(json!({"terms": g.terms().map(term).collect::<nbm::Result<Vec<_>>>()?, "proved": proved}))
}

pub fn write<W: Write>(report: &Report, shape: &Shape, out: &mut W) -> Result<()> {
    let equations = shape.equations.iter().zip(&shape.proved).map(|(g, &proved)| equation(g, proved));
    let standing = match shape.standing {
        Standing::Exact => "exact",
        Standing::WithinNoise => "within_noise",
        _ => "approximate",
    };
    let alternative = |other: &Alternative| json!({"form": other.form, "degree": other.degree, "noise": other.noise, "chosen": other.is_chosen});
    let keys = [
        ("standing", json!(standing)),
        ("equations", equations.collect::<nbm::Result<Value>>().map_err(Error::other)?),
        ("tolerance", json!(tolerance_texts(&shape.tolerance))),
        ("dimension", json!(shape.dimension)),
        ("noise", json!(shape.noise)),
        ("relative_noise", json!(shape.relative_noise)),
        ("alternatives", shape.alternatives.iter().map(alternative).collect()),
    ];
    out.write_all(b"{")?;
    keys.iter().try_for_each(|(key, value)| write!(out, "\"{key}\": {value}, "))?;
    out.write_all(b"\"points\": ")?;
    list(out, &shape.points, ", ", |out, &i| write!(out, "{}", report.origins.row(i)))?;
    out.write_all(b"}")
}
