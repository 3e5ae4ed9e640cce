//! Quantiles, and where the noise's tail ends.

/// The value with this many others below it, or the greatest. 0 if there are none.
pub(super) fn ranked(values: impl IntoIterator<Item = f64>, rank: usize) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by(rank.min(last), f64::total_cmp).1
}

pub(super) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    let rank = (share * values.len() as f64) as usize;
    ranked(values, rank)
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The quantile of χ² that matches the normal quantile `z`, by Wilson and Hilferty's cube root.
pub(super) fn chi_square(freedom: usize, z: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom as f64);
    freedom as f64 * (1.0 - variance + z * variance.sqrt()).powi(3)
}

/// The squared distance, in variances, that Gaussian noise exceeds in one of 200 sets of `count` points.
/// It widens as Student's t does when the variance rests on few `spare` residuals.
pub(super) fn squared_cutoff(codimension: usize, count: usize, spare: f64) -> f64 {
    let twice_log = 2.0 * (200.0 * count as f64).ln();
    let known = chi_square(codimension, (twice_log - (std::f64::consts::TAU * twice_log).ln()).sqrt());
    // A median is about half as efficient as a mean.
    let freedom = (0.5 * spare * codimension as f64).max(1.0);
    (freedom * (known / freedom).exp_m1()).min(40.0 * known)
}

/// Real noise often has heavier tails than Gauss's. Given distances in units of the cutoff, this widens the
/// cutoff while the points just outside it are too many for strays, and fewer than those just inside.
pub(super) fn tail_factor(distances: &[f64], codimension: usize) -> f64 {
    let between = |low: f64, high: f64| distances.iter().filter(|&&d| d > low && d <= high).count() as f64;
    let volume =
        |low: f64, high: f64| high.powi(codimension.min(2) as i32) - low.powi(codimension.min(2) as i32);
    let mut factor = 1.0;
    while factor < 100.0 {
        let (outside, inside) = (between(factor, 2.0 * factor), between(0.5 * factor, factor));
        let strays = between(2.0 * factor, 6.0 * factor) * volume(1.0, 2.0) / volume(2.0, 6.0);
        let needed = if factor > 1.0 { 1.0 } else { 3.0 };
        if outside < needed + 2.0 * strays + 3.0 * strays.sqrt() || outside > inside {
            break;
        }
        factor *= 2.0;
    }
    factor
}

/// The logarithm of the number of ways to choose `chosen` of `count`.
pub(super) fn log_choices(count: usize, chosen: usize) -> f64 {
    (0..chosen.min(count - chosen)).map(|i| ((count - i) as f64 / (i + 1) as f64).ln()).sum()
}
