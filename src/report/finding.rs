//! What a discovery gives.

use super::{Shape, Standing};
use crate::algebra::Polynomial;
use crate::estimate::{Doubt, Reach};
use crate::nbm::Outcome;
use crate::numbers::Number;

/// What the search made of the points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// Relations were found.
    Found,
    /// Relations were found, but there is a reason to doubt them: see [`Discovery::warnings`].
    Ambiguous,
    /// No relation holds, up to the degree that was searched.
    Nothing,
    /// None was found, and the points were too few to search as far as degree 3.
    TooFewPoints,
}

/// A chosen input and its result. Only `outcome` and what is said of the equations are proved; the rest is estimated.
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
    /// The outcome's tolerance, unless NBM needed another to emit only true relations. Where the boxes differ from
    /// point to point, it is each column's greatest.
    pub equation_tolerance: Vec<Number>,
    /// The shape that was found, or none.
    pub shapes: Vec<Shape>,
    /// For each point of the input, the length of the move that puts it on the shape, in the input's units. The move is
    /// the likeliest under the noise. It is rough for a point far from the shape. Empty if nothing was found.
    pub distances: Vec<f64>,
    pub(crate) doubts: Vec<Doubt>,
    /// Whether the boxes were the caller's.
    pub(crate) has_tolerance: bool,
}

impl Discovery {
    /// A share of outliers that leaves room for a third, and for chance.
    pub const DEFAULT_SHARE: f64 = 0.4;

    pub(crate) fn nothing(outcome: Outcome, reach: Reach) -> Self {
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
            shapes: Vec::new(),
            distances: Vec::new(),
            doubts: Vec::new(),
            has_tolerance: false,
        }
    }

    pub(crate) fn found(
        outcome: Outcome,
        shape: Shape,
        outliers: Vec<usize>,
        distances: Vec<f64>,
        mut doubts: Vec<Doubt>,
    ) -> Self {
        if shape.standing == Standing::Exact {
            doubts.retain(|doubt| !doubt.is_about_the_fit());
        }
        let conclusion = if doubts.is_empty() { Conclusion::Found } else { Conclusion::Ambiguous };
        let noise = shape.noise.clone();
        Self {
            conclusion,
            outliers,
            noise,
            shapes: vec![shape],
            distances,
            doubts,
            ..Self::nothing(outcome, Reach::default())
        }
    }

    /// Whether the search found relations.
    pub fn is_found(&self) -> bool {
        matches!(self.conclusion, Conclusion::Found | Conclusion::Ambiguous)
    }
}
