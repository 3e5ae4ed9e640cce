//! What decides a term's fate.

use super::Verdict;
use crate::algebra::{Monomials, Term};
use crate::decide::{Goal, Ladder, Precision, Question, beside_one};
use crate::runtime::Result;

/// Says whether a term joins O, or leads a polynomial of G.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// The paper's test, decided exactly. It is only necessary: no admissible points need lie on a polynomial of G.
    #[default]
    Nbm,
    /// Rejects a term only when that test does and a witness is proved. So
    /// [`Outcome::witnesses`](crate::Outcome::witnesses) has one for every polynomial.
    Witnessed,
    /// The Stable Order Ideal algorithm of Abbott, Fassino and Torrente, with γ = 1/10. Most of its verdicts are
    /// [numerical](Precision::Numerical).
    Soi,
}

/// A rule at work on one O, which grows from trial to trial.
pub(crate) trait Judge {
    fn judge(&mut self, ladder: &mut Ladder, trial: Trial) -> Result<Verdict>;
}

/// A corner of O.
#[derive(Clone, Copy)]
pub(crate) struct Trial<'a> {
    pub order_ideal: &'a Monomials,
    pub term: &'a Term,
    /// Lists so many terms from this one on, if all join O.
    pub upcoming: &'a dyn Fn(usize) -> Vec<Term>,
}

impl Trial<'_> {
    pub fn verdict(self, accepted: bool, point: Option<usize>, ratio: f64, precision: Precision) -> Verdict {
        let (term, size) = (self.term.clone(), self.order_ideal.len());
        Verdict { term, accepted, point, ratio: beside_one(ratio, accepted), precision, size, witness: None }
    }
}

/// [`Rule::Nbm`].
#[derive(Default)]
pub(crate) struct PapersTest {
    pub measures_rejections: bool,
}

impl Judge for PapersTest {
    fn judge(&mut self, ladder: &mut Ladder, trial: Trial) -> Result<Verdict> {
        let question = Question { order_ideal: trial.order_ideal, term: trial.term, goal: Goal::Verdict };
        let mut answer = ladder.answer(question, trial.upcoming)?;
        if self.measures_rejections && !answer.accepted && answer.point.is_some() {
            let question =
                Question { order_ideal: trial.order_ideal, term: trial.term, goal: Goal::FlipFactor };
            let widest = ladder.answer(question, trial.upcoming)?;
            (answer.point, answer.ratio) = (widest.point, widest.ratio);
        }
        Ok(trial.verdict(answer.accepted, answer.point, answer.ratio, answer.precision))
    }
}
