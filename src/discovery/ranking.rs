//! Picks which variable is greatest, when the caller has set no order.
//!
//! The order decides which term is fitted by which others. Where those others are nearly dependent, as y², yz and
//! z² are on the twisted cubic, least squares strays from the shape by several σ; another ranking often does not.

use super::supports::Sample;
use super::tolerance::Chooser;
use crate::algebra::{Order, Points};
use crate::estimate::Estimate;
use crate::model::statistics::quantile;
use crate::nbm::Options;
use crate::runtime::Result;

/// The multiplications of one run on the sample, up to which several rankings are tried.
const MOST_WORK: usize = 30_000_000;
/// The points of each run, and the feet that its polynomials are measured at.
const RUN: usize = 2400;
const MEASURED: usize = 150;
/// In boxes of one σ. A ranking that is this close is kept.
const CLOSE: f64 = 0.4;
/// Another ranking must shrink the misfit to this share.
const BETTER: f64 = 0.8;
const MOST_RANKINGS: usize = 7;

/// DegLex, with the variables ranked from the greatest.
fn matrix(ranking: &[usize]) -> Vec<i64> {
    let n = ranking.len();
    (0..n * n).map(|i| i64::from(i < n || ranking[i / n - 1] == i % n)).collect()
}

/// A square order matrix, or `None` if DegLex in the columns' own order will do.
pub(super) fn choose(
    points: &Points,
    kept: &[usize],
    Estimate { variety, .. }: &Estimate,
    sample: &Sample,
    noise: &[f64],
    options: &Options,
) -> Result<Option<Vec<i64>>> {
    let (n, terms) =
        (points.dimension(), variety.stages.iter().map(|stage| stage.terms.len()).max().unwrap_or(1));
    let value = |i: usize| variety.units[i % n].value(sample.feet.coordinates[(i / n, i % n)]);
    let feet: Vec<f64> = (0..sample.feet.count().min(MEASURED) * n).map(value).collect();
    // The feet are doubles, which must show the noise.
    let shows =
        |k: usize| noise[k] == 0.0 || noise[k] > 1e-10 * variety.units[k].scale + 1e-13 * feet[k].abs();
    let is_worthwhile = !options.has_order
        && !variety.is_round()
        && terms > n + 1
        && kept.len().min(RUN) * terms * terms <= MOST_WORK;
    if !is_worthwhile || feet.is_empty() || !feet.iter().all(|x| x.is_finite()) || !(0..n).all(shows) {
        return Ok(None);
    }
    let (feet, some) = (
        Points::from_doubles(&feet, noise)?,
        Vec::from_iter(kept.iter().copied().step_by(kept.len().div_ceil(4 * RUN))),
    );
    let (chooser, options) = (
        Chooser::new(points, &some, variety, noise, 3.0),
        &options.clone().coefficients(crate::CoefficientKind::Double),
    );
    let misfit = |options: &Options| match chooser.outcome(options) {
        Ok(Some(outcome)) => outcome
            .polynomials()
            .iter()
            .try_fold(0.0, |most: f64, g| Ok(most.max(quantile(g.distances(&feet)?, 0.9)))),
        Err(error) if error.kind() != crate::ErrorKind::Range => Err(error),
        _ => Ok(f64::INFINITY),
    };
    // Backwards first, and then each turn of both directions.
    let turned =
        |i: usize| (0..n).map(move |k| if i % 2 == 1 { n - 1 - (k + i / 2) % n } else { (k + i / 2) % n });
    let (mut least, mut best) = (misfit(options)?, None);
    for i in 1..=MOST_RANKINGS.min(if n == 2 { 1 } else { 2 * n - 1 }) {
        if least <= CLOSE {
            break;
        }
        let matrix = matrix(&turned(i).collect::<Vec<_>>());
        let other = misfit(&options.clone().order(Order::matrix(n, &matrix)?))?;
        if other < BETTER * least {
            (least, best) = (other, Some(matrix));
        }
    }
    Ok(best)
}
