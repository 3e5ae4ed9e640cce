//! Each column's noise, from residuals: a relation's value has the variance Σ σₖ²·(∂ₖg)².

use super::mixture::Law;
use crate::linear::dense::dot;
use crate::model::{Cloud, Jets, Noise, Unit};

/// The most residuals that an estimate uses.
const MOST: usize = 4000;
/// The pull of a column's log-variance towards the others', in residuals. It settles what the data leave open.
const PRIOR: f64 = 1.5;

pub(super) struct Residuals {
    dimension: usize,
    /// For each residual: its (∂ₖg)², those times their gauges, and its square.
    rows: Vec<f64>,
    /// The part of their variance that each column causes.
    pub shares: Vec<f64>,
}

pub(super) struct Kind {
    pub noise: Noise,
    pub is_estimated: bool,
    /// The length of its description.
    pub price: f64,
}

/// What a squared residual counts for, in variances. A wild one cannot set a column's noise.
fn tamed(square: f64) -> f64 {
    square * Law::Student.weight(square, 1)
}

impl Residuals {
    /// `points` gives each kept point, the factor that undoes its own pull on the fit, and the fit's doubt there.
    pub fn new(
        jets: &Jets,
        cloud: &Cloud,
        noise: &Noise,
        points: impl Iterator<Item = (usize, f64, f64)>,
    ) -> Self {
        let (n, count) = (cloud.dimension(), jets.values.cols());
        let (total, mut rows) = ((0..n).map(|k| noise.typical(k)).sum::<f64>(), Vec::new());
        let (mut shares, mut parts) = (vec![1e-300; n], vec![0.0; n]);
        for (i, factor, doubt) in points.take((MOST / count).max(30)) {
            for j in 0..count {
                let (start, mut whole) = (rows.len(), 0.0);
                rows.resize(start + 2 * n, 0.0);
                for (k, part) in parts.iter_mut().enumerate() {
                    let (slope, gauge) = (jets.slope(i, j, k).powi(2), cloud.gauge(i, k));
                    *part = slope * (noise.absolute[k] + noise.relative[k] * gauge);
                    whole += *part;
                    rows[start + k] = slope + doubt / total + 1e-100;
                    rows[start + n + k] = slope * gauge + doubt / total + 1e-100;
                }
                shares.iter_mut().zip(&parts).for_each(|(share, part)| *share += part / (whole + 1e-200));
                rows.push((factor * jets.values[(i, j)]).powi(2) + 1e-200);
            }
        }
        let whole: f64 = shares.iter().sum();
        Self { dimension: n, rows, shares: shares.iter().map(|share| share / whole).collect() }
    }

    /// Each residual's slopes, square and expected square.
    fn under(&self, noise: &Noise) -> impl Iterator<Item = (&[f64], f64, f64)> {
        let parts = [&noise.absolute[..], &noise.relative].concat();
        self.rows
            .chunks_exact(parts.len() + 1)
            .map(move |row| (&row[..parts.len()], row[parts.len()], dot(&parts, row)))
    }

    fn count(&self) -> f64 {
        (self.rows.len() / (2 * self.dimension + 1)) as f64
    }

    /// The common factor on the variances that fits best.
    fn level(&self, noise: &Noise) -> f64 {
        let ratios: Vec<f64> = self.under(noise).map(|(_, square, expected)| square / expected).collect();
        let mean =
            |level: f64| ratios.iter().map(|ratio| tamed(ratio / level)).sum::<f64>() / ratios.len() as f64;
        let start = crate::model::statistics::median(ratios.iter().copied().take(101)) * 2.0;
        (0..3).fold(start, |level, _| level * mean(level))
    }

    /// The length of the residuals' description under these proportions, up to a constant.
    fn length(&self, noise: &Noise) -> f64 {
        let level = self.level(noise);
        let one = |(_, square, expected): (_, f64, f64)| {
            (level * expected / Law::Student.weight(square / (level * expected), 1).powi(6)).ln()
        };
        0.5 * self.under(noise).map(one).sum::<f64>()
    }

    /// Moves the proportions towards the likeliest. A part that is 0 stays so.
    pub fn improve(&self, noise: &Noise, rounds: usize) -> Noise {
        let (n, mut noise) = (self.dimension, noise.clone());
        for _ in 0..rounds {
            let (level, mut sums) = (self.level(&noise), vec![(0.0, 0.0); 2 * n]);
            for (slopes, square, expected) in self.under(&noise) {
                let (inverse, seen) = (1.0 / expected, tamed(square / (level * expected)));
                for (sums, slope) in sums.iter_mut().zip(slopes) {
                    *sums = (sums.0 + slope * inverse * seen, sums.1 + slope * inverse);
                }
            }
            let centre = (0..n).map(|k| noise.typical(k).ln()).sum::<f64>() / n as f64;
            let moved = |k: usize, part: f64, (seen, expected): (f64, f64)| {
                let pull = PRIOR * (centre - noise.typical(k).ln()) * part / noise.typical(k);
                part * (part * seen + PRIOR + pull.max(0.0)) / (part * expected + PRIOR - pull.min(0.0))
            };
            noise = Noise::new(
                (0..n).map(|k| moved(k, noise.absolute[k], sums[k])).collect(),
                (0..n).map(|k| moved(k, noise.relative[k], sums[n + k])).collect(),
            );
        }
        noise
    }

    /// Noise with an absolute and a relative part in each column, if that is far better than `found`. It must gain on
    /// most points, and not just on a few at a singular point near 0.
    pub fn mixed_noise(&self, found: &Noise, price: f64) -> Option<Noise> {
        let both = self.improve(&Noise::new(vec![1.0; self.dimension], vec![1.0; self.dimension]), 6);
        (self.length(&both) + price + 0.05 * self.count() < self.length(found)).then_some(both)
    }

    /// The kind of noise that describes the residuals and itself most briefly. `price` is that of estimating its
    /// proportions. Of a mixed noise that was `found`, each column keeps one part.
    pub fn best_noise(&self, found: &Noise, units: &[Unit], free: &[usize], price: f64) -> Kind {
        let n = self.dimension;
        let estimated = |noise: Noise, rounds: usize| Kind {
            noise: self.improve(&noise, rounds),
            is_estimated: true,
            price,
        };
        let fixed = |variance: &dyn Fn(usize) -> f64, price: f64| Kind {
            noise: Noise::absolute((0..n).map(variance).collect()),
            is_estimated: false,
            price,
        };
        let mut kinds = vec![estimated(Noise::absolute((0..n).map(|k| found.typical(k)).collect()), 4)];
        // Columns of like size most often share a unit and a noise.
        let scales = || free.iter().map(|&k| units[k].scale);
        let least = scales().fold(f64::MAX, f64::min);
        let are_alike = scales().all(|scale| scale <= 30.0 * least);
        let same = |k: usize| {
            if !free.contains(&k) {
                0.0
            } else if are_alike {
                (least / units[k].scale).powi(2)
            } else {
                1.0
            }
        };
        kinds.extend(are_alike.then(|| fixed(&same, 1.0)));
        // A setting is chosen and not measured, if it is far coarser than another column.
        let finest = free.iter().map(|&k| units[k].step).fold(f64::MAX, f64::min);
        let is_setting = |k: usize| units[k].levels.is_some() && units[k].step > 10.0 * finest;
        kinds.extend(
            free.iter()
                .any(|&k| is_setting(k))
                .then(|| fixed(&|k| if is_setting(k) { 0.0 } else { same(k) }, 0.0)),
        );
        if found.relative.iter().any(|&part| part > 0.0) {
            let both = self.improve(found, 20);
            for relative in self.relative_choices(&both, free) {
                let part = |own: bool| {
                    (0..n).map(|k| if relative[k] == own { both.typical(k) } else { 0.0 }).collect()
                };
                kinds.push(estimated(Noise::new(part(false), part(true)), 20));
            }
        }
        // A value's own size stands for the true one only while their difference is small.
        let is_small = |kind: &Kind| {
            let is_small = |k: usize| {
                (self.level(&kind.noise) * kind.noise.relative[k]).sqrt() * units[k].scale
                    < 0.2 * units[k].usual
            };
            free.iter().all(|&k| kind.noise.relative[k] == 0.0 || is_small(k))
        };
        let measured =
            kinds.into_iter().filter(is_small).map(|kind| (self.length(&kind.noise) + kind.price, kind));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).expect("absolute noise is always among them").1
    }

    /// Which columns may have relative noise: all, or those where it causes more of the residuals than the absolute.
    fn relative_choices(&self, both: &Noise, free: &[usize]) -> [Vec<bool>; 2] {
        let (n, mut excess) = (self.dimension, vec![0.0; self.dimension]);
        for (slopes, _, expected) in self.under(both) {
            (0..n).for_each(|k| {
                excess[k] += (slopes[n + k] * both.relative[k] - slopes[k] * both.absolute[k]) / expected
            });
        }
        [(0..n).map(|k| free.contains(&k)).collect(), excess.iter().map(|&excess| excess > 0.0).collect()]
    }
}
