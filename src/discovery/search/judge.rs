//! Whether grown relations are real, and which of two explain the points better.

use super::grow::{GAP, Grown};
use super::neighbours::{Neighbours, has_sites};
use crate::discovery::fit::{Cloud, Jets};
use crate::discovery::statistics::{log_choices, median, quantile};
use crate::discovery::units::Unit;
use crate::runtime::{Control, Result};

/// A gap from which a fit is no rough stand-in for something else.
pub(super) const CLEAR: f64 = 15.0;
/// Chance must be less likely than e to the minus this.
const EVIDENCE: f64 = 9.0;
/// The most points just outside the gate, for each inside. A slice through a cloud has no edge.
const FRINGE: f64 = 0.18;
/// The most that the noise may be, beside the kept points' spread in the same columns.
const THICKNESS: f64 = 0.33;
/// The most bending of a real shape. Sheets that thread through noise have about 0.2.
const BENDING: f64 = 0.09;

pub(super) struct Candidate {
    pub grown: Grown,
    pub kept: usize,
    /// The digits that one relation saves in writing the points down, in natural units.
    gain: f64,
    /// The digits that it takes to say which points are kept.
    naming: f64,
}

impl Candidate {
    pub fn beats(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|candidate| &candidate.grown.stage);
        if own.terms.degree > others.terms.degree {
            // Products of a relation fit too, so it must explain more points, or explain them much better.
            let gain = self.gain * (own.codimension as f64 / others.codimension as f64).min(1.0);
            let keeps = other.grown.gap < CLEAR || 20 * self.kept >= 17 * other.kept;
            return keeps && gain - other.gain > (0.14 * other.gain).max(0.3 * other.kept as f64);
        }
        // All but one of several relations also pass through a clump, and so explain a little more.
        let bonus = 1.3f64.powi(own.relations.cols().cmp(&others.relations.cols()) as i32);
        let naming = |candidate: &Self| {
            if own.relations.cols() == others.relations.cols() { candidate.naming } else { 0.0 }
        };
        bonus * self.gain * own.codimension as f64 - naming(self)
            > other.gain * others.codimension as f64 - naming(other)
    }
}

pub(super) struct Judge<'a> {
    pub cloud: &'a Cloud,
    pub units: &'a [Unit],
    pub neighbours: &'a Neighbours,
    /// A fit closer than this is no better.
    pub least_noise: f64,
    /// The dimension of what the points are known to lie on.
    pub dimension: usize,
    pub control: &'a Control,
}

impl Judge<'_> {
    /// `None` for relations that chance explains, or that only thread through the points.
    pub fn candidate(&self, grown: Grown) -> Result<Option<Candidate>> {
        let (kept, regions) = (grown.kept().count(), grown.kept().map(|i| self.neighbours.region[i]));
        let (spare, naming) = (kept as f64 - grown.freedom, log_choices(self.cloud.count(), kept));
        let noise: Vec<f64> = grown.stage.variances.iter().map(|v| v * grown.stage.noise.powi(2)).collect();
        let evidence = spare * grown.stage.codimension as f64 * self.odds(&grown).ln() - naming;
        let is_real = grown.gap >= GAP
            && spare >= 1.5
            && (grown.fringe as f64) < FRINGE * kept as f64 + 2.0
            && evidence >= EVIDENCE
            && median(regions.clone()).sqrt() >= grown.spread
            && self.thickness(&grown, &noise) <= THICKNESS
            && self.has_sites(&grown, noise)
            && self.bending(&grown)? <= BENDING;
        // A point of a clump as tight as the noise is placed no better by a relation.
        let variance = (2.0 * grown.spread.max(self.least_noise)).powi(2);
        let digits: f64 = regions.map(|region| 0.5 * (region / variance).ln_1p()).sum();
        Ok(is_real.then_some(Candidate { gain: digits * spare / kept as f64, naming, kept, grown }))
    }

    fn has_sites(&self, grown: &Grown, mut noise: Vec<f64>) -> bool {
        // If settings fix the point on the shape, then points with the same settings are at one site.
        let is_setting = |k: usize| self.units[k].is_setting();
        let fixed = self.cloud.free.iter().filter(|&&k| is_setting(k)).count() + grown.stage.codimension;
        if fixed > self.dimension && 10 * grown.kept().count() < 9 * self.cloud.count() {
            // The relations pick some nodes of a grid.
            return false;
        }
        if fixed >= self.dimension {
            (0..noise.len()).filter(|&k| !is_setting(k)).for_each(|k| noise[k] = f64::INFINITY);
        }
        has_sites(self.cloud, grown.kept(), &noise, grown.freedom.round() as usize + 2)
    }

    /// The odds against a spare point's fitting by chance. On a grid they are poor, however exact the fit.
    fn odds(&self, grown: &Grown) -> f64 {
        let used = || self.units.iter().zip(&grown.stage.shares).filter(|pair| *pair.1 > 1e-3);
        let on_settings: f64 = used().filter(|pair| pair.0.is_setting()).map(|pair| pair.1).sum();
        if on_settings > 0.9 && 10 * grown.kept().count() < 9 * self.cloud.count() {
            // The commonest values of a few settings hold most of the points.
            return 1.0;
        }
        let on_grid: f64 = used().filter(|pair| pair.0.levels.is_some()).map(|pair| pair.1).sum();
        let levels =
            used().filter_map(|pair| pair.0.levels).max().filter(|&levels| on_grid > 0.9 && levels > 1);
        (0.5 * grown.gap).min(levels.unwrap_or(usize::MAX) as f64 / f64::from(grown.stage.terms.degree))
    }

    /// The noise over the kept points' own spread. A far clump stretches a column's unit, and a cloud then looks thin.
    fn thickness(&self, grown: &Grown, noise: &[f64]) -> f64 {
        let part = |&k: &usize| {
            let column = || grown.kept().take(200).map(|i| self.cloud.coordinates[(i, k)]);
            let middle = median(column());
            // For Gauss's bell this quantile is 0.88 σ, and a clump of a third stays above it.
            let spread = quantile(column().map(|x| (x - middle).abs()), 0.62) / 0.88;
            grown.stage.shares[k] * noise[k] / spread.max(1e-9).powi(2)
        };
        let ordinary = |k: &&usize| !self.units[**k].is_squeezed && self.units[**k].levels.is_none();
        self.cloud.free.iter().filter(ordinary).map(part).sum::<f64>().sqrt()
    }

    /// The share of a typical point's distance that a Newton step leaves: about the noise over the shape's radius
    /// of curvature. It is large where several sheets thread through one thick band.
    fn bending(&self, grown: &Grown) -> Result<f64> {
        let (stage, control) = (&grown.stage, self.control);
        if stage.terms.degree == 1 || stage.noise < 1e-6 {
            return Ok(0.0);
        }
        let (mut cloud, mut foot) = (self.cloud.subset(grown.kept().take(150), control)?, stage.foot());
        let before = stage.jets(&cloud, control)?;
        cloud.descend(&before, &mut foot, control)?;
        let after = stage.jets(&cloud, control)?;
        let size =
            |jets: &Jets, i: usize| (0..jets.values.cols()).map(|j| jets.values[(i, j)].powi(2)).sum::<f64>();
        // Several relations need not have a common zero, by the error of their fit.
        let allowed = if stage.relations.cols() > stage.codimension {
            grown.freedom / grown.kept().count() as f64
        } else {
            0.0
        };
        let left = median((0..cloud.count()).map(|i| size(&after, i) / (size(&before, i) + 1e-200)));
        Ok((left - 4.0 * allowed).max(0.0).sqrt())
    }
}
