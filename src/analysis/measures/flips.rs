//! The factors on the tolerance at which verdicts flip.

use crate::algebra::Monomials;
use crate::decide::{Goal, Ladder, Question, beside_one};
use crate::nbm::{Outcome, Verdict};
use crate::runtime::{Control, Phase, Result};

/// Past this many points, the accepted terms' flip factors cost several runs.
pub(crate) const MANY_POINTS: usize = 200_000;

impl Outcome {
    /// The factors on the tolerance between which every verdict holds. With many points, the greater may be too low.
    /// `is_measured` says that the rejected terms have their greatest ratios already.
    pub(crate) fn tolerance_range(&self, is_measured: bool, control: &Control) -> Result<(f64, f64)> {
        // A verdict's own ratio is at most its flip factor, so most accepted terms cannot give the least.
        let accepted = self.verdicts().iter().filter(|verdict| verdict.accepted);
        let known = accepted.map(|verdict| verdict.ratio).fold(f64::INFINITY, f64::min);
        if self.points.count() > MANY_POINTS {
            let found = match is_measured {
                true => self.verdicts().iter().map(|verdict| (verdict.ratio, false)).collect(),
                false => {
                    self.widest_rows(&mut Ladder::new(&self.points, control), |verdict| !verdict.accepted)?
                }
            };
            return Ok((
                found.iter().map(|row| row.0).filter(|&factor| factor <= 1.0).fold(0.0, f64::max),
                known,
            ));
        }
        let mut reach = 2.0 * known;
        loop {
            let wanted = |verdict: &Verdict| !verdict.accepted || verdict.ratio <= reach;
            let found = self.widest_rows(&mut Ladder::new(&self.points, control), wanted)?;
            let factors =
                || self.verdicts().iter().zip(&found).filter(|pair| wanted(pair.0)).map(|pair| pair.1.0);
            let least = factors().filter(|&factor| factor > 1.0).fold(f64::INFINITY, f64::min);
            if self.verdicts().iter().all(|verdict| wanted(verdict) || verdict.ratio >= least) {
                return Ok((factors().filter(|&factor| factor <= 1.0).fold(0.0, f64::max), least));
            }
            reach = least;
        }
    }

    /// For each verdict, the flip factor if it is `wanted` or else its own ratio, and whether ρ is 0 at every point.
    pub(super) fn widest_rows(
        &self,
        ladder: &mut Ladder,
        wanted: impl Fn(&Verdict) -> bool,
    ) -> Result<Vec<(f64, bool)>> {
        let (verdicts, mut order_ideal) = (self.verdicts(), Monomials::new(self.points.dimension()));
        let mut found = Vec::with_capacity(verdicts.len());
        for (i, verdict) in verdicts.iter().enumerate() {
            ladder.control.report(Phase::Measures, i, verdicts.len() + self.polynomials().len())?;
            let mut known = (verdict.ratio, verdict.point.is_none());
            // Until a variable with a tolerance occurs, every b is 0.
            let has_tolerance = |k: usize| !self.points.tolerance()[k].is_zero();
            let moves = verdict.term.factors().any(|factor| has_tolerance(factor.0))
                || !self.points.moving_variables(&order_ideal).is_empty();
            if !moves && !known.1 {
                known.0 = f64::INFINITY;
            } else if wanted(verdict) && !known.1 {
                let question =
                    Question { order_ideal: &order_ideal, term: &verdict.term, goal: Goal::FlipFactor };
                let upcoming =
                    |count| verdicts[i..].iter().take(count).map(|next| next.term.clone()).collect();
                let answer = ladder.answer(question, upcoming)?;
                // Another rule may have taken a term that this test rejects, and then the factor stands as it is.
                let close = (answer.ratio - 1.0).abs() < 1e-4;
                let ratio = if close { beside_one(answer.ratio, verdict.accepted) } else { answer.ratio };
                known = (ratio, answer.point.is_none());
            }
            ladder.conclude(&verdict.term, verdict.accepted);
            if verdict.accepted {
                order_ideal.insert(&verdict.term);
            }
            found.push(known);
        }
        ladder.finish(&order_ideal)?;
        Ok(found)
    }
}
