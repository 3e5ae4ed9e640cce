//! How many digits a polynomial needs to still almost vanish.

use nbm::{Names, Number, Points, Polynomial};

const SAMPLE: usize = 24;

/// Prints polynomials so that rounding changes their values by a small part of what the tolerance does.
pub struct Printer<'a> {
    names: &'a Names,
    /// Some of the points, and their tolerances. Both are row-major.
    sample: Vec<f64>,
    tolerances: Vec<f64>,
}

impl<'a> Printer<'a> {
    pub fn new(points: &Points, names: &'a Names) -> Self {
        let (n, rows) = (points.dimension(), (0..points.count()).step_by(points.count().div_ceil(SAMPLE)));
        let sample: Vec<f64> = rows.clone().flat_map(|i| points.point(i)).map(Number::to_f64).collect();
        // A tolerance as large as the data is no reason to print no digits.
        let cap = |k: usize| {
            let farthest =
                |from: f64| sample[k..].iter().step_by(n).map(|x| (x - from).abs()).fold(0.0, f64::max);
            let spread = farthest(sample[k]);
            0.01 * if spread > 0.0 { spread } else { farthest(0.0) }
        };
        let caps: Vec<f64> = (0..n).map(cap).collect();
        let capped = |i: usize| {
            caps.iter().enumerate().map(move |(k, cap)| points.tolerance_at(i, k).to_f64().min(*cap))
        };
        Self { names, tolerances: rows.flat_map(capped).collect(), sample }
    }

    /// `share` is the part of the tolerance's effect that rounding may have.
    pub fn print(&self, polynomial: &Polynomial, share: f64) -> nbm::Result<String> {
        // Exact coefficients are not rounded, and points past a double's range get every digit.
        let slopes = if polynomial.is_exact() {
            Vec::new()
        } else {
            polynomial.gradients(&self.sample).unwrap_or_default()
        };
        let effect = |(slope, tolerance): (&f64, &f64)| {
            Some(slope.abs() * tolerance).filter(|x| x.is_finite()).unwrap_or(0.0)
        };
        let effects: Vec<f64> = slopes.iter().zip(&self.tolerances).map(effect).collect();
        // A singular point has no first-order effect, and should not ask for every digit.
        let mut sorted: Vec<f64> =
            effects.chunks(polynomial.dimension()).map(|point| point.iter().sum()).collect();
        sorted.sort_by(f64::total_cmp);
        let least = sorted
            .first()
            .zip(sorted.get(sorted.len() / 4))
            .map_or(0.0, |(least, quartile)| least.max(1e-4 * quartile));
        polynomial.to_text_within(self.names, share * least)
    }
}
