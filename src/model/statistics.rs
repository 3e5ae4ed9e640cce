//! Quantiles, and where the noise's tail ends.

/// The value with this many others below it, or the greatest. 0 if there are none.
pub(crate) fn ranked(values: impl IntoIterator<Item = f64>, rank: usize) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by(rank.min(last), f64::total_cmp).1
}

pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let values: Vec<f64> = values.into_iter().collect();
    let rank = (share * values.len() as f64) as usize;
    ranked(values, rank)
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// The quantile of χ² that matches the normal quantile `z`, by Wilson and Hilferty's cube root.
pub(crate) fn chi_square(freedom: usize, z: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom as f64);
    freedom as f64 * (1.0 - variance + z * variance.sqrt()).powi(3)
}

/// The squared distance, in variances, that Gaussian noise exceeds in one of 200 sets of `count` points.
/// It widens as Student's t does when the variance rests on few `spare` residuals.
pub(crate) fn squared_cutoff(codimension: usize, count: usize, spare: f64) -> f64 {
    let twice_log = 2.0 * (200.0 * count as f64).ln();
    let known = chi_square(codimension, (twice_log - (std::f64::consts::TAU * twice_log).ln()).sqrt());
    // A median is about half as efficient as a mean.
    let freedom = (0.5 * spare * codimension as f64).max(1.0);
    (freedom * (known / freedom).exp_m1()).min(40.0 * known)
}

/// ln Γ(x) for x > 0, by Stirling's series.
pub(crate) fn log_gamma(x: f64) -> f64 {
    if x < 8.0 {
        return log_gamma(x + 1.0) - x.ln();
    }
    (x - 0.5) * x.ln() - x + 0.5 * std::f64::consts::TAU.ln() + 1.0 / (12.0 * x)
}
