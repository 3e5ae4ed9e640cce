//! Discovery when neither the noise nor the degree is known.

use super::classify::distances;
use super::coverage::is_ambiguous;
use super::feet::Feet;
use super::result::{Conclusion, Discovery, allowance, inner_options};
use super::statistics::{ranked, tail_factor};
use super::survey::{Known, Survey};
use super::tolerance::Chooser;
use crate::algebra::{Order, Points};
use crate::nbm::Options;
use crate::rules::compute;
use crate::runtime::{Control, Phase, Result};

/// The multiplications of one run on the sample, up to which several rankings of the variables are tried.
const RANKING_WORK: usize = 30_000_000;

/// Finds the relations that most of the points satisfy, with no tolerance and no degree given.
///
/// At most `share` of the points are set aside; [`Discovery::DEFAULT_SHARE`] suits most data. A tolerance other
/// than 0 gives only the proportions of the columns' noise. [`Options::max_degree`] sets how far to search.
/// If the options set no order, DegLex may be taken with the variables ranked otherwise.
/// Where nothing is found, the outcome has no polynomials. The same input always gives the same answer.
pub fn discover(points: &Points, share: f64, options: &Options) -> Result<Discovery> {
    let options = &options.clone().rule(crate::Rule::Nbm);
    options.order.check_dimension(points.dimension())?;
    points.require_uniform_tolerance("discovery")?;
    let (most, control) = (allowance(points, share)?, &Control::new(&options.resources));
    control.report(Phase::Discovery, 0, 1)?;
    let proportions: Vec<f64> = points.tolerance().iter().map(|x| x.to_f64()).collect();
    let known = if points.have_zero_tolerance() { Known::Nothing } else { Known::Proportions(&proportions) };
    let survey = Survey::new(points, control)?;
    let shape = survey.shape(&known, options.max_degree, share)?;
    let nothing =
        || Ok(Discovery::empty(compute(points, &options.clone().max_degree(Some(0)))?, shape.reach));
    if shape.stages.is_empty() {
        return nothing();
    }

    let distances = distances(points, &shape, |_, k| shape.noise[k], control)?;
    let (held, mut inner) = inner_options(options, points, 2);
    let _room = control.lease(held, 1)?;
    let scores = &distances.scores;
    let tail = tail_factor(scores, shape.codimension());
    let cutoff = tail.max(ranked(scores.iter().copied(), scores.len() - most - 1));
    if cutoff > 2.0 * tail {
        // The sample had fewer outliers than the share, but the input has more.
        return nothing();
    }
    let (kept, outliers): (Vec<usize>, Vec<usize>) = (0..scores.len()).partition(|&i| scores[i] <= cutoff);
    let farthest = kept.iter().map(|&i| distances.boxes[i]).fold(0.0, f64::max);
    drop(distances);

    // A column that is exact by the proportions, or constant, stays so.
    let is_exact = |k: usize| {
        let first = &points.point(kept[0])[k];
        (!points.have_zero_tolerance() && points.tolerance()[k].is_zero())
            || kept.iter().all(|&i| points.point(i)[k].0 == first.0)
    };
    let noise: Vec<f64> = (0..points.dimension())
        .map(|k| if is_exact(k) { 0.0 } else { shape.noise[k] * shape.units[k].scale })
        .collect();
    let sample = survey.kept(&shape)?;
    let ambiguous = is_ambiguous(&shape, &sample, control)?;
    let terms = shape.stages.iter().map(|stage| stage.terms.len()).max().unwrap_or(1);
    let may_rank = !options.has_order && sample.count() * terms * terms <= RANKING_WORK;
    let feet = Feet::new(&shape, sample, &noise, control)?;
    let order_matrix = match feet.as_ref().filter(|_| may_rank) {
        Some(feet) => {
            let some: Vec<usize> =
                kept.iter().copied().step_by(kept.len().div_ceil(4 * shape.kept.len())).collect();
            let chooser = Chooser::new(points, &some, &shape, &noise, farthest);
            super::ranking::choose(&chooser, feet, points.dimension(), &inner)?
        }
        None => None,
    };
    if let Some(matrix) = &order_matrix {
        inner = inner.order(Order::matrix(points.dimension(), matrix)?);
    }
    let chooser = Chooser::new(points, &kept, &shape, &noise, farthest);
    let Some(choice) = chooser.choose(feet.map(|feet| feet.points()).transpose()?.as_ref(), &inner)? else {
        return nothing();
    };
    let noise =
        if choice.outcome.points().have_zero_tolerance() { vec![0.0; noise.len()] } else { noise.clone() };
    Ok(Discovery {
        conclusion: if ambiguous || choice.is_forced { Conclusion::Ambiguous } else { Conclusion::Found },
        tolerance_range: super::tolerance::range(&choice.outcome, &inner)?,
        outcome: choice.outcome,
        outliers,
        degree: chooser.degree(),
        order_matrix,
        noise,
        equations: choice.equations,
        equation_tolerance: choice.equation_tolerance,
    })
}
