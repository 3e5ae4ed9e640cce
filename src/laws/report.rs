//! From the supports that fit in doubles to proved polynomials.

use super::Laws;
use super::evidence::Candidate;
use super::fit::{Fit, LEAST_FACTOR};
use super::proof::{has_pole, unproved_point};
use super::rounding::simplest;
use super::table::Table;
use crate::algebra::{Order, Points, Polynomial, Tolerance};
use crate::nbm::Options;
use crate::numbers::Number;
use crate::runtime::{Control, Result};
use num_rational::BigRational;

/// The laws that are proved and returned, unless the caller says.
const LISTED: usize = 10;
/// After this many proofs have failed, the rest are not tried.
const MOST_FAILURES: usize = 40;
/// Without a tolerance, simple coefficients may need this many times the least error.
const LEEWAY: f64 = 1.25;

pub(super) fn nothing(table: &Table) -> Laws {
    Laws {
        polynomials: Vec::new(),
        errors: Vec::new(),
        count: 0,
        chance: None,
        degrees: Vec::new(),
        constants: (0..table.points.dimension())
            .filter(|variable| !table.varying.contains(variable))
            .collect(),
    }
}

/// Puts the best of the candidates that can be proved into `laws`, and returns the first of them.
pub(super) fn prove_best<'a>(
    mut candidates: Vec<Candidate<'a>>,
    laws: &mut Laws,
    options: &Options,
    control: &Control,
) -> Result<Option<Candidate<'a>>> {
    candidates.sort_by(|a, b| a.evidence.score.total_cmp(&b.evidence.score));
    let (wanted, order) =
        (options.max_polynomials.unwrap_or(LISTED), options.order.term_order().unwrap_or_default());
    let (mut best, mut failures) = (None, Vec::new());
    for (index, candidate) in candidates.iter().enumerate() {
        if (best.is_some() && laws.polynomials.len() >= wanted) || failures.len() == MOST_FAILURES {
            break;
        }
        let mut fit = candidate.fit.clone();
        let proved = if fit.table.relative {
            at_least_error(&mut fit, control)?
                .map(|(coefficients, points, error)| (coefficients, points, Some(error)))
        } else {
            fit.factor = 1.0;
            let points = fit.table.points;
            simplest(&mut fit, points, control)?.map(|coefficients| (coefficients, points.clone(), None))
        };
        let Some((coefficients, points, error)) = proved else {
            failures.push(index);
            continue;
        };
        best = best.or(Some(candidate));
        if wanted > 0 {
            let has_pole = has_pole(&fit, &coefficients, &points, control)?;
            laws.polynomials.push(polynomial(&fit, coefficients, &order).with_pole(has_pole));
            laws.errors.extend(error);
        }
    }
    let Some(best) = best else { return Ok(None) };
    let fits_as_well = |other: &Fit| {
        other.support.terms.len() <= best.fit.support.terms.len()
            && (!other.table.relative || other.need() <= (LEEWAY * best.fit.need()).max(LEAST_FACTOR))
    };
    let rivals = candidates.iter().enumerate().filter(|(index, _)| !failures.contains(index));
    laws.count = rivals.filter(|(_, other)| fits_as_well(&other.fit)).count();
    laws.chance = Some(best.evidence.chance);
    Ok(Some(best.clone()))
}

/// Simple coefficients that need little more than the least relative error, and the boxes and error of their proof.
fn at_least_error(fit: &mut Fit, control: &Control) -> Result<Option<(Vec<BigRational>, Points, Number)>> {
    if !fit.complete(control)? {
        return Ok(None);
    }
    let (source, need) = (fit.table.points, fit.need().max(LEAST_FACTOR));
    let _room = control.lease(2 * source.coordinates().len(), size_of::<Number>())?;
    let with_error = |fit: &mut Fit, error: f64| -> Result<(Points, Number)> {
        // Two digits, rounded up.
        let place = error.max(1e-20).log10().floor() as i32 - 1;
        let digits = (error / 10f64.powi(place)).ceil();
        let (error, percent): (Number, Number) =
            (format!("{digits}e{place}").parse()?, format!("{digits}e{}", place + 2).parse()?);
        fit.factor = error.to_f64();
        let tolerances = vec![Tolerance::Percent(percent); source.dimension()];
        Ok((Points::with_tolerances(source.coordinates().to_vec(), tolerances)?, error))
    };
    let exact = (need <= LEAST_FACTOR).then_some(0.0);
    for error in exact.into_iter().chain([LEEWAY * need, 2.0 * need]) {
        let (points, error) = with_error(fit, error)?;
        let Some(coefficients) = simplest(fit, &points, control)? else { continue };
        let ratio = (0..source.count())
            .filter_map(|point| fit.span(point))
            .map(|span| span.ratio())
            .fold(0.0, f64::max);
        let mut closer = fit.clone();
        let (smaller, less) = with_error(&mut closer, 1.01 * ratio * fit.factor)?;
        let holds = closer.factor < fit.factor
            && unproved_point(&closer, &coefficients, &smaller, control)?.is_none();
        return Ok(Some(if holds { (coefficients, smaller, less) } else { (coefficients, points, error) }));
    }
    Ok(None)
}

fn polynomial(fit: &Fit, coefficients: Vec<BigRational>, order: &Order) -> Polynomial {
    let dimension = fit.table.points.dimension();
    let mut terms: Vec<_> = fit.support.terms.iter().cloned().zip(coefficients).collect();
    terms.sort_by(|a, b| order.compare(&b.0, &a.0, dimension));
    Polynomial::from_exact_terms(dimension, terms, &fit.support.terms[0])
}
