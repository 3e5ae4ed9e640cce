//! Thinning by merging the closest groups first.

use super::layout::{Cluster, Layout, REACH};
use super::tree::Tree;
use crate::runtime::{Control, Phase, Result};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The bits of a squared distance, which order as it does; and two slots, each with its size at the time.
type Pair = Reverse<(u64, [(usize, usize); 2])>;

pub(super) fn group(layout: &Layout, control: &Control) -> Result<Vec<Vec<usize>>> {
    let mut tree = Tree::filled(layout, control)?;
    let mut clusters = Vec::with_capacity(layout.sites.len());
    for site in 0..layout.sites.len() {
        clusters.push(Some(layout.cluster(vec![site])));
        control.poll_at(site)?;
    }
    // Each group has one entry: its nearest possible partner, when it was last asked. The closest pair of all is
    // never closer than the entry of the younger of the two.
    let partner = |slot: usize, tree: &Tree, clusters: &[Option<Cluster>]| -> Result<Option<Pair>> {
        let (cluster, mut best) = (clusters[slot].as_ref().expect("the slot is filled"), None);
        tree.search(&cluster.mean, REACH, |other, squared| {
            let candidate = clusters[other].as_ref().expect("the slot is filled");
            if other != slot && layout.represents(&[cluster, candidate], control)? {
                best =
                    Some((squared.to_bits(), [(slot, cluster.sites.len()), (other, candidate.sites.len())]));
            }
            Ok(best.map_or(f64::INFINITY, |best| f64::from_bits(best.0)))
        })?;
        control.poll()?;
        Ok(best.map(Reverse))
    };
    let mut pairs = BinaryHeap::new();
    for slot in 0..clusters.len() {
        pairs.extend(partner(slot, &tree, &clusters)?);
    }
    let mut merged = 0;
    while let Some(Reverse((_, [first, second]))) = pairs.pop() {
        let unchanged = |(slot, size): (usize, usize)| {
            clusters[slot].as_ref().is_some_and(|cluster| cluster.sites.len() == size)
        };
        if !unchanged(first) {
            continue;
        }
        if unchanged(second) {
            let other = clusters[second.0].take().expect("the slot is filled");
            let cluster = clusters[first.0].as_mut().expect("the slot is filled");
            cluster.absorb(other);
            tree.set(second.0, None);
            tree.set(first.0, Some(&cluster.mean));
            merged += 1;
            if merged % 1024 == 0 {
                control.report(Phase::Thinning, merged, layout.points.count())?;
            }
        }
        pairs.extend(partner(first.0, &tree, &clusters)?);
    }
    Ok(clusters.into_iter().flatten().map(|cluster| cluster.sites).collect())
}
