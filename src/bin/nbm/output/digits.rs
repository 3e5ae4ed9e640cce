//! How many digits a polynomial needs to still almost vanish.

use nbm::{Names, Number, Points, Polynomial};

const SAMPLE: usize = 24;

/// Prints polynomials so that rounding changes their values by a small part of what the tolerance does.
pub struct Printer<'a> {
    names: &'a Names,
    /// Some of the points, each moved to either side along each axis that has a tolerance.
    probes: Vec<f64>,
    /// For each pair of probes, the tolerance over the distance between them.
    scales: Vec<f64>,
    /// The number of those axes.
    axes: usize,
}

impl<'a> Printer<'a> {
    pub fn new(points: &Points, names: &'a Names) -> Self {
        let rows = (0..points.count()).step_by(points.count().div_ceil(SAMPLE));
        let sample: Vec<Vec<f64>> =
            rows.clone().map(|i| points.point(i).iter().map(Number::to_f64).collect()).collect();
        let axes = (0..points.dimension())
            .filter(|&variable| points.tolerance()[variable].to_f64() > 0.0)
            .take(50)
            .map(|variable| {
                let most = |size: &dyn Fn(f64) -> f64| {
                    sample.iter().map(|point| size(point[variable]).abs()).fold(0.0, f64::max)
                };
                (variable, most(&|x| x - sample[0][variable]), most(&|x| x))
            });
        let axes: Vec<(usize, f64, f64)> = axes.filter(|axis| axis.2 > 0.0).collect();
        let (mut probes, mut scales) = (Vec::new(), Vec::new());
        for (i, point) in rows.zip(&sample) {
            for &(variable, spread, size) in &axes {
                // A tolerance as large as the data is no reason to print no digits.
                let tolerance = points
                    .tolerance_at(i, variable)
                    .to_f64()
                    .min(0.01 * if spread > 0.0 { spread } else { size });
                let step = tolerance.max(1e-7 * spread).max(1e-13 * size).max(f64::MIN_POSITIVE);
                for side in [step, -step] {
                    probes.extend(
                        point.iter().enumerate().map(|(k, x)| if k == variable { x + side } else { *x }),
                    );
                }
                scales.push(0.5 * tolerance / step);
            }
        }
        Self { names, probes, scales, axes: axes.len().max(1) }
    }

    /// `share` is the part of the tolerance's effect that rounding may have.
    pub fn print(&self, polynomial: &Polynomial, share: f64) -> nbm::Result<String> {
        // Exact coefficients are not rounded, and points past a double's range get every digit.
        let values = if polynomial.is_exact() {
            Vec::new()
        } else {
            polynomial.evaluate(&self.probes).unwrap_or_default()
        };
        let effects: Vec<f64> = values
            .chunks(2)
            .zip(&self.scales)
            .map(|(pair, scale)| (pair[0] - pair[1]).abs() * scale)
            .collect();
        // A singular point has no first-order effect, and should not ask for every digit.
        let mut sorted: Vec<f64> = effects.chunks(self.axes).map(|point| point.iter().sum()).collect();
        sorted.sort_by(f64::total_cmp);
        let least = sorted
            .first()
            .zip(sorted.get(sorted.len() / 4))
            .map_or(0.0, |(least, quartile)| least.max(1e-4 * quartile));
        polynomial.to_text_within(self.names, share * least)
    }
}
