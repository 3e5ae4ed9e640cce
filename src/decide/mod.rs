//! Decides a term: in doubles, then at higher precision, then exactly.

mod balls;
mod batch;
mod exact;
mod ladder;
mod rationals;
mod screen;
mod sharpen;

pub(crate) use ladder::Ladder;
pub use ladder::Precision;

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
