//! Each column's noise, from residuals: a relation's value has the variance Σ σₖ²·(∂ₖg)².

use crate::discovery::fit::Jets;

/// The most residuals that an estimate uses.
const MOST: usize = 4000;
/// The pull of a column's log-variance towards the others', in residuals. It settles what the data leave open.
const PRIOR: f64 = 1.5;

/// Residuals are weighed as Student's t with this freedom, so that a wild one cannot set a column's noise.
const FREEDOM: f64 = 6.0;

/// What a squared residual counts for, in variances.
fn tamed(square: f64) -> f64 {
    (FREEDOM + 1.0) * square / (FREEDOM + square)
}

pub(super) struct Residuals {
    dimension: usize,
    /// For each residual, its (∂ₖg)², and then its square.
    rows: Vec<f64>,
}

impl Residuals {
    /// `points` gives each kept point, the factor that undoes its own pull on the fit, and the fit's doubt there.
    pub fn new(jets: &Jets, points: impl Iterator<Item = (usize, f64, f64)>, variances: &[f64]) -> Self {
        let (dimension, count, total) = (variances.len(), jets.values.cols(), variances.iter().sum::<f64>());
        let mut rows = Vec::new();
        for (i, factor, doubt) in points.take((MOST / count).max(30)) {
            for j in 0..count {
                rows.extend((0..dimension).map(|k| jets.slope(i, j, k).powi(2) + doubt / total + 1e-100));
                rows.push((factor * jets.values[(i, j)]).powi(2) + 1e-200);
            }
        }
        Self { dimension, rows }
    }

    /// Each residual's slopes, square and expected square.
    fn under<'a>(&'a self, variances: &'a [f64]) -> impl Iterator<Item = (&'a [f64], f64, f64)> {
        self.rows.chunks_exact(self.dimension + 1).map(move |row| {
            let expected = row.iter().zip(variances).map(|(slope, variance)| slope * variance).sum();
            (&row[..self.dimension], row[self.dimension], expected)
        })
    }

    fn count(&self) -> f64 {
        (self.rows.len() / (self.dimension + 1)) as f64
    }

    /// The common factor on `variances` that fits best.
    fn level(&self, variances: &[f64]) -> f64 {
        let ratios: Vec<f64> = self.under(variances).map(|(_, square, expected)| square / expected).collect();
        let mean =
            |seen: &dyn Fn(f64) -> f64| ratios.iter().map(|&ratio| seen(ratio)).sum::<f64>() / self.count();
        (0..2).fold(mean(&|ratio| ratio), |level, _| level * mean(&|ratio| tamed(ratio / level)))
    }

    /// The log-likelihood of these proportions, up to a constant.
    pub fn likelihood(&self, variances: &[f64]) -> f64 {
        let level = self.level(variances);
        let cost = |(_, square, expected): (_, f64, f64)| {
            (level * expected).ln() + (FREEDOM + 1.0) * (square / (level * expected * FREEDOM)).ln_1p()
        };
        -0.5 * self.under(variances).map(cost).sum::<f64>()
    }

    /// The part of the residuals' variance that each column causes.
    pub fn shares(&self, variances: &[f64]) -> Vec<f64> {
        let mut parts = vec![0.0; self.dimension];
        for (slopes, ..) in self.under(variances) {
            parts
                .iter_mut()
                .zip(slopes)
                .zip(variances)
                .for_each(|((part, slope), variance)| *part += slope * variance);
        }
        let total: f64 = parts.iter().sum();
        parts.iter().map(|part| part / total).collect()
    }

    /// The variance across the relations: the factor that turns these proportions into plain distances.
    pub fn across(&self, variances: &[f64]) -> f64 {
        let ratios = self.under(variances).map(|(slopes, _, expected)| expected / slopes.iter().sum::<f64>());
        ratios.sum::<f64>() / self.count()
    }

    /// Moves the proportions towards the likeliest. The greatest stays 1.
    pub fn improve(&self, variances: &mut [f64]) {
        for _ in 0..4 {
            let (level, mut sums) = (self.level(variances), vec![(0.0, 0.0); self.dimension]);
            for (slopes, square, expected) in self.under(variances) {
                let (inverse, seen) = (1.0 / expected, tamed(square / (level * expected)));
                for (sums, slope) in sums.iter_mut().zip(slopes) {
                    *sums = (sums.0 + slope * inverse * seen, sums.1 + slope * inverse);
                }
            }
            let centre = variances.iter().map(|variance| variance.ln()).sum::<f64>() / self.dimension as f64;
            for (variance, (seen, expected)) in variances.iter_mut().zip(sums) {
                let pull = PRIOR * (centre - variance.ln());
                *variance *= (*variance * seen + PRIOR + pull.max(0.0))
                    / (*variance * expected + PRIOR - pull.min(0.0));
            }
            normalize(variances);
        }
    }
}

/// Scales proportions so that the greatest is 1, and none is negligible.
pub(crate) fn normalize(variances: &mut [f64]) {
    let greatest = variances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    variances.iter_mut().for_each(|variance| *variance = (*variance / greatest).max(1e-6));
}
