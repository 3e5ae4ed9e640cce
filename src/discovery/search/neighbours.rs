//! How crowded each point is. A shape is denser than the strays around it, and a clump is denser still.

use crate::discovery::fit::Cloud;
use crate::discovery::statistics::ranked;
use crate::runtime::{Control, Result};

/// The points that stand for all when a share of them is counted.
const REFERENCE: usize = 128;

pub(super) struct Neighbours {
    /// The squared distance to each point's fourth neighbour.
    pub near: Vec<f64>,
    /// The squared radius that holds a twelfth of the points: how well a point is placed with no relation at all.
    pub region: Vec<f64>,
    /// The squared distance from the middle of the tightest fifth of the points.
    pub from_clump: Vec<f64>,
}

impl Neighbours {
    pub fn of(cloud: &Cloud, control: &Control) -> Result<Self> {
        let (count, reference) = (cloud.count(), cloud.count().min(REFERENCE));
        let squares_from = |i: usize| {
            let mut squares = vec![0.0; count];
            for column in cloud.free.iter().map(|&k| cloud.coordinates.column(k)) {
                let own = column[i];
                squares.iter_mut().zip(column).for_each(|(sum, x)| *sum += (x - own) * (x - own));
            }
            squares
        };
        let radii = control.map(count * count * (cloud.free.len() + 4), 0..count, |i, _| {
            let (squares, mut least) = (squares_from(i), [f64::INFINITY; 5]);
            for &square in &squares {
                if square < least[4] {
                    least[4] = square;
                    least.sort_unstable_by(f64::total_cmp);
                }
            }
            let holding = |rank: usize| ranked(squares[..reference].iter().copied(), rank.max(2));
            Ok([
                least[4],
                holding(reference / 12),
                if i < reference { holding(reference / 5) } else { f64::MAX },
            ])
        })?;
        let middle = (0..count).min_by(|&a, &b| radii[a][2].total_cmp(&radii[b][2])).unwrap_or(0);
        Ok(Self {
            near: radii.iter().map(|radii| radii[0]).collect(),
            region: radii.iter().map(|radii| radii[1]).collect(),
            from_clump: squares_from(middle),
        })
    }
}

/// Whether the kept points visit `needed` places that the noise tells apart. Any curve passes through a few
/// clusters, however many points each has.
pub(super) fn has_sites(
    cloud: &Cloud,
    kept: impl Iterator<Item = usize>,
    variances: &[f64],
    needed: usize,
) -> bool {
    let apart = |a: usize, b: usize| {
        let square =
            |&k: &usize| (cloud.coordinates[(a, k)] - cloud.coordinates[(b, k)]).powi(2) / variances[k];
        cloud.free.iter().map(square).sum::<f64>() > 14.0 + 2.0 * cloud.free.len() as f64
    };
    let mut sites: Vec<(usize, usize)> = Vec::new();
    for i in kept {
        match sites.iter_mut().find(|site| !apart(site.0, i)) {
            Some(site) => site.1 += 1,
            None => sites.push((i, 1)),
        }
        if sites.len() > 4 * needed + 20 {
            return true;
        }
    }
    // The fringe of a cluster is no site.
    let mean = sites.iter().map(|site| site.1).sum::<usize>() as f64 / sites.len() as f64;
    sites.iter().filter(|site| site.1 as f64 >= 0.25 * mean).count() >= needed
}
