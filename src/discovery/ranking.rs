//! Picks which variable is greatest, when the caller has set no order.
//!
//! The order decides which term is fitted by which others. Where those others are nearly dependent, as y², yz and
//! z² are on the twisted cubic, least squares strays from the shape by several σ; another ranking often does not.

use super::feet::Feet;
use super::tolerance::Chooser;
use crate::algebra::Order;
use crate::nbm::Options;
use crate::runtime::Result;

/// In σ. A ranking that is this close is kept.
const CLOSE: f64 = 0.6;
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
    chooser: &Chooser,
    feet: &Feet,
    n: usize,
    options: &Options,
) -> Result<Option<Vec<i64>>> {
    let misfit = |options: &Options| match chooser.outcome(options)? {
        Some(outcome) => {
            outcome.polynomials().iter().try_fold(0.0, |most: f64, g| Ok(most.max(feet.misfit(g)?)))
        }
        None => Ok(f64::INFINITY),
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
