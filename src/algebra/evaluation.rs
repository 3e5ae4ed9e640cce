//! A polynomial's values and gradients, and the distances to its zeros.

use super::{Coefficient, Points, Polynomial, Sparse};
use crate::numbers::{Number, Repr, Wide};
use crate::runtime::{Control, Result, fail};

/// Gives the value at a point. It also writes the gradient, unless the slice for that is empty.
pub(super) type Evaluator<'a> = Box<dyn FnMut(&[Number], &mut [Wide]) -> Result<Wide> + 'a>;

impl Polynomial {
    /// The values at row-major points. They do not come from the rounded coefficients, so they stay accurate
    /// at high degree. A value past a double's range is infinite or zero.
    pub fn evaluate(&self, coordinates: &[f64]) -> Result<Vec<f64>> {
        self.at_doubles(coordinates, false)
    }

    /// The gradients at row-major points, one row for each. They are as accurate as [`Self::evaluate`].
    pub fn gradients(&self, coordinates: &[f64]) -> Result<Vec<f64>> {
        self.at_doubles(coordinates, true)
    }

    /// How far each point is from the zeros, to first order and in units of its own box: |g| / Σ εₖ·|∂ₖg|.
    /// It is 0 on a zero, and otherwise infinite where no tolerance changes g to first order.
    pub fn distances(&self, points: &Points) -> Result<Vec<f64>> {
        self.distances_under(points, &Control::unlimited())
    }

    /// [`Self::distances`], as part of a call that has limits.
    pub(crate) fn distances_under(&self, points: &Points, control: &Control) -> Result<Vec<f64>> {
        let n = self.dimension();
        if points.dimension() != n {
            fail!(Argument, "the points have {} variables, and the polynomial has {n}", points.dimension());
        }
        let (mut evaluator, mut slopes) = (self.evaluator(true, control)?, vec![Wide::ZERO; n]);
        let mut distances = control.zeros(points.count())?;
        for (i, (point, distance)) in points.iter().zip(distances.iter_mut()).enumerate() {
            let value = evaluator(point, &mut slopes)?;
            let effect =
                (0..n).fold(Wide::ZERO, |sum, k| sum + points.rounded_tolerance_at(i, k) * slopes[k].abs());
            *distance = if value.is_zero() { 0.0 } else { (value.abs() / effect).to_f64() };
            control.poll_at(32 * i + 31)?;
        }
        Ok(distances.into_vec())
    }

    /// The values, or else the gradients.
    fn at_doubles(&self, coordinates: &[f64], gradients: bool) -> Result<Vec<f64>> {
        let (n, control) = (self.dimension(), Control::unlimited());
        if !coordinates.len().is_multiple_of(n) {
            fail!(Argument, "{} coordinates do not make whole points in {n} variables", coordinates.len());
        }
        if let Some(i) = coordinates.iter().position(|x| !x.is_finite()) {
            fail!(
                Data,
                "point {}, coordinate {}: {} is not a finite number",
                i / n + 1,
                i % n + 1,
                coordinates[i]
            );
        }
        let (mut evaluator, width) = (self.evaluator(gradients, &control)?, if gradients { n } else { 1 });
        let (mut point, mut slopes) =
            (vec![Number::ZERO; n], vec![Wide::ZERO; if gradients { n } else { 0 }]);
        let mut results = control.zeros(coordinates.len() / n * width)?;
        for (row, out) in coordinates.chunks_exact(n).zip(results.chunks_exact_mut(width)) {
            point.iter_mut().zip(row).for_each(|(number, x)| number.0 = Repr::Double(x + 0.0));
            let value = [evaluator(&point, &mut slopes)?];
            out.iter_mut()
                .zip(if gradients { &slopes[..] } else { &value })
                .for_each(|(out, x)| *out = x.to_f64());
        }
        Ok(results.into_vec())
    }

    fn evaluator<'a>(&'a self, gradients: bool, control: &'a Control) -> Result<Evaluator<'a>> {
        if let Some((series, monomials)) = self.series() {
            return Ok(series.evaluator(monomials, gradients, control));
        }
        let exact = self.terms().filter_map(|(term, coefficient)| match coefficient {
            Coefficient::Exact(value) => Some((term, value)),
            Coefficient::Double(_) => None,
        });
        Ok(of_sparse(Sparse::new(exact, control)?, gradients, control))
    }
}

pub(super) fn of_sparse(polynomial: Sparse, gradients: bool, control: &Control) -> Evaluator<'_> {
    let partials: Vec<(usize, Sparse)> =
        polynomial.variables().filter(|_| gradients).map(|k| (k, polynomial.derivative(k))).collect();
    Box::new(move |point, slopes| {
        slopes.fill(Wide::ZERO);
        for (variable, partial) in &partials {
            slopes[*variable] = partial.value(point, control)?;
        }
        polynomial.value(point, control)
    })
}
