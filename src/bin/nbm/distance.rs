//! How far points are from polynomials' zeros, to first order.

use nbm::{Points, Polynomial};

/// For each of `rows`, the greatest |g| / Σ εₖ·|∂ₖg| among the polynomials, where `side(row, k)` is εₖ.
pub fn misses(
    polynomials: &[Polynomial],
    points: &Points,
    rows: &[usize],
    side: impl Fn(usize, usize) -> f64,
) -> nbm::Result<Vec<f64>> {
    let n = points.dimension();
    let probes_of = |&i: &usize| {
        let point: Vec<f64> = points.point(i).iter().map(|x| x.to_f64().clamp(-1e300, 1e300)).collect();
        // Each step is large enough to change a double.
        let steps: Vec<f64> =
            (0..n).map(|k| (1e-3 * side(i, k)).clamp(1e-9 * point[k].abs(), 1e300)).collect();
        let mut probes = point.repeat(n + 1);
        (0..n).for_each(|k| probes[(k + 1) * n + k] += steps[k]);
        let effect = |values: &[f64]| -> f64 {
            let moved = (0..n).filter(|&k| steps[k] > 0.0);
            moved.map(|k| (values[k + 1] - values[0]).abs() / steps[k] * side(i, k)).sum()
        };
        let miss = |g: &Polynomial| {
            g.evaluate(&probes)
                .map(|values| if values[0] == 0.0 { 0.0 } else { values[0].abs() / effect(&values) })
        };
        polynomials.iter().try_fold(0.0, |most: f64, g| {
            miss(g).map(|x| if x.is_nan() { f64::INFINITY } else { most.max(x) })
        })
    };
    rows.iter().map(probes_of).collect()
}
