//! A k-d tree over slots whose positions move, come and go. The published trees fix the dimension when compiled,
//! or cannot move a point.

use super::layout::{Layout, squared_distance};
use crate::runtime::{Control, Result};

const LEAF: usize = 8;
/// A side of a box that is infinitely far from everything.
const EMPTY: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

/// One slot for each site, placed in the tree by that site's position. Node n has the children 2n and 2n + 1.
pub(super) struct Tree {
    dimension: usize,
    /// The slots, leaf by leaf, and each slot's leaf.
    order: Vec<usize>,
    leaves: Vec<usize>,
    /// For each node: its part of `order`, and the box around its filled slots.
    spans: Vec<(usize, usize)>,
    boxes: Vec<(f64, f64)>,
    positions: Vec<f64>,
    present: Vec<bool>,
}

impl Tree {
    /// All slots start empty.
    pub fn new(layout: &Layout, control: &Control) -> Result<Self> {
        let (count, dimension) = (layout.sites.len(), layout.points.dimension());
        let nodes = 2 * count.div_ceil(LEAF).next_power_of_two();
        let (mut order, mut leaves, mut spans) =
            ((0..count).collect::<Vec<_>>(), vec![0; count], vec![(0, count); nodes]);
        for node in 1..nodes {
            let (start, end) = spans[node];
            let slots = &mut order[start..end];
            if 2 * node >= nodes {
                slots.iter().for_each(|&slot| leaves[slot] = node);
                continue;
            }
            let spread = |variable: usize| {
                let sample =
                    slots.iter().step_by(slots.len() / 64 + 1).map(|&slot| layout.position(slot)[variable]);
                sample.clone().fold(0.0, f64::max) - sample.fold(f64::INFINITY, f64::min)
            };
            let axis =
                (0..dimension).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).expect("there are variables");
            let middle = slots.len() / 2;
            slots.select_nth_unstable_by(middle, |&a, &b| {
                layout.position(a)[axis].total_cmp(&layout.position(b)[axis])
            });
            (spans[2 * node], spans[2 * node + 1]) = ((start, start + middle), (start + middle, end));
            control.poll()?;
        }
        let boxes = vec![EMPTY; nodes * dimension];
        Ok(Self {
            dimension,
            order,
            leaves,
            spans,
            boxes,
            positions: vec![0.0; count * dimension],
            present: vec![false; count],
        })
    }

    /// Each slot holds its own site.
    pub fn filled(layout: &Layout, control: &Control) -> Result<Self> {
        let mut tree = Self::new(layout, control)?;
        for site in 0..layout.sites.len() {
            tree.set(site, Some(layout.position(site)));
            control.poll_at(site)?;
        }
        Ok(tree)
    }

    /// Fills a slot, moves it, or with `None` empties it.
    pub fn set(&mut self, slot: usize, position: Option<&[f64]>) {
        let (n, leaf) = (self.dimension, self.leaves[slot]);
        self.present[slot] = position.is_some();
        if let Some(position) = position {
            self.positions[slot * n..][..n].copy_from_slice(position);
        }
        let join = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.max(b.1));
        for variable in 0..n {
            let slots = self.order[self.spans[leaf].0..self.spans[leaf].1].iter();
            let filled =
                slots.filter(|&&slot| self.present[slot]).map(|slot| self.positions[slot * n + variable]);
            let (mut node, mut side) = (leaf, filled.map(|x| (x, x)).fold(EMPTY, join));
            while node > 0 && std::mem::replace(&mut self.boxes[node * n + variable], side) != side {
                (node, side) = (node / 2, join(side, self.boxes[(node ^ 1) * n + variable]));
            }
        }
    }

    /// Visits filled slots whose boxes are within `reach` of `centre` on every axis, nearer boxes first.
    /// `visit(slot, squared distance)` returns the squared distance from which on no slot matters any more.
    pub fn search(
        &self,
        centre: &[f64],
        reach: f64,
        mut visit: impl FnMut(usize, f64) -> Result<f64>,
    ) -> Result<()> {
        let distance = |node: usize| {
            let gaps = self.boxes[node * self.dimension..]
                .iter()
                .zip(centre)
                .map(|(side, x)| (side.0 - x).max(x - side.1).max(0.0));
            let far = gaps.clone().any(|gap| gap > reach);
            (if far { f64::INFINITY } else { gaps.map(|gap| gap * gap).sum() }, node)
        };
        let (mut waiting, mut bound) = (Vec::with_capacity(34), f64::INFINITY);
        waiting.push(distance(1));
        while let Some((least, node)) = waiting.pop() {
            if least >= bound {
                continue;
            }
            if 2 * node < self.spans.len() {
                let (a, b) = (distance(2 * node), distance(2 * node + 1));
                waiting.extend(if a.0 > b.0 { [a, b] } else { [b, a] });
                continue;
            }
            for &slot in
                self.order[self.spans[node].0..self.spans[node].1].iter().filter(|&&slot| self.present[slot])
            {
                let squared =
                    squared_distance(centre, &self.positions[slot * self.dimension..][..self.dimension]);
                if squared < bound {
                    bound = visit(slot, squared)?;
                }
            }
        }
        Ok(())
    }
}
