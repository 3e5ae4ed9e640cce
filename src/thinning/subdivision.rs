//! Thinning by splitting off the worst-represented point.

use super::layout::{Cluster, Layout, squared_distance};
use super::tree::Tree;
use crate::runtime::{Control, Phase, Result};
use std::collections::BinaryHeap;

/// After a split, points are reassigned among this many of the nearest groups, for at most so many rounds.
const NEIGHBOURS: usize = 8;
const ROUNDS: usize = 6;

struct Groups<'a> {
    layout: &'a Layout<'a>,
    control: &'a Control,
    tree: Tree,
    /// By slot, with a count of its changes.
    clusters: Vec<(Option<Cluster>, usize)>,
    /// The bits of a point's distance from its mean, its site, and its group's slot and count of changes.
    worst: BinaryHeap<(u64, usize, usize, usize)>,
}

pub(super) fn group(layout: &Layout, control: &Control) -> Result<Vec<Vec<usize>>> {
    let count = layout.sites.len();
    let mut groups = Groups {
        layout,
        control,
        tree: Tree::new(layout, control)?,
        clusters: vec![(None, 0); count],
        worst: BinaryHeap::new(),
    };
    groups.store((0..count).collect())?;
    let mut splits = 0;
    while let Some((_, site, slot, changes)) = groups.worst.pop() {
        if groups.clusters[slot].1 != changes {
            continue;
        }
        groups.split(slot, site)?;
        splits += 1;
        control.report(Phase::Thinning, splits, layout.points.count())?;
    }
    Ok(groups.clusters.into_iter().filter_map(|slot| Some(slot.0?.sites)).collect())
}

impl Groups<'_> {
    /// A group takes the slot of its most central site, which keeps the tree's boxes tight.
    fn store(&mut self, sites: Vec<usize>) -> Result<()> {
        let cluster = self.layout.cluster(sites);
        let off_centre =
            |&site: &usize| (squared_distance(self.layout.position(site), &cluster.mean).to_bits(), site);
        let (_, slot) = cluster.sites.iter().map(off_centre).min().expect("no group is empty");
        let changes = self.clusters[slot].1 + 1;
        self.tree.set(slot, Some(&cluster.mean));
        if !self.layout.represents(&[&cluster], self.control)? {
            let distance = |site: usize| {
                self.layout
                    .position(site)
                    .iter()
                    .zip(&cluster.mean)
                    .map(|(x, mean)| (x - mean).abs())
                    .fold(0.0, f64::max)
            };
            self.worst.extend(
                cluster.sites.iter().map(|&site| (distance(site).to_bits(), site, slot, changes)).max(),
            );
        }
        self.clusters[slot] = (Some(cluster), changes);
        Ok(())
    }

    /// Starts a group with `site`, and moves points wherever that lowers the sum of squared
    /// distances from the means (Hartigan's rule).
    fn split(&mut self, slot: usize, site: usize) -> Result<()> {
        let (layout, mut nearest) = (self.layout, vec![(0.0, slot)]);
        self.tree.search(layout.position(site), f64::INFINITY, |other, squared| {
            if other != slot {
                nearest.insert(nearest.partition_point(|entry| entry.0 <= squared), (squared, other));
                nearest.truncate(NEIGHBOURS);
            }
            Ok(nearest.get(NEIGHBOURS - 1).map_or(f64::INFINITY, |entry| entry.0))
        })?;
        let slots: Vec<usize> = nearest.into_iter().map(|entry| entry.1).collect();
        let clusters = || slots.iter().filter_map(|&slot| self.clusters[slot].0.as_ref());
        let mut members: Vec<(usize, usize)> = clusters()
            .enumerate()
            .flat_map(|(g, cluster)| cluster.sites.iter().map(move |&site| (site, g)))
            .collect();
        let mut means: Vec<(f64, Vec<f64>)> =
            clusters().map(|cluster| (cluster.weight, cluster.mean.clone())).collect();
        means.push((0.0, layout.position(site).to_vec()));
        let mut changed = vec![false; means.len()];
        let mut shift = |means: &mut [(f64, Vec<f64>)], member: &mut (usize, usize), to: usize| {
            for (g, weight) in [(member.1, -layout.weight(member.0)), (to, layout.weight(member.0))] {
                let (total, mean) = &mut means[g];
                *total += weight;
                mean.iter_mut()
                    .zip(layout.position(member.0))
                    .for_each(|(mean, x)| *mean += (x - *mean) * weight / *total);
                changed[g] = true;
            }
            member.1 = to;
        };
        shift(
            &mut means,
            members.iter_mut().find(|member| member.0 == site).expect("it is a member"),
            slots.len(),
        );
        for _ in 0..ROUNDS {
            let mut moved = false;
            for (step, member) in members.iter_mut().enumerate() {
                let (position, weight) = (layout.position(member.0), layout.weight(member.0));
                let cost = |g: usize, sign: f64| {
                    means[g].0 / (means[g].0 + sign * weight) * squared_distance(position, &means[g].1)
                };
                let others = (0..means.len()).filter(|&g| g != member.1).map(|g| (cost(g, 1.0), g));
                let (least, to) = others.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are two groups");
                if means[member.1].0 > weight && least < 0.999_999 * cost(member.1, -1.0) {
                    shift(&mut means, member, to);
                    moved = true;
                }
                self.control.poll_at(step)?;
            }
            if !moved {
                break;
            }
        }
        for (_, &slot) in slots.iter().enumerate().filter(|slot| changed[slot.0]) {
            self.tree.set(slot, None);
            self.clusters[slot] = (None, self.clusters[slot].1 + 1);
        }
        for g in (0..changed.len()).filter(|&g| changed[g]) {
            self.store(members.iter().filter(|member| member.1 == g).map(|member| member.0).collect())?;
        }
        Ok(())
    }
}
