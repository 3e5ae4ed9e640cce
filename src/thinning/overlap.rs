//! A quick search for one pair of overlapping tolerance boxes.

use crate::algebra::Points;
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use num_traits::Signed;

/// The search gives up after this many comparisons for each point, so that it never costs more than a run.
const EFFORT: usize = 200;

impl Points {
    /// Two points that could be measurements of the same one, if a search in near-linear time finds such a pair.
    /// It can miss one only in many variables with a tolerance near the size of the data, or where some
    /// points have far greater tolerances than the others.
    pub fn find_overlap(&self) -> Result<Option<(usize, usize)>> {
        let control = Control::unlimited();
        let reach: Vec<Wide> =
            self.tolerance().iter().map(|tolerance| tolerance.to_wide().shifted(1)).collect();
        // The cuts allow for the greatest tolerance, so one that varies can make them all fail.
        let mut effort =
            if self.has_uniform_tolerance() { EFFORT } else { EFFORT / 10 } * self.count() + 1_000_000;
        let mut waiting = vec![(control.collect(0..self.count() as u32)?, 0)];
        while let Some((indices, turn)) = waiting.pop() {
            let at = |i: u32, variable: usize| &self.point(i as usize)[variable];
            // Two close points on either side of the pivot are both in the lower part.
            let mut parts = None;
            for attempt in (turn..turn + 2 * self.dimension().min(20) + 2).filter(|_| indices.len() > 12) {
                let variable = attempt % self.dimension();
                let pivot = at(indices[attempt.wrapping_mul(2_654_435_761) % indices.len()], variable);
                let (mut lower, mut upper) = (control.buffer(indices.len())?, control.buffer(indices.len())?);
                let limit = reach[variable] * 1.001.into();
                for &i in indices.iter() {
                    let offset = at(i, variable).minus(pivot);
                    if offset < limit {
                        lower.push(i)?;
                    }
                    if offset >= Wide::ZERO {
                        upper.push(i)?;
                    }
                }
                effort = effort.saturating_sub(indices.len());
                if lower.len().max(upper.len()) < indices.len()
                    && 4 * (lower.len() + upper.len()) <= 5 * indices.len()
                {
                    parts = Some(([lower, upper], attempt + 1));
                    break;
                }
                // Many boxes cross the cut, so some probably overlap.
                if let Some(pair) = self.first_overlap(&indices[..indices.len().min(64)], &reach, &mut effort)
                {
                    return Ok(Some(pair));
                }
            }
            if let Some((mut parts, turn)) = parts {
                parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
                waiting.extend(parts.map(|part| (part, turn)));
            } else if let Some(pair) = self.first_overlap(&indices, &reach, &mut effort) {
                return Ok(Some(pair));
            }
            if effort == 0 {
                break;
            }
        }
        Ok(None)
    }

    fn first_overlap(&self, indices: &[u32], reach: &[Wide], effort: &mut usize) -> Option<(usize, usize)> {
        let mut pairs = (1..indices.len())
            .flat_map(|b| (0..b).map(move |a| (indices[a] as usize, indices[b] as usize)))
            .take(*effort);
        pairs.find(|&(a, b)| {
            *effort -= 1;
            (0..self.dimension()).all(|variable| {
                let (x, y) = (&self.point(a)[variable], &self.point(b)[variable]);
                let gap = x.minus(y).abs();
                let roughly = || {
                    gap < (self.rounded_tolerance_at(a, variable) + self.rounded_tolerance_at(b, variable))
                        * 1.001.into()
                };
                let exactly = || {
                    (x.to_rational() - y.to_rational()).abs()
                        < self.tolerance_at(a, variable).to_rational()
                            + self.tolerance_at(b, variable).to_rational()
                };
                gap.is_zero() || (gap < reach[variable] * 1.001.into() && roughly() && exactly())
            })
        })
    }
}
