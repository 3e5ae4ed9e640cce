//! Setting outliers aside when the tolerance is known.

use super::classify::distances;
use super::coverage::is_ambiguous;
use super::fit::RESOLUTION;
use super::result::{Conclusion, Discovery, allowance, inner_options};
use super::search::Reach;
use super::statistics::median;
use super::survey::{Known, Survey};
use crate::algebra::Points;
use crate::nbm::{CoefficientKind, Options};
use crate::rules::compute;
use crate::runtime::{Buffer, Control, Phase, Result};

/// A least-squares fit can miss a point by up to this many tolerances although another polynomial reaches it.
const BORDERLINE: f64 = 2.0;
const MOST_TRIALS: usize = 7;
/// The degree that is run where no relation was found and none is given.
const FALLBACK_DEGREE: u32 = 4;

/// Relations that most of the points are near.
struct Relations {
    degrees: Vec<u32>,
    /// For each point, the factor on its box that reaches them.
    boxes: Buffer<f64>,
    noise: Vec<f64>,
    is_ambiguous: bool,
}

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
    let (relations, reach) = match one_place(points, most, control)? {
        Some(relations) => (Some(relations), Reach::default()),
        None => shape(points, share, options, control)?,
    };
    if let Some(relations) = relations {
        let limit = widest_limit(points, &relations, &inner)?;
        let (kept, outliers): (Vec<_>, Vec<_>) =
            (0..points.count()).partition(|&i| relations.boxes[i] <= limit);
        if outliers.len() <= most {
            let degree = options.max_degree.unwrap_or(relations.degrees[relations.degrees.len() - 1]);
            let outcome = compute(&points.select(&kept)?, &inner.clone().max_degree(Some(degree)))?;
            return Ok(Discovery {
                conclusion: if relations.is_ambiguous { Conclusion::Ambiguous } else { Conclusion::Found },
                outliers,
                degree,
                noise: relations.noise,
                tolerance_range: super::tolerance::range(&outcome, &inner)?,
                ..Discovery::empty(outcome, reach)
            });
        }
    }
    let degree = options.max_degree.unwrap_or(reach.degree.clamp(1, FALLBACK_DEGREE));
    let outcome = compute(points, &inner.max_degree(Some(degree)))?;
    Ok(Discovery { degree, ..Discovery::empty(outcome, reach) })
}

/// A column's median, on some of the points.
fn typical(points: &Points, value: impl Fn(usize) -> f64) -> f64 {
    median((0..points.count()).step_by(points.count().div_ceil(1000)).map(value))
}

/// If all but `most` points measure one and the same place. The search looks only for curves and more.
fn one_place(points: &Points, most: usize, control: &Control) -> Result<Option<Relations>> {
    let (n, value) = (points.dimension(), |i: usize, k: usize| points.point(i)[k].to_wide().to_f64());
    let centre: Vec<f64> = (0..n).map(|k| typical(points, |i| value(i, k))).collect();
    let offset = |i: usize, k: usize| (value(i, k) - centre[k]).abs();
    let factor = |i: usize| {
        (0..n).map(|k| offset(i, k) / points.rounded_tolerance_at(i, k).to_f64()).fold(0.0, f64::max)
    };
    if typical(points, factor) > BORDERLINE {
        return Ok(None);
    }
    let boxes = control.collect((0..points.count()).map(factor))?;
    let noise = (0..n).map(|k| typical(points, |i| offset(i, k)) / 0.6745).collect();
    let is_enough = boxes.iter().filter(|&&factor| factor > BORDERLINE).count() <= most;
    Ok(is_enough.then_some(Relations { degrees: vec![1; n], boxes, noise, is_ambiguous: false }))
}

fn shape(
    points: &Points,
    share: f64,
    options: &Options,
    control: &Control,
) -> Result<(Option<Relations>, Reach)> {
    let tolerance = |i: usize, k: usize| points.rounded_tolerance_at(i, k).to_f64();
    let usual: Vec<f64> = (0..points.dimension()).map(|k| typical(points, |i| tolerance(i, k))).collect();
    let survey = Survey::new(points, control)?;
    // The search needs some room beyond the share, as it sees only a sample, and cuts by its own noise.
    let searched = (share + 0.05).min(share.max(Discovery::DEFAULT_SHARE));
    let shape = survey.shape(&Known::Tolerance(&usual), options.max_degree, searched)?;
    if shape.stages.is_empty() {
        return Ok((None, shape.reach));
    }
    // Beside noisy columns the search gives an exact one a trace of noise, so its box gets a trace of width.
    let is_trace = |k: usize| usual[k] == 0.0 && usual.iter().any(|&other| other > 0.0);
    let side = |i, k: usize| {
        (tolerance(i, k) / shape.units[k].scale).max(10.0 * RESOLUTION).max(if is_trace(k) {
            6.0 * shape.noise[k]
        } else {
            0.0
        })
    };
    let relations = Relations {
        degrees: shape.degrees(),
        boxes: distances(points, &shape, side, control)?.boxes,
        noise: shape.noise.iter().zip(&shape.units).map(|(noise, unit)| noise * unit.scale).collect(),
        is_ambiguous: is_ambiguous(&shape, &survey.kept(&shape)?, control)?,
    };
    Ok((Some(relations), shape.reach))
}

/// The borderline points come back, nearest first, while witnesses prove that the relations reach them.
fn widest_limit(
    points: &Points,
    Relations { degrees, boxes, .. }: &Relations,
    options: &Options,
) -> Result<f64> {
    let mut limits: Vec<f64> =
        boxes.iter().copied().filter(|&x| x > 1.0 && x <= BORDERLINE).chain([1.0]).collect();
    limits.sort_unstable_by(f64::total_cmp);
    let trial = options
        .clone()
        .rule(Default::default())
        .order(Default::default())
        .max_degree(degrees.last().copied());
    let trial = trial.max_polynomials(Some(degrees.len())).coefficients(CoefficientKind::Double);
    let holds = |limit: f64| -> Result<bool> {
        let within: Vec<usize> = (0..boxes.len()).filter(|&i| boxes[i] <= limit).collect();
        let outcome = compute(&points.select(&within)?, &trial)?;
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
