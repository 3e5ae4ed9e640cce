//! Whether residuals are alike at neighbours along a shape. Noise is not, and a misfit is.

use super::crowding::nearest;
use crate::linear::dense::dot;
use crate::model::{Cloud, Deviations, Feet};
use crate::numbers::Random;
use crate::runtime::{Control, Result};

/// The points that are looked at, and the neighbours of each.
const MOST_POINTS: usize = 1200;
const NEIGHBOURS: usize = 6;
/// Noise passes this in one of a thousand sets.
const SIGNIFICANT: f64 = 3.3;

#[derive(Clone, Copy)]
pub(super) struct Pattern {
    /// For noise it is standard normal.
    z: f64,
    /// What it saves to predict each residual from those of the nearest earlier points.
    pub saving: f64,
    /// How many points count as one.
    pub redundancy: f64,
}

impl Pattern {
    pub const NONE: Self = Self { z: 0.0, saving: 0.0, redundancy: 1.0 };

    pub fn is_present(self) -> bool {
        self.z > SIGNIFICANT
    }

    /// At the feet of the `kept` points, which are in a random order.
    pub fn of(
        feet: &Feet,
        kept: &[usize],
        deviations: &Deviations,
        level: f64,
        codimension: usize,
        control: &Control,
    ) -> Result<Self> {
        let rows = &kept[..kept.len().min(MOST_POINTS)];
        let (mut cloud, count) = (feet.cloud.subset(rows.iter().copied(), control)?, rows.len());
        // Among replicates, the feet's order along the shape would be that of their residuals.
        let mut random = Random::new();
        for &k in &feet.cloud.free {
            cloud.coordinates.column_mut(k).iter_mut().for_each(|x| *x += level * random.signed());
        }
        // A wild residual counts for no more than one of a few σ.
        let residual = |&i: &usize| {
            let size = (level * level * codimension as f64 + 0.1 * feet.squares[i]).sqrt();
            cloud.free.iter().map(|&k| feet.offsets[(i, k)] / (deviations.at(i, k) * size)).collect()
        };
        let residuals: Vec<Vec<f64>> = rows.iter().map(residual).collect();
        let found = control.map(count * count * (cloud.free.len() + 2), 0..count, |i, _| {
            let mut squares = cloud.squares_from(i, count);
            squares[i] = f64::INFINITY;
            Ok((
                predicted(&cloud, &residuals, i, &squares[..i]),
                nearest::<NEIGHBOURS>(&squares).map(|pair| pair.1),
            ))
        })?;

        let z = |width: usize| {
            let pairs = (0..count).flat_map(|i| found[i].1[..width].iter().map(move |&j| (i, j)));
            let once = pairs.filter(|&(i, j)| i < j || !found[j].1[..width].contains(&i));
            let products = once.map(|(i, j)| dot(&residuals[i], &residuals[j]));
            let (sum, squares) = products.fold((0.0, 1e-300), |sums, a| (sums.0 + a, sums.1 + a * a));
            sum / squares.sqrt()
        };
        // Later points have nearer neighbours, so each doubling of their number has its own correlation.
        let block = |start: usize| {
            let rows = start..count.min(2 * start);
            let products = |i: usize| {
                [
                    dot(&residuals[i], &found[i].0),
                    dot(&residuals[i], &residuals[i]),
                    dot(&found[i].0, &found[i].0),
                ]
            };
            let [both, own, other] =
                rows.clone().map(products).fold([1e-150; 3], |a, b| [0, 1, 2].map(|j| a[j] + b[j]));
            let (correlation, size) =
                ((both / (own * other).sqrt()).clamp(0.0, 1.0 - 1e-9), rows.len() as f64);
            (-0.5 * size * codimension as f64 * (1.0 - correlation * correlation).ln()
                - 0.5 * size.ln()
                - 1.0)
                .max(0.0)
        };
        let starts =
            std::iter::successors(Some(8), |start| Some(2 * start)).take_while(|&start| start + 4 < count);
        let saving = starts.map(block).sum::<f64>() * kept.len() as f64 / count.max(1) as f64;
        let z = if count > 2 { z(1).max(z((count / 10).clamp(1, NEIGHBOURS))) } else { 0.0 };
        // As for a Markov chain with that saving.
        let correlation = (1.0 - (-2.0 * saving / (kept.len() * codimension).max(1) as f64).exp()).sqrt();
        Ok(Self {
            z,
            saving,
            redundancy: ((1.0 + correlation) / (1.0 - correlation)).min(count as f64 / 8.0).max(1.0),
        })
    }
}

/// A point's residual, as the nearest earlier point and the nearest on its other side suggest it.
fn predicted(cloud: &Cloud, residuals: &[Vec<f64>], point: usize, squares: &[f64]) -> Vec<f64> {
    let [(near, first), others @ ..] = nearest::<NEIGHBOURS>(squares);
    let offset = |i: usize, k: usize| cloud.coordinates[(i, k)] - cloud.coordinates[(point, k)];
    let is_opposite = |other: &&(f64, usize)| {
        other.0.is_finite()
            && cloud.free.iter().map(|&k| offset(first, k) * offset(other.1, k)).sum::<f64>() < 0.0
    };
    let (far, second) = others.iter().find(is_opposite).copied().unwrap_or((near, first));
    let share = near.sqrt() / (near.sqrt() + far.sqrt() + 1e-300);
    residuals[first].iter().zip(&residuals[second]).map(|(a, b)| a + share * (b - a)).collect()
}
