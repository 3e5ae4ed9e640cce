//! Proves that a law with rational coefficients has a zero strictly inside every box: it is 0 there, or takes
//! both signs. The fit in doubles only says where to look.

use super::fit::Fit;
use super::table::REACH;
use crate::algebra::{Points, Term};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Zero};

/// A point of `points` where the proof fails, if there is one.
pub(super) fn unproved_point(
    fit: &Fit,
    coefficients: &[BigRational],
    points: &Points,
    control: &Control,
) -> Result<Option<usize>> {
    let rounded: Vec<Wide> = coefficients.iter().map(Wide::from_rational).collect();
    let mut law = Law { fit, coefficients, rounded, points, offsets: vec![0.0; points.dimension()] };
    for point in fit.rows.iter().copied().chain(0..points.count()) {
        if !law.has_zero(point, control)? {
            return Ok(Some(point));
        }
        control.poll_at(point)?;
    }
    Ok(None)
}

struct Law<'a> {
    fit: &'a Fit<'a>,
    coefficients: &'a [BigRational],
    rounded: Vec<Wide>,
    points: &'a Points,
    /// A place in a box, in fractions of the tolerance.
    offsets: Vec<f64>,
}

impl Law<'_> {
    fn has_zero(&mut self, point: usize, control: &Control) -> Result<bool> {
        let (support, points) = (&self.fit.support, self.points);
        let Some(span) = self.fit.span(point) else {
            let holds_zero = |a: usize| {
                let variable = support.axes[a].variable;
                let reach = points.rounded_tolerance_at(point, variable) * (0.5 + 0.5 * REACH).into();
                points.point(point)[variable].to_wide().abs() <= reach
            };
            return Ok(support.vanishes_with(holds_zero));
        };
        let rounded = span.offsets.each_ref().map(|offsets| self.at(offsets).rounded_sign(point));
        if rounded[0] * rounded[1] == Sign::Minus {
            return Ok(true);
        }
        control.poll()?;
        let centre = self.at(&vec![0.0; support.axes.len()]).exact_sign(point);
        Ok(centre == Sign::NoSign
            || span.offsets.iter().any(|offsets| self.at(offsets).exact_sign(point) != centre))
    }

    fn at(&mut self, offsets: &[f64]) -> &Self {
        for (axis, offset) in self.fit.support.axes.iter().zip(offsets) {
            self.offsets[axis.variable] = REACH * offset.clamp(-1.0, 1.0);
        }
        self
    }

    /// `NoSign` if rounding hides it.
    ///
    /// Relative to |x| + ε, a moved coordinate is within 8.04 + 2 roundings, and multiplying by it adds one. A
    /// coefficient is within 3.02, and the sum adds 3. An `f64::EPSILON` is two roundings.
    fn rounded_sign(&self, point: usize) -> Sign {
        let (mut sum, mut size) = (Wide::ZERO, Wide::ZERO);
        for (term, &coefficient) in self.fit.support.terms.iter().zip(&self.rounded) {
            let (mut value, mut bound) = (coefficient, coefficient.abs());
            for (variable, exponent) in term.factors() {
                let x = self.points.point(point)[variable].to_wide();
                let tolerance = self.points.rounded_tolerance_at(point, variable);
                let (moved, most) = (x + tolerance * self.offsets[variable].into(), x.abs() + tolerance);
                (0..exponent).for_each(|_| (value, bound) = (value * moved, bound * most));
            }
            (sum, size) = (sum + value, size + bound);
        }
        let error = size * (f64::from(6 * self.fit.support.degree + 4) * f64::EPSILON).into();
        match sum {
            _ if sum > error => Sign::Plus,
            _ if sum < -error => Sign::Minus,
            _ => Sign::NoSign,
        }
    }

    fn exact_sign(&self, point: usize) -> Sign {
        let moved = |variable: usize| {
            let x = self.points.point(point)[variable].to_rational();
            if self.offsets[variable] == 0.0 {
                return x;
            }
            let offset = Wide::from(self.offsets[variable]).to_rational();
            x + self.points.tolerance_at(point, variable).to_rational() * offset
        };
        let (mut numerator, mut denominator) = (BigInt::zero(), BigInt::one());
        for (term, coefficient) in self.fit.support.terms.iter().zip(self.coefficients) {
            let (above, below) = exact_value(term, moved).into_raw();
            let (above, below) = (above * coefficient.numer(), below * coefficient.denom());
            (numerator, denominator) = (numerator * &below + above * &denominator, denominator * below);
        }
        numerator.sign()
    }
}

/// Not in lowest terms.
pub(super) fn exact_value(term: &Term, coordinate: impl Fn(usize) -> BigRational) -> BigRational {
    let (mut numerator, mut denominator) = (BigInt::one(), BigInt::one());
    for (variable, exponent) in term.factors() {
        let x = coordinate(variable);
        numerator *= x.numer().pow(exponent);
        denominator *= x.denom().pow(exponent);
    }
    BigRational::new_raw(numerator, denominator)
}
