//! The points in units of their tolerance, as doubles, and exact answers where those are too close to call.
//!
//! Each axis is cut where a gap exceeds twice the tolerance, since no group can span one, and the gaps are shrunk.
//! So positions stay small and accurate whatever the data's range, and a tolerance of 0 needs no special case.

use crate::algebra::Points;
use crate::numbers::{Number, Wide, euclid};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// What a gap shrinks to, in tolerances.
const GAP: f64 = 8.0;
/// Points or means further apart than two tolerances cannot share a group. The excess covers rounding.
pub(super) const REACH: f64 = 2.01;

pub(super) struct Layout<'a> {
    pub points: &'a Points,
    /// Equal points share a site. Sites come in the order of their first points.
    pub sites: Vec<Vec<usize>>,
    /// Row-major, for each site.
    positions: Vec<f64>,
    weights: Vec<f64>,
    dimension: usize,
    /// For each axis, how far rounding a mean to a double can move it, in tolerances.
    rounding: Vec<f64>,
}

/// Some sites, with their mean and their bounding box.
#[derive(Clone)]
pub(super) struct Cluster {
    pub sites: Vec<usize>,
    pub weight: f64,
    pub mean: SmallVec<[f64; 3]>,
    range: SmallVec<[(f64, f64); 3]>,
}

/// A sort that can be cancelled: merges runs that are each sorted in one go.
pub(super) fn sorted(
    len: usize,
    compare: impl Fn(usize, usize) -> Ordering,
    control: &Control,
) -> Result<Vec<usize>> {
    const RUN: usize = 2048;
    let mut items: Vec<usize> = (0..len).collect();
    for run in items.chunks_mut(RUN) {
        run.sort_by(|&a, &b| compare(a, b));
        control.poll()?;
    }
    let mut width = RUN;
    while width < len {
        let mut merged = Vec::with_capacity(len);
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let (Some(&a), Some(&b)) = (left.first(), right.first()) {
                merged.extend(if compare(a, b).is_le() { &mut left } else { &mut right }.split_off_first());
                control.poll_at(merged.len())?;
            }
            merged.extend(left.iter().chain(right));
        }
        (items, width) = (merged, 2 * width);
    }
    Ok(items)
}

impl<'a> Layout<'a> {
    pub fn new(points: &'a Points, control: &Control) -> Result<Self> {
        let (count, dimension) = (points.count(), points.dimension());
        let mut all = vec![0.0; count * dimension];
        let (mut ranks, mut rounding) = (vec![0u32; count * dimension], Vec::new());
        for (variable, tolerance) in points.tolerance().iter().map(Number::to_wide).enumerate() {
            let at = |i: usize| &points.point(i)[variable];
            let rough: Vec<Wide> =
                (0..count).map(|i| control.poll_at(i).map(|()| at(i).to_wide())).collect::<Result<_>>()?;
            let compare = |a: usize, b: usize| {
                let gap = rough[a] - rough[b];
                let gap = if gap.abs() > rough[a].abs() * 1e-14.into() { gap } else { at(a).minus(at(b)) };
                gap.partial_cmp(&Wide::ZERO).expect("coordinates are finite")
            };
            let order = sorted(count, compare, control)?;
            let (mut origin, mut base, mut position, mut rank) = (order[0], 0.0, 0.0, 0);
            for (step, pair) in order.windows(2).enumerate() {
                let gap = at(pair[1]).minus(at(pair[0]));
                if gap > tolerance * 2.001.into() {
                    (origin, base) = (pair[1], (position + GAP).ceil());
                    position = base;
                } else if !gap.is_zero() {
                    position = base + (at(pair[1]).minus(at(origin)) / tolerance).to_f64();
                }
                rank += u32::from(!gap.is_zero());
                (all[pair[1] * dimension + variable], ranks[pair[1] * dimension + variable]) =
                    (position, rank);
                control.poll_at(step)?;
            }
            let top = rough[order[0]].abs().max(rough[order[count - 1]].abs());
            let step = (top * f64::EPSILON.into()).max(Wide::new(1.0, -1074));
            rounding.push(if points.are_doubles() && !tolerance.is_zero() {
                (step / tolerance).to_f64().min(1.0)
            } else {
                0.0
            });
        }
        let key = |i: usize| &ranks[i * dimension..][..dimension];
        let order = sorted(count, |a, b| key(a).cmp(key(b)), control)?;
        let mut firsts: Vec<&[usize]> = vec![&[]; count];
        order.chunk_by(|&a, &b| key(a) == key(b)).for_each(|equal| firsts[equal[0]] = equal);
        let (mut sites, mut positions) = (Vec::new(), Vec::new());
        for (first, equal) in firsts.into_iter().enumerate().filter(|site| !site.1.is_empty()) {
            sites.push(equal.to_vec());
            positions.extend_from_slice(&all[first * dimension..][..dimension]);
            control.poll_at(sites.len())?;
        }
        let weights = sites.iter().map(|equal| equal.len() as f64).collect();
        Ok(Self { points, sites, positions, weights, dimension, rounding })
    }

    #[inline]
    pub fn position(&self, site: usize) -> &[f64] {
        &self.positions[site * self.dimension..][..self.dimension]
    }

    pub fn coordinate(&self, site: usize, variable: usize) -> &Number {
        &self.points.point(self.sites[site][0])[variable]
    }

    #[inline]
    pub fn weight(&self, site: usize) -> f64 {
        self.weights[site]
    }

    pub fn cluster(&self, sites: Vec<usize>) -> Cluster {
        let first = self.position(sites[0]);
        let (mut weight, mut mean) = (0.0, SmallVec::<[f64; 3]>::from_slice(first));
        let mut range: SmallVec<[(f64, f64); 3]> = first.iter().map(|&x| (x, x)).collect();
        let (means, ranges) = (&mut mean[..], &mut range[..]);
        for &site in &sites {
            let own = self.weight(site);
            weight += own;
            for ((mean, range), &x) in means.iter_mut().zip(&mut *ranges).zip(self.position(site)) {
                *mean += (x - *mean) * own / weight;
                *range = (if x < range.0 { x } else { range.0 }, if x > range.1 { x } else { range.1 });
            }
        }
        Cluster { sites, weight, mean, range }
    }

    /// One coordinate of the mean of some lists of sites: exact, or for doubles the nearest double.
    pub fn representative(&self, parts: &[&[usize]], variable: usize, control: &Control) -> Result<Number> {
        let sites = || parts.iter().copied().flatten();
        let first = self.coordinate(parts[0][0], variable);
        if sites().all(|&site| self.coordinate(site, variable).0 == first.0) {
            return Ok(first.clone());
        }
        let (mut sum, mut denominator, mut weight) = (BigInt::zero(), BigInt::one(), 0usize);
        for (step, &site) in sites().enumerate() {
            let x = self.coordinate(site, variable).to_rational();
            if !(&denominator % x.denom()).is_zero() {
                let common = euclid::lcm(&denominator, x.denom(), control)?;
                (sum, denominator) = (sum * (&common / denominator), common);
                control.poll()?;
            }
            sum += &denominator / x.denom() * x.numer() * self.sites[site].len();
            weight += self.sites[site].len();
            control.poll_at(step)?;
        }
        let mean = euclid::lowest_terms(&sum, &(denominator * weight), control)?;
        if self.points.are_doubles() {
            Number::from_f64(mean.to_f64().expect("a mean of doubles"))
        } else {
            Ok(Number::from_lowest_terms(mean))
        }
    }

    /// Whether the representative of these clusters together is within the tolerance of all their points.
    pub fn represents(&self, clusters: &[&Cluster], control: &Control) -> Result<bool> {
        let weight: f64 = clusters.iter().map(|cluster| cluster.weight).sum();
        let sites: usize = clusters.iter().map(|cluster| cluster.sites.len()).sum();
        let mut close = Vec::new();
        for (variable, rounding) in self.rounding.iter().enumerate() {
            let mean =
                clusters.iter().map(|cluster| cluster.weight * cluster.mean[variable]).sum::<f64>() / weight;
            let reach = clusters
                .iter()
                .map(|cluster| cluster.range[variable])
                .fold(0.0f64, |most, (low, high)| most.max(mean - low).max(high - mean));
            let margin = 4.0 * (sites + 8) as f64 * f64::EPSILON * (mean + reach + 2.0) + rounding;
            if reach > 1.0 + margin {
                return Ok(false);
            }
            close.extend((reach >= 1.0 - margin && sites > 1).then_some(variable));
        }
        for variable in close {
            let parts: Vec<&[usize]> = clusters.iter().map(|cluster| &cluster.sites[..]).collect();
            let (mean, tolerance) = (
                self.representative(&parts, variable, control)?.to_rational(),
                self.points.tolerance()[variable].to_rational(),
            );
            let within = |x: BigRational| {
                let gap = (x.numer() * mean.denom() - mean.numer() * x.denom()).abs();
                gap * tolerance.denom() <= tolerance.numer() * x.denom() * mean.denom()
            };
            control.poll()?;
            if !parts.into_iter().flatten().all(|&site| within(self.coordinate(site, variable).to_rational()))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Cluster {
    pub fn absorb(&mut self, mut other: Self) {
        self.weight += other.weight;
        for (variable, (mean, range)) in self.mean.iter_mut().zip(&mut self.range).enumerate() {
            *mean += (other.mean[variable] - *mean) * other.weight / self.weight;
            *range = (range.0.min(other.range[variable].0), range.1.max(other.range[variable].1));
        }
        if other.sites.len() > self.sites.len() {
            std::mem::swap(&mut self.sites, &mut other.sites);
        }
        self.sites.extend(other.sites);
    }
}

pub(super) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}
