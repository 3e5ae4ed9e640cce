//! Thinning by splitting off the worst-represented point.

use super::layout::{Cluster, Layout, REACH, squared_distance};
use super::reassignment::{NEIGHBOURS, Reassignment};
use super::tree::Tree;
use crate::runtime::{Control, Phase, Result};
use std::collections::BinaryHeap;

/// With fewer sites, time does not matter, and all of them start in one group as in the paper.
const MANY_SITES: usize = 5000;

struct Groups<'a> {
    layout: &'a Layout<'a>,
    control: &'a Control,
    tree: Tree,
    /// By slot, with a count of its changes.
    clusters: Vec<(Option<Cluster>, usize)>,
    /// The bits of a point's distance from its mean, its site, and its group's slot and count of changes.
    worst: BinaryHeap<(u64, u32, u32, usize)>,
    reassignment: Reassignment,
}

pub(super) fn group(layout: &Layout, control: &Control) -> Result<Vec<Vec<usize>>> {
    let count = layout.sites.len();
    let mut groups = Groups {
        layout,
        control,
        tree: Tree::new(layout, control)?,
        clusters: vec![(None, 0); count],
        worst: BinaryHeap::new(),
        reassignment: Reassignment::default(),
    };
    let (lone, rest) = groups.lone_sites()?;
    if !rest.is_empty() {
        groups.store(rest)?;
    }
    let mut splits = 0;
    while let Some((_, site, slot, changes)) = groups.worst.pop() {
        let (site, slot) = (site as usize, slot as usize);
        if groups.clusters[slot].1 != changes {
            continue;
        }
        groups.split(slot, site)?;
        splits += 1;
        control.report(Phase::Thinning, splits, layout.points.count())?;
    }
    let split = groups.clusters.into_iter().filter_map(|slot| Some(slot.0?.sites));
    Ok(split.chain(lone.into_iter().map(|site| vec![site])).collect())
}

impl Groups<'_> {
    /// The sites that no other is near enough to share a group with, and the rest. Each would cost a split.
    fn lone_sites(&self) -> Result<(Vec<usize>, Vec<usize>)> {
        let (layout, count) = (self.layout, self.layout.sites.len());
        let mut lone = vec![count > MANY_SITES; count];
        if count > MANY_SITES {
            let tree = Tree::filled(layout, self.control)?;
            for site in 0..count {
                if !lone[site] {
                    continue;
                }
                tree.search(layout.position(site), REACH, |other, _| {
                    let mut gaps = layout.position(site).iter().zip(layout.position(other));
                    if other != site && gaps.all(|(a, b)| (a - b).abs() <= REACH) {
                        (lone[site], lone[other]) = (false, false);
                    }
                    Ok(if lone[site] { f64::INFINITY } else { 0.0 })
                })?;
                self.control.poll_at(site)?;
            }
        }
        Ok((0..count).partition(|&site| lone[site]))
    }

    /// A group takes the slot of its most central site, which keeps the tree's boxes tight.
    fn store(&mut self, sites: Vec<usize>) -> Result<()> {
        let cluster = self.layout.cluster(sites);
        let mean = &cluster.mean[..];
        let off_centre = |&site: &usize| (squared_distance(self.layout.position(site), mean).to_bits(), site);
        let (_, slot) = cluster.sites.iter().map(off_centre).min().expect("no group is empty");
        let changes = self.clusters[slot].1 + 1;
        self.tree.set(slot, Some(&cluster.mean));
        if !self.layout.represents(&[&cluster], self.control)? {
            let distance = |&site: &usize| {
                let gaps =
                    self.layout.position(site).iter().zip(mean).map(|(x, mean)| (x - mean).abs().to_bits());
                (gaps.fold(0, u64::max), site as u32)
            };
            let (distance, site) = cluster.sites.iter().map(distance).max().expect("no group is empty");
            self.worst.push((distance, site, slot as u32, changes));
        }
        self.clusters[slot] = (Some(cluster), changes);
        Ok(())
    }

    /// Starts a group with `site`, and reassigns the points of the nearest groups.
    fn split(&mut self, slot: usize, site: usize) -> Result<()> {
        let (layout, mut nearest) = (self.layout, Vec::with_capacity(NEIGHBOURS + 1));
        nearest.push((0.0, slot));
        self.tree.search(layout.position(site), f64::INFINITY, |other, squared| {
            if other != slot {
                nearest.insert(nearest.partition_point(|entry| entry.0 <= squared), (squared, other));
                nearest.truncate(NEIGHBOURS);
            }
            Ok(nearest.get(NEIGHBOURS - 1).map_or(f64::INFINITY, |entry| entry.0))
        })?;
        let clusters =
            nearest.iter().map(|entry| self.clusters[entry.1].0.as_ref().expect("the slot is filled"));
        let changed = self.reassignment.run(layout, clusters, site, self.control)?;
        for (&(_, slot), _) in nearest.iter().zip(&changed).filter(|pair| pair.1.is_some()) {
            self.tree.set(slot, None);
            self.clusters[slot] = (None, self.clusters[slot].1 + 1);
        }
        changed.into_iter().flatten().try_for_each(|sites| self.store(sites))
    }
}
