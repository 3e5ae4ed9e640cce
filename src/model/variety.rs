//! A whole shape: the columns that are steady on it, and the stages that cut its dimension one after another.

use super::stage::Solved;
use super::{Cloud, Noise, RESOLUTION, Stage, Unit};
use crate::algebra::Points;
use crate::runtime::{Control, Result};

/// A column that is one value, but for noise. All is in the column's own unit.
#[derive(Clone, Copy)]
pub(crate) struct Steady {
    pub column: usize,
    pub value: f64,
    /// 0 where the kept points have just one value.
    pub deviation: f64,
    /// The farthest that a kept point is from it.
    pub reach: f64,
}

pub(crate) struct Variety {
    pub units: Vec<Unit>,
    pub steady: Vec<Steady>,
    pub stages: Vec<Stage>,
}

impl Steady {
    pub fn remoteness(&self, coordinate: f64) -> f64 {
        (coordinate - self.value).abs() / self.reach.max(f64::MIN_POSITIVE)
    }
}

impl Variety {
    pub fn codimension(&self) -> usize {
        self.steady.len() + self.stages.iter().map(|stage| stage.codimension).sum::<usize>()
    }

    pub fn dimension(&self) -> usize {
        self.units.len() - self.codimension()
    }

    /// The degree of each generator, ascending.
    pub fn degrees(&self) -> Vec<u32> {
        let each = |stage: &Stage| std::iter::repeat_n(stage.terms.degree, stage.relations.cols());
        let mut degrees: Vec<u32> =
            self.steady.iter().map(|_| 1).chain(self.stages.iter().flat_map(each)).collect();
        degrees.sort_unstable();
        degrees
    }

    /// Whether it is a circle or a sphere in the columns that are not steady.
    pub fn is_round(&self) -> bool {
        matches!(&self.stages[..], [only] if only.terms.span.is_some())
    }

    /// The columns that are not steady.
    pub fn varying(&self) -> Vec<usize> {
        (0..self.units.len()).filter(|&k| self.steady.iter().all(|steady| steady.column != k)).collect()
    }

    /// Some of the points, as the first stage sees them.
    pub fn cloud(&self, points: &Points, rows: &[usize], control: &Control) -> Result<Cloud> {
        let is_relative = |stage: &Stage| stage.noise.relative.iter().any(|&x| x > 0.0);
        let gauged = self.stages.is_empty() || self.stages.iter().any(is_relative);
        let mut cloud = (if gauged { Cloud::gauged } else { Cloud::of })(points, rows, &self.units, control)?;
        cloud.free = self.varying();
        Ok(cloud)
    }

    /// Shows each stage the points as the earlier ones leave them.
    pub fn walk(
        &self,
        cloud: &mut Cloud,
        control: &Control,
        mut visit: impl FnMut(&Stage, &Cloud) -> Result<()>,
    ) -> Result<()> {
        for (number, stage) in (1..).zip(&self.stages) {
            visit(stage, cloud)?;
            if number < self.stages.len() {
                stage.impose(cloud, control)?;
            }
        }
        Ok(())
    }

    /// Each point's distance in units of the cutoff for outliers.
    pub fn remoteness(&self, mut cloud: Cloud, control: &Control) -> Result<Vec<f64>> {
        let off = |i: usize, steady: &Steady| steady.remoteness(cloud.coordinates[(i, steady.column)]);
        let farthest = |i: usize| {
            self.steady
                .iter()
                .map(|steady| off(i, steady))
                .fold(if cloud.is_clipped(i) { f64::INFINITY } else { 0.0 }, f64::max)
        };
        let mut all: Vec<f64> = (0..cloud.count()).map(farthest).collect();
        self.walk(&mut cloud, control, |stage, cloud| {
            all.iter_mut()
                .zip(stage.remoteness(cloud, control)?)
                .for_each(|(most, own)| *most = own.max(*most));
            Ok(())
        })?;
        Ok(all)
    }

    /// Imposes all the stages anew. Each round brings the points nearer to where they meet.
    pub fn confine(&self, cloud: &mut Cloud, rounds: usize, control: &Control) -> Result<Vec<Solved>> {
        let mut solved = Vec::new();
        for _ in 0..rounds {
            (cloud.free, cloud.jacobians) = (self.varying(), None);
            solved.clear();
            for stage in &self.stages {
                solved.extend(stage.impose(cloud, control)?);
            }
        }
        Ok(solved)
    }

    /// Moves points onto the shape, in every column.
    pub fn project(&self, cloud: &mut Cloud, rounds: usize, control: &Control) -> Result<()> {
        let solved = self.confine(cloud, rounds, control)?;
        (cloud.free, cloud.jacobians) = (self.varying(), None);
        self.steady.iter().for_each(|steady| cloud.coordinates.column_mut(steady.column).fill(steady.value));
        let n = cloud.dimension();
        for (k, row) in solved.iter().rev() {
            for i in 0..cloud.count() {
                let value = row[n] + (0..n).map(|l| row[l] * cloud.coordinates[(i, l)]).sum::<f64>();
                cloud.coordinates[(i, *k)] -= value;
            }
            control.poll()?;
        }
        Ok(())
    }

    /// Each column's noise, by the stages that depend on it, or failing those by all. The level is 1.
    pub fn noise(&self, solved: &[Solved]) -> Noise {
        let n = self.units.len();
        let mut noise = Noise { absolute: vec![RESOLUTION.powi(2); n], relative: vec![0.0; n], level: 1.0 };
        for k in 0..n {
            let roughest = |least_share: f64| {
                let stages = self.stages.iter().filter(|stage| stage.shares[k] * n as f64 >= least_share);
                stages.map(|stage| &stage.noise).max_by(|a, b| a.deviation(k).total_cmp(&b.deviation(k)))
            };
            if let Some(own) = roughest(0.05).or_else(|| roughest(0.0)) {
                [noise.absolute[k], noise.relative[k]] =
                    [own.absolute[k], own.relative[k]].map(|x| x * own.level.powi(2));
            }
        }
        for steady in &self.steady {
            noise.absolute[steady.column] = steady.deviation.max(RESOLUTION).powi(2);
            noise.relative[steady.column] = 0.0;
        }
        // A column that was computed from noisy ones carries their noise, though its relation is exact.
        for (k, row) in solved.iter().rev() {
            let carried: f64 = (0..n).filter(|l| l != k).map(|l| row[l].powi(2) * noise.typical(l)).sum();
            if carried > 16.0 * noise.typical(*k) && self.stages.len() > 1 {
                (noise.absolute[*k], noise.relative[*k]) = (carried, 0.0);
            }
        }
        noise
    }
}
