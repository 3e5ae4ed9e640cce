//! The noise of each column: of one size, or growing with the cloud's gauge.

use super::Cloud;
use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

/// The least noise that is told from none, in the columns' own units.
pub(crate) const RESOLUTION: f64 = 1e-12;
/// No column's variance is a smaller part of the greatest, or its exact values would rule a fit.
const LEAST_PART: f64 = 1e-6;

/// A coordinate's variance is `level² · (absolute + relative · gauge)`.
#[derive(Clone)]
pub(crate) struct Noise {
    pub absolute: Vec<f64>,
    pub relative: Vec<f64>,
    pub level: f64,
}

/// Each coordinate's standard deviation, up to a common level. One row serves where all points are alike.
pub(crate) struct Deviations(pub Matrix);

impl Deviations {
    pub fn are_uniform(&self) -> bool {
        self.0.rows() == 1
    }

    #[inline]
    pub fn at(&self, point: usize, variable: usize) -> f64 {
        self.0[(if self.are_uniform() { 0 } else { point }, variable)]
    }
}

impl Noise {
    /// In these proportions, scaled so that the greatest typical variance is 1.
    pub fn new(mut absolute: Vec<f64>, mut relative: Vec<f64>) -> Self {
        let greatest = absolute.iter().zip(&relative).map(|(a, r)| a + r).fold(f64::MIN_POSITIVE, f64::max);
        for (absolute, relative) in absolute.iter_mut().zip(&mut relative) {
            (*absolute, *relative) = ((*absolute / greatest).max(LEAST_PART), *relative / greatest);
        }
        Self { absolute, relative, level: 1.0 }
    }

    pub fn absolute(variances: Vec<f64>) -> Self {
        let relative = vec![0.0; variances.len()];
        Self::new(variances, relative)
    }

    /// A column's variance at a typical point, without the level.
    pub fn typical(&self, variable: usize) -> f64 {
        self.absolute[variable] + self.relative[variable]
    }

    /// A column's σ at a typical point.
    pub fn deviation(&self, variable: usize) -> f64 {
        self.level * self.typical(variable).sqrt()
    }

    pub fn is_relative(&self, variable: usize) -> bool {
        self.relative[variable] > self.absolute[variable]
    }

    pub fn deviations(&self, cloud: &Cloud, control: &Control) -> Result<Deviations> {
        let is_uniform = self.relative.iter().all(|&x| x == 0.0);
        let gauge = |i, k| if is_uniform { 0.0 } else { cloud.gauge(i, k) };
        let deviation = |i, k: usize| (self.absolute[k] + self.relative[k] * gauge(i, k)).sqrt();
        Matrix::from_fn(if is_uniform { 1 } else { cloud.count() }, cloud.dimension(), control, deviation)
            .map(Deviations)
    }
}
