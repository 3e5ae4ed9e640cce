//! Finds the relations that most of a sample satisfies, one stage after another. Each stage cuts the dimension.

mod cores;
mod degrees;
mod grow;
mod judge;
mod neighbours;
mod noise;
mod stage;

pub(super) use degrees::Reach;
pub(super) use noise::normalize;
pub(super) use stage::Stage;

use super::fit::Cloud;
use super::units::Unit;
use crate::runtime::{Control, Result};
use degrees::Degrees;

pub(super) struct Limits {
    pub max_degree: Option<u32>,
    /// The most of the points that may be set aside.
    pub share: f64,
    /// The columns' variances in their own units, if they are known up to a factor.
    pub proportions: Option<Vec<f64>>,
    /// A fit closer than this is no better.
    pub least_noise: f64,
}

pub(super) struct Shape {
    pub units: Vec<Unit>,
    pub stages: Vec<Stage>,
    /// Each column's σ, in its own unit.
    pub noise: Vec<f64>,
    /// The sample's rows that every stage keeps.
    pub kept: Vec<usize>,
    pub reach: Reach,
}

impl Shape {
    /// `cloud` is a sample, in a random order, of `population` points.
    pub fn find(
        mut cloud: Cloud,
        units: Vec<Unit>,
        population: usize,
        limits: &Limits,
        control: &Control,
    ) -> Result<Self> {
        let (count, noise) = (cloud.count(), vec![0.0; units.len()]);
        let least_kept = count - (limits.share * count as f64) as usize;
        let mut shape =
            Self { units, stages: Vec::new(), noise, kept: (0..count).collect(), reach: Reach::default() };
        let mut solved = Vec::new();
        while shape.codimension() + 1 < shape.units.len() {
            let (units, dimension) = (&shape.units[..], shape.units.len() - shape.codimension());
            // What is left may be a grid of settings, through which polynomials can only thread.
            let is_setting = |&&k: &&usize| units[k].is_setting();
            if !shape.stages.is_empty() && cloud.free.iter().filter(is_setting).count() >= dimension {
                break;
            }
            let cleaned = 50 * cloud.count() < 49 * count;
            let degrees =
                Degrees { cloud: &cloud, units, limits, dimension, least_kept, population, cleaned, control };
            let grown;
            (grown, shape.reach) = degrees.search()?;
            // A trend in a part of the points, far rougher than the noise that they have shown, is no relation.
            let shown =
                shape.stages.iter().map(|stage| stage.noise).filter(|&noise| noise > 1e-9).reduce(f64::max);
            let is_trend = |grown: &grow::Grown| {
                10 * grown.kept().count() < 9 * cloud.count()
                    && shown.is_some_and(|shown| grown.stage.noise > 10.0 * shown)
            };
            let Some(grown) = grown.filter(|grown| !is_trend(grown)) else { break };
            shape.kept = grown.kept().map(|i| shape.kept[i]).collect();
            cloud = cloud.subset(grown.kept(), control)?;
            solved.extend(grown.stage.impose(&mut cloud, control)?);
            shape.stages.push(grown.stage);
        }
        shape.noise = (0..shape.units.len()).map(|k| shape.column_noise(k)).collect();
        // A column that was computed from noisy ones carries their noise, though its relation is exact.
        for (k, coefficients) in solved.into_iter().rev() {
            let parts = coefficients.iter().zip(&shape.noise).map(|(c, noise)| (c * noise).powi(2));
            let carried = parts.sum::<f64>().sqrt();
            if carried > 4.0 * shape.noise[k] && limits.proportions.is_none() {
                shape.noise[k] = carried;
            }
        }
        Ok(shape)
    }

    /// By the stages that depend on the column, or failing those by all.
    fn column_noise(&self, k: usize) -> f64 {
        let greatest = |least_share: f64| {
            let stages =
                self.stages.iter().filter(|stage| stage.shares[k] * stage.shares.len() as f64 >= least_share);
            stages.map(|stage| stage.noise * stage.variances[k].sqrt()).reduce(f64::max)
        };
        greatest(0.05).or_else(|| greatest(0.0)).unwrap_or(0.0)
    }

    /// Moves points onto the shape by Newton's method. `visit` sees them before each step of the last round.
    pub fn project(
        &self,
        cloud: &mut Cloud,
        rounds: usize,
        control: &Control,
        mut visit: impl FnMut(&Stage, &Cloud) -> Result<()>,
    ) -> Result<()> {
        for round in 1..=rounds {
            cloud.jacobians = None;
            for (number, stage) in (1..).zip(&self.stages) {
                if round == rounds {
                    visit(stage, cloud)?;
                }
                if number < self.stages.len() {
                    stage.move_onto(cloud, control)?;
                } else {
                    cloud.descend(&stage.jets(cloud, control)?, &mut stage.foot(), control)?;
                }
            }
        }
        Ok(())
    }

    pub fn codimension(&self) -> usize {
        self.stages.iter().map(|stage| stage.codimension).sum()
    }

    /// The degree of each generator, ascending.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees: Vec<u32> = self
            .stages
            .iter()
            .flat_map(|stage| std::iter::repeat_n(stage.terms.degree, stage.relations.cols()))
            .collect();
        degrees.sort_unstable();
        degrees
    }
}
