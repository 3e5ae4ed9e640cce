//! Takes a law with rational coefficients to the proof. The fit in doubles only says where to look in each box.

use super::fit::Fit;
use super::support::PerAxis;
use crate::algebra::{Points, Sparse};
use crate::certify::has_zero;
use crate::runtime::{Control, Result};
use num_rational::BigRational;

/// A point of `points` where the proof fails, if there is one.
pub(super) fn unproved_point(
    fit: &Fit,
    coefficients: &[BigRational],
    points: &Points,
    control: &Control,
) -> Result<Option<usize>> {
    let law = Sparse::new(fit.support.terms.iter().zip(coefficients), control)?;
    for point in fit.rows.iter().copied().chain(0..points.count()) {
        let span = fit.span(point);
        let hint =
            |side: usize, k| span.as_ref().map_or(0.0, |span| span.offsets[side][fit.support.axis_of(k)]);
        if !has_zero(&law, points, point, hint, control)? {
            return Ok(Some(point));
        }
        control.poll_at(point)?;
    }
    Ok(None)
}

/// Whether solving the law for its last variable would divide by something that has a zero in one of the boxes.
pub(super) fn has_pole(
    fit: &Fit,
    coefficients: &[BigRational],
    points: &Points,
    control: &Control,
) -> Result<bool> {
    let (support, last) = (&fit.support, fit.support.axes.len() - 1);
    let variable = support.axes[last].variable;
    // The terms with the head's power of that variable come first.
    let power = support.terms[0].exponent(variable);
    let above = support.terms.iter().take_while(|term| term.exponent(variable) == power);
    let terms: Vec<_> = above.map(|term| term.with_exponent(variable, 0)).collect();
    let divisor = Sparse::new(terms.iter().zip(coefficients), control)?;
    if divisor.degree() == 0 {
        return Ok(false);
    }
    let rounded = std::array::from_fn(|j| if j < terms.len() { fit.coefficients[j] } else { 0.0 });
    for point in 0..points.count() {
        let mut cells = fit.cells(|_| point);
        cells[last].value = 1.0;
        let slopes: PerAxis = support.gradient(&rounded, &cells).collect();
        let hint = |side: usize, k| [1.0, -1.0][side] * slopes[support.axis_of(k)].signum();
        if has_zero(&divisor, points, point, hint, control)? {
            return Ok(true);
        }
        control.poll_at(point)?;
    }
    Ok(false)
}
