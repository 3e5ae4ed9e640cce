//! Finds the next stage: tries each degree from several cores, and keeps what explains the points best.

use super::Limits;
use super::cores::{Cores, Start};
use super::grow::{Grown, Growth};
use super::judge::{CLEAR, Candidate, Judge};
use super::neighbours::Neighbours;
use super::noise::normalize;
use crate::discovery::fit::{Cloud, Table, Terms};
use crate::discovery::units::Unit;
use crate::runtime::{Control, Phase, Result};
use std::sync::Arc;

/// The most terms of a degree that is tried: with a greatest degree given, up to degree 4, and above that.
const MOST_TERMS: [usize; 3] = [1500, 500, 90];
/// Past this many terms only the first starts are tried, and a clear fit is not challenged.
const MANY_TERMS: usize = 130;
const HIGHEST_DEGREE: u32 = 8;

pub(super) struct Degrees<'a> {
    pub cloud: &'a Cloud,
    pub units: &'a [Unit],
    pub limits: &'a Limits,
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

impl Degrees<'_> {
    pub fn search(&self) -> Result<(Option<Grown>, Reach)> {
        let (cloud, control) = (self.cloud, self.control);
        let neighbours = Neighbours::of(cloud, control)?;
        let (mut best, mut reach) = (None::<Candidate>, Reach::default());
        let highest = self.limits.max_degree.unwrap_or(HIGHEST_DEGREE);
        for degree in 1..=highest {
            control.report(Phase::Discovery, degree as usize - 1, highest as usize)?;
            let clear = best.as_ref().filter(|best| best.grown.gap >= CLEAR);
            let most = match (clear, self.limits.max_degree) {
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
        let estimates = self.limits.proportions.is_none();
        let Self { dimension, least_kept, population, control, .. } = *self;
        Growth { terms, table, dimension, least_kept, population, estimates, challenges: false, control }
    }

    fn try_degree(
        &self,
        terms: &Arc<Terms>,
        neighbours: &Neighbours,
        holder: Option<&Candidate>,
    ) -> Result<Option<Candidate>> {
        use Start::{All, Central, Declumped, Dense, DenseDeclumped, Drawn, Graduated, Peeled};
        let (count, control) = (self.cloud.count(), self.control);
        let variances = self.limits.proportions.clone().unwrap_or_else(|| vec![1.0; self.units.len()]);
        let table = Table::new(terms, self.cloud, control)?;
        let growth = Growth { challenges: holder.is_some(), ..self.growth(terms, &table) };
        // The sample is in a random order, so its first points are enough to find a core in.
        let part = self.cloud.subset(0..count.min(200 + 30 * terms.len()), control)?;
        let part = Table::new(terms, &part, control)?;
        let cores = Cores::new(&part, &variances, self.least_kept as f64 / count as f64, control);

        let mut starts = vec![All, Dense, Declumped, Central, Graduated, DenseDeclumped, Peeled, Drawn];
        let clear = holder.filter(|holder| holder.grown.gap >= CLEAR);
        match clear {
            Some(holder) if 10 * holder.kept >= 9 * count => starts.clear(),
            Some(_) => starts.retain(|start| matches!(start, Dense | Graduated)),
            None if self.cleaned || terms.len() > MANY_TERMS => starts.truncate(2),
            None => {}
        }
        let judge = Judge {
            cloud: self.cloud,
            units: self.units,
            neighbours,
            least_noise: self.limits.least_noise,
            dimension: self.dimension,
            control,
        };
        let mut best = None::<Candidate>;
        let attempt = |best: &mut Option<Candidate>, mut weights: Vec<f64>| {
            weights.resize(count, 0.0);
            let new =
                growth.run(&weights, &variances)?.map(|grown| judge.candidate(grown)).transpose()?.flatten();
            if let Some(new) = new.filter(|new| best.as_ref().is_none_or(|best| new.beats(best))) {
                *best = Some(new);
            }
            Ok(())
        };
        if let Some(holder) = holder {
            attempt(&mut best, holder.grown.weights.clone())?;
        }
        // Where a relation need not be the only one, it can pass through a clump and leave no point out.
        let least_starts = if self.dimension > 2 && terms.len() <= MANY_TERMS { 3 } else { 1 };
        for (tried, start) in starts.into_iter().enumerate() {
            let is_complete = |best: &Candidate| best.grown.gap >= CLEAR && 100 * best.kept >= 97 * count;
            if tried >= least_starts && best.as_ref().is_some_and(is_complete) {
                break;
            }
            if let Some(weights) = cores.find(start, neighbours)? {
                attempt(&mut best, weights)?;
            }
        }
        // The closest of a few points understate the noise, and then shut the others out.
        if let Some(generous) = best.as_ref().filter(|_| count < 100).map(|best| best.grown.generous.clone())
        {
            attempt(&mut best, generous)?;
        }
        Ok(best)
    }

    /// Columns of like size most often share a unit and a noise, so that is taken unless the residuals object.
    fn settle(&self, grown: Grown) -> Result<Grown> {
        let scales = || self.units.iter().map(|unit| unit.scale);
        let (least, most) = (scales().fold(f64::MAX, f64::min), scales().fold(0.0, f64::max));
        let mut same: Vec<f64> = scales().map(|scale| (least / scale).powi(2)).collect();
        normalize(&mut same);
        let loss = grown.residuals.likelihood(&grown.stage.variances) - grown.residuals.likelihood(&same);
        if self.limits.proportions.is_some() || most > 30.0 * least || loss > 4.0 + same.len() as f64 {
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
