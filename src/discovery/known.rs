//! Setting outliers aside when the tolerance is known.

use super::boxes::Boxes;
use super::equations::Equations;
use super::found::{self, Proved, allowance, inner_options};
use super::supports::Sample;
use crate::algebra::{Order, Points};
use crate::certify::has_zeros;
use crate::estimate::{Estimate, Known, estimate};
use crate::model::RESOLUTION;
use crate::nbm::{CoefficientKind, Options};
use crate::report::Discovery;
use crate::rules::compute;
use crate::runtime::{Control, Phase, Result};

/// A least-squares fit can miss a point by up to this many tolerances although another polynomial reaches it.
const BORDERLINE: f64 = 2.0;
const MOST_TRIALS: usize = 7;
/// The degree that is run where no relation was found and none is given.
const FALLBACK_DEGREE: u32 = 4;

/// Runs NBM with the points' own tolerance, after setting aside as few of them as it can, and at most `share`,
/// so that the others lie on relations of low degree.
///
/// The run goes up to [`Options::max_degree`], or else to the degree of those relations. Where there are none,
/// every point is kept. The result has no `equations`: ask its outcome for simplest forms.
pub fn compute_without_outliers(points: &Points, share: f64, options: &Options) -> Result<Discovery> {
    options.order.check_dimension(points.dimension())?;
    let (most, control) = (allowance(points, share)?, &Control::new(&options.resources));
    control.report(Phase::Discovery, 0, 1)?;
    let (held, inner) = inner_options(options, points, 1);
    let _room = control.lease(held, 1)?;
    // The search needs some room beyond the share, as it sees only a sample, and cuts by its own noise.
    let searched = (share + 0.05).min(share.max(Discovery::DEFAULT_SHARE));
    let estimate = estimate(points, Known::Bounds, options.max_degree, searched, control)?;
    let reach = estimate.reach;
    if let Some(found) = finding(points, most, estimate, &inner, control)? {
        return Ok(found);
    }
    let degree = options.max_degree.unwrap_or(reach.degree.clamp(1, FALLBACK_DEGREE));
    Ok(Discovery {
        degree,
        has_tolerance: true,
        ..Discovery::nothing(compute(points, &inner.max_degree(Some(degree)))?, reach)
    })
}

fn finding(
    points: &Points,
    most: usize,
    estimate: Estimate,
    options: &Options,
    control: &Control,
) -> Result<Option<Discovery>> {
    let Estimate { variety, noise, .. } = &estimate;
    if variety.codimension() == 0 || estimate.fitted.is_empty() {
        return Ok(None);
    }
    let (sample, order) =
        (Sample::new(points, &estimate, control)?, options.order.term_order().unwrap_or_default());
    let Some(equations) = Equations::new(points, &estimate, &sample, &order, control)? else {
        return Ok(None);
    };
    // Beside noisy columns the search gives an exact one a trace of noise, so its box gets a trace of width.
    let trace = |k: usize| if points.tolerance()[k].is_zero() { 6.0 * noise.deviation(k) } else { 0.0 };
    let side = |i: usize, k: usize| {
        (points.rounded_tolerance_at(i, k).to_f64() / variety.units[k].scale)
            .clamp(10.0 * RESOLUTION, 1e100)
            .max(trace(k))
    };
    let fitted = (&equations.terms, &equations.fitted);
    let mut boxes = Boxes::new(points, variety, fitted, side, control)?;
    if !points.has_uniform_tolerance() {
        // A box can be thinner than the fit's own error. A point that the fit misses by that much is borderline too.
        let error = 2.0 * (equations.terms.len() as f64 / estimate.fitted.len() as f64).sqrt().min(1.0);
        let wider =
            Boxes::new(points, variety, fitted, |i, k| side(i, k).max(error * noise.deviation(k)), control)?;
        for (own, wider) in
            boxes.factors.iter_mut().zip(wider.factors.iter()).filter(|pair| *pair.1 <= BORDERLINE)
        {
            *own = own.min(1.0 + (BORDERLINE - 1.0) * (wider + 1.0) / (BORDERLINE + 1.0));
        }
    }
    let degrees = variety.degrees();
    let limit = widest_limit(points, &boxes.factors, &degrees, options)?;
    let (kept, outliers): (Vec<_>, Vec<_>) = (0..points.count()).partition(|&i| boxes.factors[i] <= limit);
    if outliers.len() > most {
        return Ok(None);
    }
    let (boxed, degree) =
        (points.select_under(&kept, control)?, options.max_degree.unwrap_or(degrees[degrees.len() - 1]));
    let outcome = compute(&boxed, &options.clone().max_degree(Some(degree)))?;
    let holds = has_zeros(&equations.polynomials, &boxed, control)?;
    let proved = Proved { polynomials: equations.polynomials, holds, boxed, are_short: equations.are_short };
    let (tolerance_range, shape) =
        (super::tolerance::range(&outcome, options)?, found::shape(points, kept, &estimate, proved));
    let found = Discovery::found(outcome, shape, outliers, boxes.distances.into_vec(), estimate.doubts);
    Ok(Some(Discovery { degree, tolerance_range, has_tolerance: true, ..found }))
}

/// The borderline points come back, nearest first, while witnesses prove that the relations reach them.
fn widest_limit(points: &Points, factors: &[f64], degrees: &[u32], options: &Options) -> Result<f64> {
    let mut limits: Vec<f64> =
        factors.iter().copied().filter(|&x| x > 1.0 && x <= BORDERLINE).chain([1.0]).collect();
    limits.sort_unstable_by(f64::total_cmp);
    let trial =
        options.clone().rule(Default::default()).order(Order::default()).max_degree(degrees.last().copied());
    let trial = trial.max_polynomials(Some(degrees.len())).coefficients(CoefficientKind::Double);
    let holds = |limit: f64| -> Result<bool> {
        let within: Vec<usize> = (0..factors.len()).filter(|&i| factors[i] <= limit).collect();
        let outcome = compute(
            &points.select_under(&within, &Control::new(&options.resources).within(Phase::Discovery))?,
            &trial,
        )?;
        Ok(outcome.polynomials().len() == degrees.len()
            && outcome.witnesses(&trial)?.iter().all(Option::is_some))
    };
    let (mut good, mut bad) = (0usize, limits.len());
    for step in 0..MOST_TRIALS {
        let middle = if step == 0 { bad - 1 } else { good.midpoint(bad) };
        if middle == good {
            break;
        }
        *(if holds(limits[middle])? { &mut good } else { &mut bad }) = middle;
    }
    Ok(limits[good])
}
