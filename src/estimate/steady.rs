//! Columns that are one value, but for noise.
//!
//! The score cannot find these. In its own unit such a column looks like any free variable, and only what is known
//! of the other columns, or of the tolerance, can show that its spread is noise.

use crate::model::statistics::{median, quantile, squared_cutoff};
use crate::model::{Cloud, Noise, Stage, Steady, Unit, Variety};

/// A steady column's σ is at most this part of the widest column.
const NARROW: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grounds {
    /// Every point has the one value.
    Constant,
    /// Its spread is the noise that the caller gave or that a relation shows, or its strays show its true scale.
    Shown,
    /// Most points have the one value. That is a relation if the others break another relation too.
    Common,
    /// It only looks steady.
    Assumed,
}

pub(super) struct Columns<'a> {
    pub cloud: &'a Cloud,
    pub units: &'a [Unit],
    pub least_share: f64,
    pub population: usize,
}

impl Columns<'_> {
    pub fn constants(&self) -> Vec<Steady> {
        let constant = |column: usize| {
            let values = self.cloud.coordinates.column(column);
            values.iter().all(|x| *x == values[0]).then_some(Steady {
                column,
                value: values[0],
                deviation: 0.0,
                reach: 0.0,
            })
        };
        (0..self.units.len()).filter_map(constant).collect()
    }

    /// The columns that most points are within twice the `tolerance` of one value in.
    pub fn within(&self, tolerance: impl Fn(usize, usize) -> f64) -> Vec<(Steady, Grounds)> {
        let steady = |column: usize| {
            let (core, values) = (self.core(column), self.cloud.coordinates.column(column));
            let near = || {
                (0..values.len()).filter(|&i| (values[i] - core.value).abs() <= 2.0 * tolerance(i, column))
            };
            let reach = near().map(|i| (values[i] - core.value).abs()).fold(0.0, f64::max);
            (near().count() as f64 >= self.least_share * values.len() as f64)
                .then_some((Steady { reach, ..core }, Grounds::Shown))
        };
        (0..self.units.len()).filter_map(steady).collect()
    }

    /// The bell or the single value that holds most of a column.
    fn core(&self, column: usize) -> Steady {
        let (values, step) = (self.cloud.coordinates.column(column), self.units[column].step);
        let mut value = median(values.iter().copied());
        let mut deviation = median(values.iter().map(|x| (x - value).abs())) / 0.6745;
        let has_neighbour = |side: f64| values.iter().any(|x| (x - value - side * step).abs() < 0.1 * step);
        if deviation == 0.0 && has_neighbour(1.0) && has_neighbour(-1.0) {
            deviation = 0.5 * step;
        }
        for _ in 0..3 * usize::from(deviation > 0.0) {
            let near: Vec<f64> =
                values.iter().copied().filter(|x| (x - value).abs() <= 3.5 * deviation).collect();
            value = near.iter().sum::<f64>() / near.len() as f64;
            deviation = (near.iter().map(|x| (x - value).powi(2)).sum::<f64>() / near.len() as f64)
                .sqrt()
                .max(1e-3 * deviation);
        }
        Steady {
            column,
            value,
            deviation,
            reach: deviation * squared_cutoff(1, self.population, values.len() as f64).sqrt(),
        }
    }

    /// `found` is what a search gave with these columns left free, and may show the noise. `proportions` are the caller's.
    pub fn suspects(
        &self,
        found: &Variety,
        shows_noise: bool,
        proportions: Option<&Noise>,
    ) -> Vec<(Steady, Grounds)> {
        let cores: Vec<Steady> = (0..self.units.len()).map(|k| self.core(k)).collect();
        // Columns compare in the caller's proportions, or else in the input's own units.
        let unit = |k: usize| proportions.map_or(self.units[k].scale, |given| 1.0 / given.deviation(k));
        let Some(widest) = cores
            .iter()
            .max_by(|a, b| (a.deviation * unit(a.column)).total_cmp(&(b.deviation * unit(b.column))))
        else {
            return Vec::new();
        };
        let (wide, k) = (widest.deviation * unit(widest.column), widest.column);
        let ranges_widely =
            widest.deviation * self.units[k].scale >= 0.1 * self.units[k].origin.to_f64().abs();
        // Its changes matter to a relation, by more than that relation's noise.
        let is_involved = |core: &Steady| {
            let matters = |stage: &Stage| {
                stage.shares[core.column] * core.deviation.powi(2)
                    > stage.noise.deviation(core.column).powi(2)
            };
            found.stages.iter().any(matters)
        };
        let noise = found.noise(&[]);
        let noises: Vec<f64> = cores
            .iter()
            .filter(|core| is_involved(core))
            .map(|core| noise.deviation(core.column) * unit(core.column))
            .collect();
        let grounds = |core: &Steady| {
            let (values, own) = (self.cloud.coordinates.column(core.column), &self.units[core.column]);
            let offsets = || values.iter().map(|x| x - core.value);
            let strays: Vec<f64> = offsets().filter(|x| x.abs() > core.reach).collect();
            let spread = core.deviation * unit(core.column);
            if spread >= NARROW * wide
                || is_involved(core)
                || (strays.len() as f64) > (1.0 - self.least_share) * values.len() as f64
            {
                return None;
            }
            let is_like = |a: f64, b: f64, most: f64| a < most * b && b < most * a;
            let like_noise =
                shows_noise && !noises.is_empty() && noises.iter().all(|&noise| is_like(spread, noise, 2.5));
            let far = strays.iter().filter(|x| x.abs() > 3.0 * core.reach).count();
            let straddle = strays.iter().any(|&x| x > 0.0) && strays.iter().any(|&x| x < 0.0);
            let mut sorted = strays.clone();
            sorted.sort_unstable_by(f64::total_cmp);
            let fifths = sorted
                .windows(1 + sorted.len().div_ceil(5).max(3))
                .map(|part| part[part.len() - 1] - part[0]);
            let has_clumps = fifths.fold(f64::MAX, f64::min) < 5.0 * core.deviation;
            let scattered = straddle
                && !has_clumps
                && 3 * far >= 2 * strays.len()
                && own.levels.is_none_or(|levels| 2 * levels > strays.len())
                && is_like(median(strays.iter().map(|x| x.abs())) * unit(core.column), wide, 10.0);
            let sizes = |share: f64| quantile(offsets().map(f64::abs).filter(|&x| x <= core.reach), share);
            let is_tiny = core.deviation * own.scale <= 0.01 * own.origin.to_f64().abs()
                && (30.0..1e4).contains(&(wide / spread));
            match core.deviation {
                _ if like_noise || scattered || (proportions.is_some() && 30.0 * spread < wide) => {
                    Some(Grounds::Shown)
                }
                0.0 if strays.is_empty() => Some(Grounds::Constant),
                0.0 => own
                    .levels
                    .is_none_or(|levels| 2 * levels > strays.len().max(4))
                    .then_some(Grounds::Common),
                _ => (is_tiny && ranges_widely && sizes(0.95) > 2.3 * sizes(0.5)).then_some(Grounds::Assumed),
            }
        };
        cores.iter().filter_map(|core| Some((*core, grounds(core)?))).collect()
    }
}
