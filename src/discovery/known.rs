//! Setting outliers aside when the tolerance is known.

use super::classify::distances;
use super::coverage::is_ambiguous;
use super::fit::RESOLUTION;
use super::result::{Conclusion, Discovery, allowance, inner_options};
use super::statistics::median;
use super::survey::{Known, Survey};
use crate::algebra::Points;
use crate::nbm::{CoefficientKind, Options};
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
    let tolerance = |i: usize, k: usize| points.rounded_tolerance_at(i, k).to_f64();
    let some = || (0..points.count()).step_by(points.count().div_ceil(1000));
    let typical: Vec<f64> =
        (0..points.dimension()).map(|k| median(some().map(|i| tolerance(i, k)))).collect();
    let survey = Survey::new(points, control)?;
    // The search needs some room beyond the share, as it sees only a sample, and cuts by its own noise.
    let searched = (share + 0.05).min(share.max(Discovery::DEFAULT_SHARE));
    let shape = survey.shape(&Known::Tolerance(&typical), options.max_degree, searched)?;
    let nothing = || {
        let degree = options.max_degree.unwrap_or(shape.reach.degree.clamp(1, FALLBACK_DEGREE));
        let outcome = compute(points, &options.clone().max_degree(Some(degree)))?;
        Ok(Discovery { degree, ..Discovery::empty(outcome, shape.reach) })
    };
    let degrees = shape.degrees();
    let Some(&degree) = degrees.last() else { return nothing() };

    let side = |i: usize, k: usize| {
        (tolerance(i, k) / shape.units[k].scale).max(10.0 * RESOLUTION).max(0.01 * shape.noise[k])
    };
    let boxes = distances(points, &shape, side, control)?.boxes;
    let (held, inner) = inner_options(options, points, 1);
    let _room = control.lease(held, 1)?;
    let within = |limit: f64| (0..boxes.len()).filter(|&i| boxes[i] <= limit).collect::<Vec<usize>>();
    let mut limits: Vec<f64> =
        boxes.iter().copied().filter(|&x| x > 1.0 && x <= BORDERLINE).chain([1.0]).collect();
    limits.sort_unstable_by(f64::total_cmp);

    // The borderline points come back, nearest first, while witnesses prove that the relations reach them.
    let trial = inner.clone().rule(Default::default()).order(Default::default()).max_degree(Some(degree));
    let trial = trial.max_polynomials(Some(degrees.len())).coefficients(CoefficientKind::Double);
    let holds = |limit: f64| -> Result<bool> {
        let outcome = compute(&points.select(&within(limit))?, &trial)?;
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
    let kept = within(limits[good]);
    if kept.len() + most < points.count() {
        return nothing();
    }

    let is_ambiguous = is_ambiguous(&shape, &survey.kept(&shape)?, control)?;
    let degree = options.max_degree.unwrap_or(degree);
    let outcome = compute(&points.select(&kept)?, &inner.clone().max_degree(Some(degree)))?;
    Ok(Discovery {
        conclusion: if is_ambiguous { Conclusion::Ambiguous } else { Conclusion::Found },
        outliers: (0..boxes.len()).filter(|&i| boxes[i] > limits[good]).collect(),
        degree,
        noise: shape.noise.iter().zip(&shape.units).map(|(noise, unit)| noise * unit.scale).collect(),
        tolerance_range: super::tolerance::range(&outcome, &inner)?,
        ..Discovery::empty(outcome, shape.reach)
    })
}
