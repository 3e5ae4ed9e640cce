//! The arithmetics that decide a term and solve for its polynomial: double, higher precision, exact.

mod approximate;
mod balls;
mod coefficients;
pub(crate) mod dense;
pub(crate) mod exact;
pub(crate) mod floating;
mod ladder;
mod rounding;

pub(crate) use coefficients::{Request, Solver, listing};
pub(crate) use ladder::Ladder;
pub use ladder::Precision;
pub(crate) use rounding::weights;

/// The answer to "is |ρᵢ| > factor · bᵢ at some point?", with the point that shows it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finding {
    pub accepted: bool,
    pub point: Option<usize>,
    /// |ρᵢ| / bᵢ at that point.
    pub ratio: f64,
}

impl Finding {
    pub const VANISHING: Self = Self { accepted: false, point: None, ratio: 0.0 };

    /// The stronger evidence for accepting.
    pub fn or_greater(self, other: Self) -> Self {
        let rank = |finding: &Self| (finding.accepted, finding.point.is_some(), finding.ratio);
        if rank(&other) > rank(&self) { other } else { self }
    }
}
