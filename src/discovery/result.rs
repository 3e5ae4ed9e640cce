//! What a discovery gives.

use crate::algebra::{Points, Polynomial};
use crate::nbm::{Options, Outcome};
use crate::numbers::Number;
use crate::runtime::{Result, fail};

/// What the search made of the points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// Relations were found.
    Found,
    /// Relations were found, but the points cover too little of the shape to fix it: others fit as well.
    Ambiguous,
    /// No relation holds, up to the degree that was searched.
    Nothing,
    /// None was found, and the points were too few to search as far as degree 3.
    TooFewPoints,
}

/// A chosen input and its result. Only `outcome` and `equations` are proved; the rest is estimated.
#[derive(Clone)]
#[non_exhaustive]
pub struct Discovery {
    /// What the search found.
    pub conclusion: Conclusion,
    /// The exact result for the kept points, the tolerance that they carry, and `degree`.
    pub outcome: Outcome,
    /// The points that were set aside, counted from 0, ascending.
    pub outliers: Vec<usize>,
    /// The greatest degree of `outcome`; or, if nothing was found, the greatest that was searched.
    pub degree: u32,
    /// The order that was taken instead of the default, as a square matrix for [`Order::matrix`](crate::Order::matrix).
    pub order_matrix: Option<Vec<i64>>,
    /// Each column's standard deviation. Empty if nothing was found.
    pub noise: Vec<f64>,
    /// The least and the greatest factor on the tolerance between which the leading terms stay the same.
    pub tolerance_range: (f64, f64),
    /// From [`discover`](crate::discover), for each polynomial: the simplest form found that is proved to have a
    /// zero within `equation_tolerance` of every kept point.
    pub equations: Vec<Option<Polynomial>>,
    /// The outcome's tolerance, unless NBM needed a smaller one than the noise to emit only true relations.
    pub equation_tolerance: Vec<Number>,
}

impl Discovery {
    /// A share of outliers that leaves room for a third, and for chance.
    pub const DEFAULT_SHARE: f64 = 0.4;

    pub(super) fn empty(outcome: Outcome, reach: super::search::Reach) -> Self {
        let too_few = reach.too_few_points && reach.degree < 3;
        Self {
            conclusion: if too_few { Conclusion::TooFewPoints } else { Conclusion::Nothing },
            outliers: Vec::new(),
            degree: reach.degree,
            order_matrix: None,
            noise: Vec::new(),
            tolerance_range: (1.0, 1.0),
            equations: Vec::new(),
            equation_tolerance: outcome.points().tolerance().to_vec(),
            outcome,
        }
    }

    /// Whether the search found relations.
    pub fn is_found(&self) -> bool {
        matches!(self.conclusion, Conclusion::Found | Conclusion::Ambiguous)
    }
}

/// The most points that `share` allows to be set aside.
pub(super) fn allowance(points: &Points, share: f64) -> Result<usize> {
    if !(0.0..1.0).contains(&share) {
        fail!(Argument, "the share of outliers must be at least 0 and below 1, and {share} is not");
    }
    // 0.29 of 100 is 29, though the product of the doubles is less.
    Ok(((share * points.count() as f64 + 1e-9) as usize).min(points.count() - 1))
}

/// Options for the runs inside a discovery, which holds `copies` of the points meanwhile.
pub(super) fn inner_options(options: &Options, points: &Points, copies: usize) -> (usize, Options) {
    let own: usize = points.coordinates().iter().map(|x| size_of::<Number>() + x.heap_bytes()).sum();
    let held = copies * own + 32 * points.count();
    (
        held,
        options.clone().memory_limit(options.resources.memory_limit.map(|limit| limit.saturating_sub(held))),
    )
}
