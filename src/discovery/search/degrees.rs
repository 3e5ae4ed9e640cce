//! Finds the next stage: tries each degree from several cores, and keeps what explains the points best.

use super::Settings;
use super::cores::{Cores, Start};
use super::grow::{GAP, Grown, Growth};
use super::neighbours::{Neighbours, has_sites};
use super::noise::normalize;
use crate::discovery::fit::{Cloud, Jets, Table, Terms};
use crate::discovery::statistics::{log_choices, median};
use crate::discovery::units::Unit;
use crate::runtime::{Control, Phase, Result};
use std::sync::Arc;

/// The most terms of a degree that is tried: with a greatest degree given, up to degree 4, and above that.
const MOST_TERMS: [usize; 3] = [1500, 500, 90];
/// Past this many terms only the first starts are tried, and a clear fit is not challenged.
const MANY_TERMS: usize = 130;
const HIGHEST_DEGREE: u32 = 8;
/// A gap from which a fit is no rough stand-in for something else.
const CLEAR: f64 = 15.0;
/// The most bending of a real shape. Sheets that thread through noise have about 0.2.
const BENDING: f64 = 0.09;
/// Chance must be less likely than e to the minus this.
const EVIDENCE: f64 = 9.0;

pub(super) struct Degrees<'a> {
    pub cloud: &'a Cloud,
    pub units: &'a [Unit],
    pub settings: &'a Settings,
    pub dimension: usize,
    pub least_kept: usize,
    pub population: usize,
    /// Whether an earlier stage has set the outliers aside already.
    pub cleaned: bool,
    pub control: &'a Control,
}

/// How far a search went.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reach {
    pub degree: u32,
    /// Whether the next degree had too many terms for the points.
    pub too_few_points: bool,
}

struct Candidate {
    grown: Grown,
    /// The digits that one relation saves in writing the points down, in natural units.
    gain: f64,
    kept: usize,
}

impl Candidate {
    /// Products of a relation fit too, so a higher degree must explain more points, or explain them much better.
    fn beats(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|candidate| &candidate.grown.stage);
        if own.terms.degree > others.terms.degree {
            return self.gain - other.gain > (0.12 * other.gain).max(0.35 * other.kept as f64);
        }
        self.gain * (own.codimension as f64).sqrt() > other.gain * (others.codimension as f64).sqrt()
    }
}

impl Degrees<'_> {
    pub fn search(&self) -> Result<(Option<Grown>, Reach)> {
        let (cloud, control) = (self.cloud, self.control);
        let neighbours = Neighbours::of(cloud, control)?;
        let (mut best, mut reach) = (None::<Candidate>, Reach::default());
        let highest = self.settings.max_degree.unwrap_or(HIGHEST_DEGREE);
        for degree in 1..=highest {
            control.report(Phase::Discovery, degree as usize - 1, highest as usize)?;
            let clear = best.as_ref().filter(|best| best.grown.gap >= CLEAR);
            let most = match (clear, self.settings.max_degree) {
                (Some(best), _) if degree > best.grown.stage.terms.degree + 2 => break,
                (Some(_), _) => MANY_TERMS,
                (None, Some(_)) => MOST_TERMS[0],
                (None, None) => MOST_TERMS[if degree == 1 { 0 } else { 1 + usize::from(degree > 4) }],
            };
            // A column with three values is a root of a cubic, which says nothing.
            let ceiling = |k: usize| self.units[k].levels.map_or(u32::MAX, |levels| levels.max(2) as u32);
            let Some(terms) = Terms::new(cloud, degree, ceiling, most, control)? else { break };
            if terms.len() >= cloud.count() {
                reach.too_few_points = true;
                break;
            }
            reach.degree = degree;
            let challenger = self.try_degree(&Arc::new(terms), &neighbours, best.as_ref())?;
            if let Some(challenger) =
                challenger.filter(|new| best.as_ref().is_none_or(|best| new.beats(best)))
            {
                best = Some(challenger);
            }
        }
        Ok((best.map(|best| self.settle(best.grown)).transpose()?, reach))
    }

    fn growth<'b>(&'b self, terms: &'b Arc<Terms>, table: &'b Table<'b>) -> Growth<'b> {
        let estimates = self.settings.proportions.is_none();
        let Self { dimension, least_kept, population, control, .. } = *self;
        Growth { terms, table, dimension, least_kept, population, estimates, challenges: false, control }
    }

    fn try_degree(
        &self,
        terms: &Arc<Terms>,
        neighbours: &Neighbours,
        holder: Option<&Candidate>,
    ) -> Result<Option<Candidate>> {
        use Start::{All, Declumped, Dense, DenseDeclumped, Drawn, Graduated, Peeled};
        let (count, control) = (self.cloud.count(), self.control);
        let variances = self.settings.proportions.clone().unwrap_or_else(|| vec![1.0; self.units.len()]);
        let table = Table::new(terms, self.cloud, control)?;
        let growth = Growth { challenges: holder.is_some(), ..self.growth(terms, &table) };
        // The sample is in a random order, so its first points are enough to find a core in.
        let part = self.cloud.subset(0..count.min(200 + 30 * terms.len()), control)?;
        let part = Table::new(terms, &part, control)?;
        let cores = Cores::new(&part, &variances, self.least_kept as f64 / count as f64, control);

        let mut starts = vec![All, Dense, Graduated, Declumped, DenseDeclumped, Peeled, Drawn];
        let clear = holder.filter(|holder| holder.grown.gap >= CLEAR);
        match clear {
            Some(holder) if 10 * holder.kept >= 9 * count => starts.clear(),
            Some(_) => starts.truncate(3),
            None if self.cleaned || terms.len() > MANY_TERMS => starts.truncate(2),
            None => {}
        }
        let inherited = holder.map(|holder| Ok(Some(holder.grown.weights.clone())));
        let mut best = None::<Candidate>;
        for core in inherited.into_iter().chain(starts.into_iter().map(|start| cores.find(start, neighbours)))
        {
            let Some(mut weights) = core? else { continue };
            weights.resize(count, 0.0);
            let Some(grown) = growth.run(&weights, &variances)? else { continue };
            let Some(new) = self.judge(grown, neighbours)? else { continue };
            let complete = new.grown.gap >= CLEAR && 100 * new.kept >= 97 * count;
            if best.as_ref().is_none_or(|best| new.beats(best)) {
                best = Some(new);
            }
            if complete {
                break;
            }
        }
        Ok(best)
    }

    /// `None` for relations that chance explains, or that only thread through a few places.
    fn judge(&self, grown: Grown, neighbours: &Neighbours) -> Result<Option<Candidate>> {
        let (stage, kept) = (&grown.stage, grown.kept().count());
        // What a point beyond those that fix the relations says for them. On a grid, many fit by chance.
        let used = self.units.iter().zip(&stage.shares).filter(|pair| *pair.1 > 1e-3);
        let levels = used.map(|pair| pair.0.levels.unwrap_or(usize::MAX)).max().filter(|&levels| levels > 1);
        let odds = (0.5 * grown.gap).min(levels.unwrap_or(usize::MAX) as f64 / f64::from(stage.terms.degree));
        let spare = kept as f64 - grown.freedom;
        let evidence = spare * stage.codimension as f64 * odds.ln() - log_choices(self.cloud.count(), kept);
        let noise: Vec<f64> = stage.variances.iter().map(|variance| variance * stage.noise.powi(2)).collect();
        let flags: Vec<bool> = grown.weights.iter().map(|&weight| weight > 0.0).collect();
        let sites = grown.freedom.round() as usize + 2;
        let region = median(grown.kept().map(|i| neighbours.region[i])).sqrt();
        if grown.gap < GAP
            || region < grown.spread
            || spare < 1.5
            || evidence < EVIDENCE
            || !has_sites(self.cloud, &flags, &noise, sites)
            || self.bending(&grown)? > BENDING
        {
            return Ok(None);
        }
        let spread = grown.spread.max(self.settings.least_noise);
        let digits = grown.kept().map(|i| 0.5 * (neighbours.region[i] / (spread * spread)).ln_1p());
        Ok(Some(Candidate { gain: digits.sum::<f64>() * spare / kept as f64, kept, grown }))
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

    /// Columns of like size most often share a unit and a noise, so that is taken unless the residuals object.
    fn settle(&self, grown: Grown) -> Result<Grown> {
        let scales = || self.units.iter().map(|unit| unit.scale);
        let (least, most) = (scales().fold(f64::MAX, f64::min), scales().fold(0.0, f64::max));
        let mut same: Vec<f64> = scales().map(|scale| (least / scale).powi(2)).collect();
        normalize(&mut same);
        let loss = grown.residuals.likelihood(&grown.stage.variances) - grown.residuals.likelihood(&same);
        if self.settings.proportions.is_some() || most > 30.0 * least || loss > 4.0 + same.len() as f64 {
            return Ok(grown);
        }
        let terms = &grown.stage.terms;
        let table = Table::new(terms, self.cloud, self.control)?;
        let again = Growth { estimates: false, ..self.growth(terms, &table) }.run(&grown.weights, &same)?;
        let alike = |again: &Grown| {
            let shape = |stage: &super::Stage| (stage.relations.cols(), stage.codimension);
            shape(&again.stage) == shape(&grown.stage) && again.spread < 1.5 * grown.spread
        };
        Ok(again.filter(alike).unwrap_or(grown))
    }
}
