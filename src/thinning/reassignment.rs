//! Moves points among a few groups wherever that lowers the sum of squared distances from the means
//! (Hartigan's rule).

use super::layout::{Cluster, Layout};
use crate::runtime::{Control, Result};
use std::array::from_fn;

/// After a split, points are reassigned among this many of the nearest groups, for at most so many rounds.
pub(super) const NEIGHBOURS: usize = 8;
const ROUNDS: usize = 6;

/// A value for each group, the new one included. The length is fixed and even, so that loops over it vectorise.
type Lanes = [f64; LANES];
const LANES: usize = NEIGHBOURS + 2;

/// Its buffers serve every split.
#[derive(Default)]
pub(super) struct Reassignment {
    /// Each member's site and group.
    members: Vec<(u32, u8)>,
    /// Each member's weight and then its position, side by side because they are read in every round.
    values: Vec<f64>,
    groups: Groups,
}

#[derive(Default)]
struct Groups {
    /// For each axis. A lane with no group is infinitely far.
    means: Vec<Lanes>,
    weights: Lanes,
    /// The factors on the squared distance of a single point that joins or leaves.
    joining: Lanes,
    leaving: Lanes,
    changed: [bool; LANES],
}

impl Groups {
    fn set_weight(&mut self, group: usize, total: f64) {
        (self.weights[group], self.joining[group], self.leaving[group]) =
            (total, total / (total + 1.0), total / (total - 1.0));
    }

    fn shift(&mut self, weight: f64, position: &[f64], from: usize, to: usize) {
        for (group, weight) in [(from, -weight), (to, weight)] {
            let total = self.weights[group] + weight;
            for (means, x) in self.means.iter_mut().zip(position) {
                means[group] += (x - means[group]) * weight / total;
            }
            self.set_weight(group, total);
            self.changed[group] = true;
        }
    }

    /// The group that a member of `own` should move to, if any.
    #[inline]
    fn better(&self, weight: f64, position: &[f64], own: usize) -> Option<usize> {
        let mut squares = [0.0; LANES];
        for (means, x) in self.means.iter().zip(position) {
            squares = from_fn(|group| squares[group] + (x - means[group]) * (x - means[group]));
        }
        let total = self.weights[own];
        let (joining, leaving) = if weight == 1.0 {
            (self.joining, self.leaving[own])
        } else {
            (self.weights.map(|total| total / (total + weight)), total / (total - weight))
        };
        let costs: Lanes = from_fn(|group| joining[group] * squares[group]);
        let limit = 0.999_999 * (leaving * squares[own]);
        let cheaper = costs.iter().map(|&cost| u64::from(cost < limit)).sum::<u64>();
        if total <= weight || cheaper == u64::from(costs[own] < limit) {
            return None;
        }
        (0..LANES).filter(|&group| group != own).min_by_key(|&group| costs[group].to_bits())
    }
}

impl Reassignment {
    /// Starts a group with `site`, which is in the first of the `clusters`. Gives the sites of each that changed, and
    /// then of the new one.
    pub fn run<'a>(
        &mut self,
        layout: &Layout,
        clusters: impl ExactSizeIterator<Item = &'a Cluster>,
        site: usize,
        control: &Control,
    ) -> Result<[Option<Vec<usize>>; LANES]> {
        let (Self { members, values, groups }, new, position) = (self, clusters.len(), layout.position(site));
        members.clear();
        values.clear();
        groups.means.clear();
        groups
            .means
            .extend(position.iter().map(|&x| from_fn(|group| if group == new { x } else { f64::INFINITY })));
        (groups.weights, groups.joining, groups.changed) = ([1.0; LANES], [1.0; LANES], [false; LANES]);
        groups.weights[new] = 0.0;
        for (group, cluster) in clusters.enumerate() {
            groups.set_weight(group, cluster.weight);
            groups.means.iter_mut().zip(&cluster.mean).for_each(|(means, &mean)| means[group] = mean);
            for &member in &cluster.sites {
                members.push((member as u32, if member == site { new } else { group } as u8));
                values.push(layout.weight(member));
                layout.position(member).iter().for_each(|&x| values.push(x));
            }
        }
        groups.shift(layout.weight(site), position, 0, new);
        // Members that were asked after the last move would give the same answer again.
        let mut last_move = members.len();
        for _ in 0..ROUNDS {
            let mut moved = None;
            for (step, (member, values)) in
                members.iter_mut().zip(values.chunks_exact(position.len() + 1)).enumerate()
            {
                if moved.is_none() && step > last_move {
                    break;
                }
                if let Some(to) = groups.better(values[0], &values[1..], member.1.into()) {
                    groups.shift(values[0], &values[1..], member.1.into(), to);
                    (member.1, moved) = (to as u8, Some(step));
                }
                control.poll_at(step + 1)?;
            }
            let Some(step) = moved else { break };
            last_move = step;
        }
        let mut changed: [_; LANES] = from_fn(|group| {
            groups.changed[group]
                .then(|| Vec::with_capacity(members.len().min(groups.weights[group] as usize)))
        });
        for &(site, group) in members.iter() {
            if let Some(sites) = &mut changed[usize::from(group)] {
                sites.push(site as usize);
            }
        }
        Ok(changed)
    }
}
