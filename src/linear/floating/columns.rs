//! Blocks of Chebyshev series, and their partial derivatives.

use crate::algebra::Monomials;
use crate::linear::dense::{Limbs, Matrix};
use crate::runtime::{Control, Result};

/// Chebyshev coefficients, one polynomial to a column.
pub(crate) struct Columns {
    /// The coefficients themselves, or the roundings of `limbs`.
    pub doubles: Matrix,
    pub limbs: Option<Limbs>,
}

impl Columns {
    /// In limbs, if `planes` is given.
    pub fn new(doubles: Matrix, planes: Option<usize>, control: &Control) -> Result<Self> {
        Ok(Self {
            limbs: planes.map(|planes| Limbs::from_doubles(doubles.view(), planes, control)).transpose()?,
            doubles,
        })
    }

    pub fn from_limbs(limbs: Limbs, control: &Control) -> Result<Self> {
        Ok(Self { doubles: limbs.to_doubles(control)?, limbs: Some(limbs) })
    }

    /// Some columns of an upper triangular matrix, without the rows that are 0 in all of them.
    pub fn triangular_block(&self, columns: std::ops::Range<usize>, control: &Control) -> Result<Self> {
        let block = |whole: &Matrix| {
            Matrix::from_fn(columns.end, columns.len(), control, |i, j| whole[(i, columns.start + j)])
        };
        let limbs = self.limbs.as_ref().map(|limbs| {
            let planes = limbs.planes.iter().map(block).collect::<Result<_>>()?;
            Ok(Limbs { planes, exponents: limbs.exponents[columns.clone()].to_vec() })
        });
        Ok(Self { doubles: block(&self.doubles)?, limbs: limbs.transpose()? })
    }

    /// Keeps the first rows and columns.
    pub fn shrink(&mut self, rows: usize, cols: usize) {
        self.doubles.shrink(rows, cols);
        if let Some(limbs) = &mut self.limbs {
            limbs.planes.iter_mut().for_each(|plane| plane.shrink(rows, cols));
            limbs.exponents.truncate(cols);
        }
    }

    /// Twice the derivative of each column.
    pub fn derivative(&self, monomials: &Monomials, variable: usize, control: &Control) -> Result<Self> {
        let Some(limbs) = &self.limbs else {
            return Self::new(derivative(monomials, variable, &self.doubles, control)?, None, control);
        };
        let raw = limbs
            .planes
            .iter()
            .map(|plane| derivative(monomials, variable, plane, control))
            .collect::<Result<Vec<_>>>()?;
        Self::from_limbs(Limbs::normalized(&raw, &limbs.exponents, raw.len(), control)?, control)
    }
}

/// The coefficients of *twice* the derivative of each column, which keeps integers integers.
/// Rows past the last that can be other than 0 are left off.
pub(super) fn derivative(
    monomials: &Monomials,
    variable: usize,
    z: &Matrix,
    control: &Control,
) -> Result<Matrix> {
    // Tₐ′ = 2a·Tₐ₋₁ + a/(a − 2)·Tₐ₋₂′, taken from the highest terms down.
    let steps: Vec<(usize, u32, usize, Option<usize>)> = (monomials.by_variable()[variable].iter().rev())
        .filter(|entry| entry.0 < z.rows())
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
