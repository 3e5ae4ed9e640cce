//! Relations of one degree that were found together, with the rule that tells their points from outliers.

use super::{Cloud, Feet, Foot, Jets, Noise, RESOLUTION, Table, Terms, Unit};
use crate::linear::dense::{Matrix, add_multiple};
use crate::runtime::{Control, Result};
use std::sync::{Arc, OnceLock};

pub(crate) struct Stage {
    pub terms: Arc<Terms>,
    /// One to a column.
    pub relations: Matrix,
    /// The sum of these polynomials' squares is the variance of the fit's own error, in units of the noise's.
    pub errors: Matrix,
    /// By how much the relations cut the dimension.
    pub codimension: usize,
    pub noise: Noise,
    /// The part of the residuals that each column causes.
    pub shares: Vec<f64>,
    pub gate: Gate,
    /// The variables that linear relations eliminate. Later stages rely on the first choice, whatever a new fit prefers.
    pub eliminated: OnceLock<Vec<usize>>,
}

/// Which points belong to a stage.
#[derive(Clone, Copy, Default)]
pub(crate) struct Gate {
    /// The greatest distance, in σ.
    pub cutoff: f64,
    /// The greatest leverage. Beyond it the other points say so little about the shape that a stray is as likely to
    /// be near it as a true point.
    pub leverage: f64,
}

/// A variable that a linear relation gives: it is minus the sum of the others times these, and of the last entry.
pub(super) type Solved = (usize, Vec<f64>);

impl Stage {
    pub fn jets(&self, cloud: &Cloud, control: &Control) -> Result<Jets> {
        Jets::new(&Table::new(&self.terms, cloud, control)?, &self.relations, control)
    }

    /// Whether the noise is no more than the rounding of the input's last digits.
    pub fn is_rounding(&self, units: &[Unit]) -> bool {
        let part = |k: usize| (units[k].digit[1].max(units[k].step) / self.noise.deviation(k)).powi(2) / 12.0;
        // A column whose rounding would leave more than there is holds settings, and was not rounded.
        let parts = (0..units.len()).map(|k| self.shares[k] * part(k)).filter(|&part| part <= 2.0);
        // One column accounts for one of the directions across the shape at most.
        let parts = parts.map(|part| part.min(1.0 / self.codimension as f64));
        self.noise.level <= 10.0 * RESOLUTION || parts.sum::<f64>() > 0.7
    }

    pub fn feet(&self, cloud: &Cloud, control: &Control) -> Result<Feet> {
        let deviations = self.noise.deviations(cloud, control)?;
        let steps = if self.terms.degree == 1 { 1 } else { 3 };
        cloud.feet(|at| self.jets(at, control), &mut Foot::new(&deviations, self.codimension), steps, control)
    }

    /// For each point: its distance in σ, which allows for the fit's own error there; and its leverage.
    pub fn measure(&self, cloud: &Cloud, control: &Control) -> Result<Vec<(f64, f64)>> {
        let (table, deviations) =
            (Table::new(&self.terms, cloud, control)?, self.noise.deviations(cloud, control)?);
        let (jets, doubts) =
            (Jets::new(&table, &self.relations, control)?, table.squares(&self.errors, control)?);
        let (steepness, mut foot) =
            (jets.steepness(&deviations, 1.0), Foot::new(&deviations, self.codimension));
        let measure = |i: usize| {
            control.poll_at(16 * i + 15)?;
            Ok((foot.find(&jets, i, doubts[i]).sqrt() / self.noise.level, doubts[i] / steepness.blunted[i]))
        };
        (0..cloud.count()).map(measure).collect()
    }

    /// Each point's distance in units of the cutoff, or infinity if its leverage is too high.
    pub fn remoteness(&self, cloud: &Cloud, control: &Control) -> Result<Vec<f64>> {
        let Gate { cutoff, leverage } = self.gate;
        let gated =
            |(distance, own): (f64, f64)| if own <= leverage { distance / cutoff } else { f64::INFINITY };
        Ok(self.measure(cloud, control)?.into_iter().map(gated).collect())
    }

    /// Puts the points on the relations, where later stages then keep them. Linear relations eliminate variables
    /// instead, which saves terms, and those are returned.
    pub fn impose(&self, cloud: &mut Cloud, control: &Control) -> Result<Vec<Solved>> {
        if self.terms.degree > 1 || cloud.jacobians.is_some() {
            *cloud = self.feet(cloud, control)?.cloud;
            cloud.slack = cloud.slack.max(self.noise.level.powi(2));
            let (jets, deviations) = (self.jets(cloud, control)?, self.noise.deviations(cloud, control)?);
            return cloud.confine(&jets, &deviations, self.codimension, control).map(|()| Vec::new());
        }
        let n = cloud.dimension();
        let row = |j: usize| {
            let mut row = vec![0.0; n + 1];
            for (term, &coefficient) in self.terms.monomials.terms().zip(self.relations.column(j)) {
                row[term.factors().next().map_or(n, |factor| factor.0)] = coefficient;
            }
            (0, row)
        };
        let mut rows: Vec<Solved> = (0..self.relations.cols()).map(row).collect();
        for j in 0..rows.len() {
            let row = std::mem::take(&mut rows[j].1);
            let steepest = || cloud.free.iter().max_by(|&&a, &&b| row[a].abs().total_cmp(&row[b].abs()));
            let steepest = self.eliminated.get().map_or_else(steepest, |chosen| chosen.get(j));
            let pivot = *steepest.expect("there are fewer linear relations than variables");
            let row: Vec<f64> = row.iter().map(|x| x / row[pivot]).collect();
            for (_, other) in rows.iter_mut().filter(|other| !other.1.is_empty()) {
                let multiple = other[pivot];
                add_multiple(other, -multiple, &row);
            }
            cloud.free.retain(|&k| k != pivot);
            rows[j] = (pivot, row);
        }
        self.eliminated.get_or_init(|| rows.iter().map(|row| row.0).collect());
        Ok(rows)
    }
}
