//! How many digits a polynomial needs to still almost vanish.

use nbm::{Names, Number, Points, Polynomial};

const SAMPLE: usize = 24;

/// Prints polynomials so that rounding changes their values by a small part of what the tolerance does.
pub struct Printer<'a> {
    names: &'a Names,
    /// Some of the points, each moved to either side along each axis that has a tolerance.
    probes: Vec<f64>,
    /// For each such axis, the tolerance over the distance between its two probes.
    scales: Vec<f64>,
}

impl<'a> Printer<'a> {
    pub fn new(points: &Points, names: &'a Names) -> Self {
        let rows = (0..points.count()).step_by(points.count().div_ceil(SAMPLE));
        let sample: Vec<Vec<f64>> =
            rows.map(|i| points.point(i).iter().map(Number::to_f64).collect()).collect();
        let steps = points
            .tolerance()
            .iter()
            .map(Number::to_f64)
            .enumerate()
            .filter(|axis| axis.1 > 0.0)
            .take(50)
            .map(|(variable, tolerance)| {
                let most = |size: &dyn Fn(f64) -> f64| {
                    sample.iter().map(|point| size(point[variable]).abs()).fold(0.0, f64::max)
                };
                let (spread, size) = (most(&|x| x - sample[0][variable]), most(&|x| x));
                // A tolerance as large as the data is no reason to print no digits.
                let tolerance = tolerance.min(0.01 * if spread > 0.0 { spread } else { size });
                (variable, tolerance, tolerance.max(1e-7 * spread).max(1e-13 * size))
            });
        let steps: Vec<(usize, f64, f64)> = steps.filter(|step| step.2 > 0.0).collect();
        let mut probes = Vec::new();
        for (point, &(variable, _, step)) in
            sample.iter().flat_map(|point| steps.iter().map(move |step| (point, step)))
        {
            for side in [step, -step] {
                probes
                    .extend(point.iter().enumerate().map(|(k, x)| if k == variable { x + side } else { *x }));
            }
        }
        Self { names, probes, scales: steps.iter().map(|step| 0.5 * step.1 / step.2).collect() }
    }

    /// `share` is the part of the tolerance's effect that rounding may have.
    pub fn print(&self, polynomial: &Polynomial, share: f64) -> nbm::Result<String> {
        // Exact coefficients are not rounded, and points past a double's range get every digit.
        let values = if polynomial.is_exact() {
            Vec::new()
        } else {
            polynomial.evaluate(&self.probes).unwrap_or_default()
        };
        let effect = |point: &[f64]| {
            point
                .chunks(2)
                .zip(&self.scales)
                .map(|(pair, scale)| (pair[0] - pair[1]).abs() * scale)
                .sum::<f64>()
        };
        let effects: Vec<f64> = values.chunks(2 * self.scales.len().max(1)).map(effect).collect();
        // A singular point has no first-order effect, and should not ask for every digit.
        let mut sorted = effects;
        sorted.sort_by(f64::total_cmp);
        let least = sorted
            .first()
            .zip(sorted.get(sorted.len() / 4))
            .map_or(0.0, |(least, quartile)| least.max(1e-4 * quartile));
        polynomial.to_text_within(self.names, share * least)
    }
}
