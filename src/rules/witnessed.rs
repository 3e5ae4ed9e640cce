//! Rejects a term only when the paper's test does and a witness is proved.

use crate::algebra::Points;
use crate::analysis::WitnessFinder;
use crate::decide::Ladder;
use crate::nbm::{Judge, PapersTest, Trial, Verdict};
use crate::runtime::Result;

pub(super) struct Witnessed<'a>(WitnessFinder<'a>);

impl<'a> Witnessed<'a> {
    pub fn new(points: &'a Points) -> Self {
        Self(WitnessFinder::new(points))
    }
}

impl Judge for Witnessed<'_> {
    fn judge(&mut self, ladder: &mut Ladder, trial: Trial) -> Result<Verdict> {
        let verdict = PapersTest::default().judge(ladder, trial)?;
        // A polynomial that is 0 at every point is its own witness.
        if verdict.accepted || verdict.point.is_none() {
            return Ok(verdict);
        }
        // The finder ends by trying g exactly, so a term that joins here is independent of O at the points.
        let witness = self.0.for_rejected(ladder, trial.order_ideal, trial.term)?;
        Ok(Verdict { accepted: witness.is_none(), witness, ..verdict })
    }
}
