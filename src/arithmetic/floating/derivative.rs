//! Partial derivatives of Chebyshev series.

use crate::algebra::Monomials;
use crate::arithmetic::dense::Matrix;
use crate::runtime::{Control, Result};

/// The coefficients of *twice* the derivative of each column, which keeps integers integers.
/// Rows past the last that can be other than 0 are left off.
pub(crate) fn derivative(
    monomials: &Monomials,
    variable: usize,
    z: &Matrix,
    control: &Control,
) -> Result<Matrix> {
    // Tₐ′ = 2a·Tₐ₋₁ + a/(a − 2)·Tₐ₋₂′, taken from the highest terms down.
    let steps: Vec<(usize, u32, usize, Option<usize>)> = (monomials.by_variable()[variable].iter().rev())
        .map(|&(place, exponent)| {
            let lower = monomials.down(place, variable);
            (place, exponent, lower, (exponent > 2).then(|| monomials.down(lower, variable)))
        })
        .collect();
    let rows = steps.iter().map(|step| step.2 + 1).max().unwrap_or(1);
    let mut result = Matrix::zeros(rows, z.cols(), control)?;
    let mut carried = vec![0.0; z.rows()];
    for j in 0..z.cols() {
        let (z, result) = (z.column(j), result.column_mut(j));
        for &(place, exponent, lower, second) in &steps {
            let sum = 2.0 * f64::from(exponent) * z[place] + std::mem::take(&mut carried[place]);
            result[lower] = if exponent == 1 { sum } else { 2.0 * sum };
            if let Some(second) = second {
                carried[second] = sum;
            }
        }
    }
    Ok(result)
}
