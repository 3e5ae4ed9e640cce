//! The paper's test, stated once. A level only supplies estimates of |ρᵢ| and bᵢ.

use super::Precision;
use crate::algebra::{Monomials, Term};
use crate::numbers::{Estimate, Wide};
use crate::runtime::Buffer;

/// A flip factor is the ratio of a row that is known this well, and no other row exceeds it by more than this again.
const FLIP_ACCURACY: f64 = 2e-5;
/// A level that can refine a row does so until its ratio is known this well, since the ratio is reported.
const SHARP: f64 = 1e-6;

/// Step 2 of the paper, for one point: the tolerance explains |ρᵢ| unless that exceeds bᵢ. So a tie rejects.
/// It is false for NaN, which therefore settles nothing.
#[inline(always)]
pub(super) fn explains<T: PartialOrd>(residual: T, bound: T) -> bool {
    residual <= bound
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Whether some point is not explained.
    Verdict,
    /// The greatest |ρᵢ| / bᵢ.
    FlipFactor,
}

/// About the corner `term`, fitted by all of `order_ideal`.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub order_ideal: &'a Monomials,
    pub term: &'a Term,
    pub goal: Goal,
}

impl Question<'_> {
    pub(super) fn size(&self) -> usize {
        self.order_ideal.len()
    }

    /// O, and then the term.
    pub(super) fn monomials(&self) -> Monomials {
        let mut monomials = self.order_ideal.clone();
        monomials.insert(self.term);
        monomials
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Answer {
    /// For a flip factor, this follows the rounded ratio.
    pub accepted: bool,
    /// `None` if ρ is 0 at every point.
    pub point: Option<usize>,
    /// |ρᵢ| / bᵢ at that point.
    pub ratio: f64,
    pub precision: Precision,
}

impl Answer {
    pub(super) fn vanishing(precision: Precision) -> Self {
        Self { accepted: false, point: None, ratio: 0.0, precision }
    }
}

/// A ratio is rounded and a verdict is not, so this keeps the ratio on the verdict's side of 1.
pub(crate) fn beside_one(ratio: f64, accepted: bool) -> f64 {
    if accepted { ratio.max(1.0 + f64::EPSILON) } else { ratio.min(1.0) }
}

/// What a level claims about one point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub point: usize,
    /// |ρᵢ| and bᵢ.
    pub residual: Estimate,
    pub bound: Estimate,
    /// The relative error that both values have besides. No precision lowers it.
    pub rounding: f64,
}

impl Row {
    /// Whether |ρᵢ| > factor · bᵢ, if the errors leave no doubt.
    pub fn exceeds(&self, factor: Wide) -> Option<bool> {
        let Self { residual, bound, rounding, .. } = *self;
        if explains(residual.high(rounding), factor * bound.low(rounding)) {
            Some(false)
        } else {
            (residual.low(rounding) > factor * bound.high(rounding)).then_some(true)
        }
    }

    /// Whether the errors are at most this part of the values.
    pub fn is_known_to(&self, part: f64) -> bool {
        self.residual.error + self.bound.error <= (self.residual.value + self.bound.value) * part.into()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Judgement {
    Settled,
    /// Smaller errors would help.
    Blurred,
    /// They would not.
    Tie,
}

/// A question on its way up the ladder, with what the levels below have settled.
pub(super) struct Inquiry<'a> {
    pub question: Question<'a>,
    /// The strongest evidence for accepting so far.
    pub answer: Answer,
    /// A row with |ρᵢ| ≤ factor · bᵢ is of no interest. It is 1 for a verdict, and rises towards a flip factor.
    pub factor: Wide,
    /// The points that are not settled, most suspicious first. `None` before any level has looked.
    pub open: Option<Buffer<usize>>,
    /// Every row that was judged, and every lower bound on a b that was used.
    #[cfg(test)]
    pub claims: (Vec<Row>, Vec<(usize, Wide)>),
}

impl<'a> Inquiry<'a> {
    pub fn new(question: Question<'a>) -> Self {
        Self {
            question,
            answer: Answer::vanishing(Precision::Double),
            factor: if question.goal == Goal::Verdict { Wide::ONE } else { Wide::ZERO },
            open: None,
            #[cfg(test)]
            claims: Default::default(),
        }
    }

    /// Whether one row has made the others irrelevant.
    pub fn is_decided(&self) -> bool {
        match self.question.goal {
            Goal::Verdict => self.answer.accepted,
            Goal::FlipFactor => self.answer.ratio == f64::INFINITY,
        }
    }

    pub fn is_answered(&self) -> bool {
        self.is_decided() || self.open.as_ref().is_some_and(|open| open.is_empty())
    }

    /// Notes that the answer relies on this arithmetic.
    pub fn uses(&mut self, precision: Precision) {
        self.answer.precision = self.answer.precision.max(precision);
    }

    /// Notes a row that is settled.
    pub fn record(&mut self, point: usize, accepted: bool, ratio: f64) {
        let known = self.answer;
        if (accepted, true, ratio) > (known.accepted, known.point.is_some(), known.ratio) {
            self.answer = Answer { accepted, point: Some(point), ratio, ..known };
        }
    }

    /// Settles a row if its errors allow. A level that `can_refine` it is asked for a sharp ratio too.
    pub fn judge(&mut self, row: &Row, can_refine: bool) -> Judgement {
        #[cfg(test)]
        self.claims.0.push(*row);
        let (side, reported) = (row.exceeds(self.factor), self.answer.point.is_some());
        match (self.question.goal, side) {
            (Goal::Verdict, Some(accepted)) if !can_refine || row.is_known_to(SHARP) => {
                let ratio = (row.residual.value / row.bound.value).to_f64();
                self.record(row.point, accepted, if ratio.is_nan() { 0.0 } else { ratio });
            }
            (_, Some(false)) if reported => {}
            (Goal::Verdict, _) if row.is_known_to(row.rounding) => return Judgement::Tie,
            (Goal::Verdict, _) => return Judgement::Blurred,
            (Goal::FlipFactor, _) => {
                let Some(ratio) = row.residual.over(row.bound, row.rounding, FLIP_ACCURACY) else {
                    return Judgement::Blurred;
                };
                self.record(row.point, ratio > 1.0, ratio);
                let least = Wide::ONE.shifted(-1075);
                self.factor = self.factor.max(least).max(Wide::from(ratio) * (1.0 + FLIP_ACCURACY).into());
            }
        }
        Judgement::Settled
    }
}
