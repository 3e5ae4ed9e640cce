//! Replaces points that the tolerance cannot tell apart by one representative. The three methods are those of
//! Abbott, Fassino and Torrente, *Thinning Out Redundant Empirical Data*, with boxes for neighbourhoods.

mod aggregation;
mod grid;
mod layout;
mod overlap;
mod reassignment;
mod subdivision;
mod tree;

use crate::algebra::Points;
use crate::nbm::Options;
use crate::runtime::{Control, Phase, Result};
use layout::Layout;

/// How to group points. In each, every point ends within the tolerance of its group's mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Thinning {
    /// By cells of twice the tolerance, centred on its multiples. A cell that its mean does not represent is halved
    /// on every axis. The fastest, but it separates close points that a cell's wall runs between.
    Grid,
    /// Merges the closest two groups whose mean represents both, until there are no such two.
    /// Best when there are many small groups.
    Aggregation,
    /// Splits off the worst-represented point and reassigns its neighbours, until all are represented.
    /// Best when there are few large groups.
    Subdivision,
}

/// The groups that thinning found, in the order of their first points.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Thinned {
    /// Each group's mean, with the same tolerance: exact for exact points, and rounded for doubles.
    pub points: Points,
    /// The number of points in each group.
    pub weights: Vec<usize>,
    /// The group of each input point.
    pub groups: Vec<usize>,
}

impl Points {
    /// Thins the points. On an axis whose tolerance is 0, only equal coordinates go together.
    /// It is unavailable where the tolerance varies from point to point.
    pub fn thin(&self, method: Thinning, options: &Options) -> Result<Thinned> {
        self.require_uniform_tolerance("thinning")?;
        let control = &Control::new(&options.resources);
        control.report(Phase::Thinning, 0, self.count())?;
        let _room = control.lease(self.count(), 400 + 200 * self.dimension())?;
        let layout = Layout::new(self, control)?;
        let mut clusters = match method {
            Thinning::Grid => grid::group(&layout, control)?,
            Thinning::Aggregation => aggregation::group(&layout, control)?,
            Thinning::Subdivision => subdivision::group(&layout, control)?,
        };
        clusters.sort_by_cached_key(|sites| sites.iter().min().copied());
        let (mut coordinates, mut weights, mut groups) = (Vec::new(), Vec::new(), vec![0; self.count()]);
        for (group, sites) in clusters.iter().enumerate() {
            for variable in 0..self.dimension() {
                coordinates.push(layout.representative(&[sites], variable, control)?);
            }
            let members = sites.iter().flat_map(|&site| &layout.sites[site]);
            weights.push(members.map(|&point| groups[point] = group).count());
            control.poll()?;
        }
        Ok(Thinned { points: Self::new(coordinates, self.tolerance().to_vec())?, weights, groups })
    }
}
