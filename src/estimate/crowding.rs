//! How crowded each point is. A shape is denser than the strays around it, and a clump is denser still.

use crate::model::Cloud;
use crate::model::statistics::ranked;
use crate::numbers::Random;
use crate::runtime::{Control, Result};

/// The points that stand for all when a share of them is counted.
const REFERENCE: usize = 128;

pub(super) struct Neighbours {
    /// The squared distance to each point's fourth neighbour.
    pub near: Vec<f64>,
    /// The squared distance from the middle of the tightest fifth of the points.
    pub from_clump: Vec<f64>,
}

impl Neighbours {
    pub fn of(cloud: &Cloud, control: &Control) -> Result<Self> {
        let (count, reference) = (cloud.count(), cloud.count().min(REFERENCE));
        let near = control.map(count * count * (cloud.free.len() + 2), 0..count, |i, _| {
            Ok(nearest::<5>(&cloud.squares_from(i, count))[4].0)
        })?;
        let radius = |i: usize| (ranked(cloud.squares_from(i, reference), (reference / 5).max(2)), i);
        let middle = (0..reference).map(radius).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |found| found.1);
        Ok(Self { near, from_clump: cloud.squares_from(middle, count) })
    }
}

/// The least of some squares with their places, ascending. Infinity fills up.
pub(super) fn nearest<const K: usize>(squares: &[f64]) -> [(f64, usize); K] {
    let mut least = [(f64::INFINITY, 0); K];
    for (i, &square) in squares.iter().enumerate() {
        if square < least[K - 1].0 {
            let mut place = K - 1;
            while place > 0 && square < least[place - 1].0 {
                (least[place], place) = (least[place - 1], place - 1);
            }
            least[place] = (square, i);
        }
    }
    least
}

/// The rows that are left when no place has more points than a line across the cloud would have, twice over.
/// A clump, or the end of a run that comes to rest, then cannot outvote the rest.
pub(super) fn thinned(cloud: &Cloud, control: &Control) -> Result<Vec<usize>> {
    /// The squared radii are the powers of two from 2⁻⁴⁸ up.
    const RADII: usize = 48;
    let count = cloud.count();
    let allowed: [f64; RADII] =
        std::array::from_fn(|j| 3.0 + 2.0 * count as f64 * (0.5 * (j as f64 - RADII as f64)).exp2());
    let shares = control.map(count * count * (cloud.free.len() + 4), 0..count, |i, _| {
        let mut counts = [0u32; RADII];
        for square in cloud.squares_from(i, count).into_iter().filter(|&square| square < 0.125) {
            counts[((square.to_bits() >> 52) as usize + RADII + 1).saturating_sub(1023)] += 1;
        }
        let within = counts.iter().scan(0, |sum, count| {
            Some(f64::from(*{
                *sum += count;
                sum
            }))
        });
        Ok(within.zip(allowed).map(|(within, allowed)| allowed / within).fold(1.0, f64::min))
    })?;
    let mut random = Random::new();
    Ok((0..count).filter(|&i| random.signed().abs() <= shares[i]).collect())
}
