//! Clumps of strays. A blob describes one better than any shape does, so a shape gains nothing by reaching for it.

use super::crowding::nearest;
use crate::model::Cloud;
use crate::model::statistics::{chi_square, log_gamma, median, ranked};
use crate::runtime::{Control, Result};

/// The points that blobs are fitted to, and those that a fit is started from.
const FITTED: usize = 400;
const SEEDS: usize = 20;
/// Fewer points cannot show whether they fill a bell.
const FEWEST: usize = 25;
/// A blob is at most this many times longer in one column than in another. Anything thinner is part of a shape.
const LONGEST: f64 = 12.0;

/// A bell with a σ for each free column.
struct Blob {
    centre: Vec<f64>,
    deviations: Vec<f64>,
}

pub(super) struct Blobs {
    all: Vec<Blob>,
    /// The squared distance from a blob's centre within which a point is the blob's.
    edge: f64,
}

impl Blobs {
    /// There are none if they would hold more than `share`: then they are the data's own sites.
    pub fn find(cloud: &Cloud, share: f64, control: &Control) -> Result<Self> {
        let (count, mut is_inside, mut all) = (cloud.count(), vec![false; cloud.count()], Vec::new());
        let part = cloud.subset(0..count.min(FITTED), control)?;
        // A tenth of a bell's points are beyond the first, and hardly any beyond the second.
        let [shoulder, edge] = [1.28, 3.3].map(|z| chi_square(cloud.free.len().max(1), z));
        for seed in 0..if count >= 2 * FEWEST && cloud.free.len() > 1 { SEEDS } else { 0 } {
            let Some(blob) = (!is_inside[seed]).then(|| Blob::around(seed, &part, share)).flatten() else {
                continue;
            };
            let squares = blob.squares(cloud);
            let within = |edge: f64| (0..count).filter(|&i| squares[i] <= edge).collect::<Vec<usize>>();
            let (members, around) = (within(edge), within(2.25 * edge).len());
            // The middle of a cloud has no edge.
            let stands_out =
                members.len() >= FEWEST.max(count / 30) && 3 * (around - members.len()) <= members.len();
            let is_bell = 4 * (members.len() - within(shoulder).len()) <= members.len();
            if stands_out && is_bell && blob.is_filled(cloud, &members) {
                members.into_iter().for_each(|i| is_inside[i] = true);
                all.push(blob);
            }
            control.poll()?;
        }
        if is_inside.iter().filter(|&&is| is).count() as f64 > (share + 0.05) * count as f64 {
            all.clear();
        }
        Ok(Self { all, edge })
    }

    /// Forgets those that a shape passes through the middle of: they are its own crowded places, such as a cusp.
    /// Returns whether there were any.
    pub fn forget_those_on(&mut self, cloud: &Cloud, remoteness: &[f64]) -> bool {
        let before = self.all.len();
        self.all.retain(|blob| {
            let members: Vec<f64> = blob
                .squares(cloud)
                .iter()
                .zip(remoteness)
                .filter(|pair| *pair.0 <= self.edge)
                .map(|pair| *pair.1)
                .collect();
            5 * members.iter().filter(|&&own| own > 1.0).count() > members.len()
        });
        self.all.len() < before
    }

    /// The rows that are in none.
    pub fn outside(&self, cloud: &Cloud) -> impl Iterator<Item = usize> + use<> {
        let (squares, edge): (Vec<Vec<f64>>, _) =
            (self.all.iter().map(|blob| blob.squares(cloud)).collect(), self.edge);
        (0..cloud.count()).filter(move |&i| squares.iter().all(|squares| squares[i] > edge))
    }
}

impl Blob {
    fn squares(&self, cloud: &Cloud) -> Vec<f64> {
        let mut squares = vec![0.0; cloud.count()];
        for ((&k, centre), deviation) in cloud.free.iter().zip(&self.centre).zip(&self.deviations) {
            squares
                .iter_mut()
                .zip(cloud.coordinates.column(k))
                .for_each(|(sum, x)| *sum += ((x - centre) / deviation).powi(2));
        }
        squares
    }

    /// Fits the points under a window a little wider than itself, until it stops growing. On a shape it grows thin, or
    /// without end.
    fn around(seed: usize, cloud: &Cloud, share: f64) -> Option<Self> {
        let n = cloud.free.len() as f64;
        let start =
            ranked(cloud.squares_from(seed, cloud.count()), 6.max(cloud.count() / 30)).sqrt().max(1e-100);
        let mut blob = Self {
            centre: cloud.free.iter().map(|&k| cloud.coordinates[(seed, k)]).collect(),
            deviations: vec![start; cloud.free.len()],
        };
        for _ in 0..25 {
            let squares = blob.squares(cloud);
            let weights: Vec<f64> = squares
                .iter()
                .map(|&square| if square < 30.0 * n { (-0.5 * square / n).exp() } else { 0.0 })
                .collect();
            let total: f64 = weights.iter().sum();
            // The window leaves about 0.65 of a bell's weight.
            if total < 1.5 || total > 0.75 * (share + 0.05) * cloud.count() as f64 {
                return None;
            }
            let mut change: f64 = 0.0;
            for (&k, (centre, deviation)) in
                cloud.free.iter().zip(blob.centre.iter_mut().zip(&mut blob.deviations))
            {
                let mean = |value: &dyn Fn(f64) -> f64| {
                    cloud.coordinates.column(k).iter().zip(&weights).map(|(&x, w)| w * value(x)).sum::<f64>()
                        / total
                };
                *centre = mean(&|x| x);
                let new = (mean(&|x| (x - *centre).powi(2)) * (1.0 + 1.0 / n)).sqrt();
                (change, *deviation) = (change.max((new / *deviation - 1.0).abs()), new);
            }
            let longest = blob.deviations.iter().copied().fold(0.0, f64::max);
            if blob.deviations.iter().any(|&deviation| LONGEST * deviation <= longest) {
                return None;
            }
            if change < 0.01 {
                return Some(blob);
            }
        }
        None
    }

    /// Whether its members are as far from their neighbours as in a bell. On a piece of a shape they are far nearer.
    fn is_filled(&self, cloud: &Cloud, members: &[usize]) -> bool {
        let (members, n) = (&members[..members.len().min(FITTED)], cloud.free.len() as f64);
        let square = |a: usize, b: usize| {
            let offsets = cloud.free.iter().map(|&k| cloud.coordinates[(a, k)] - cloud.coordinates[(b, k)]);
            offsets.zip(&self.deviations).map(|(offset, deviation)| (offset / deviation).powi(2)).sum::<f64>()
        };
        let around = |&a: &usize| nearest::<4>(&members.iter().map(|&b| square(a, b)).collect::<Vec<f64>>());
        let all: Vec<[(f64, usize); 4]> = members.iter().take(40).map(around).collect();
        // By the law of cosines: on a curve, a point is in line with its two nearest.
        let is_in_line = |[_, a, b, _]: &&[(f64, usize); 4]| {
            (a.0 + b.0 - square(members[a.1], members[b.1])).powi(2) > 3.9 * a.0 * b.0
        };
        let (third, in_line) =
            (median(all.iter().map(|near| near[3].0)), all.iter().filter(is_in_line).count());
        // The points that a ball of that radius holds, at a typical place in a bell.
        let expected =
            members.len() as f64 * (0.5 * n * ((0.5 * third).ln() - 0.7) - log_gamma(0.5 * n + 1.0)).exp();
        expected > 1.3 && 2 * in_line < all.len()
    }
}
