//! The factorisation N = L·D·Lᵀ of a Gram matrix modulo a prime, one row at a time.
//!
//! Over the rationals N is positive definite, so no pivoting is needed, and a zero pivot means an unlucky prime.

use super::prime::Field;
use crate::runtime::{Buffer, Control, Result};

pub(super) struct Ldl {
    field: Field,
    /// L's rows, packed, without the unit diagonal.
    lower: Buffer<u64>,
    inverse_pivots: Vec<u64>,
}

/// A right-hand side after forward substitution.
pub(super) struct Reduced {
    /// D⁻¹·L⁻¹·b.
    pub row: Vec<u64>,
    /// The squared norm of the residual.
    pub pivot: u64,
}

/// Where row `i` of a packed strict triangle starts.
fn offset(i: usize) -> usize {
    i * i.saturating_sub(1) / 2
}

impl Ldl {
    pub fn new(field: Field, capacity: usize, control: &Control) -> Result<Self> {
        Ok(Self {
            field,
            lower: control.buffer(offset(capacity))?,
            inverse_pivots: Vec::with_capacity(capacity),
        })
    }

    pub fn len(&self) -> usize {
        self.inverse_pivots.len()
    }

    /// `products` are a vector's products with the first columns, and last with itself.
    pub fn reduce(&self, mut products: Vec<u64>) -> Reduced {
        let (field, square) = (&self.field, products.pop().expect("the square is there"));
        let mut forward = products;
        for i in 1..forward.len() {
            forward[i] = field.sub(forward[i], field.dot(&self.lower[offset(i)..][..i], &forward));
        }
        let row: Vec<u64> =
            forward.iter().zip(&self.inverse_pivots).map(|(&x, &inverse)| field.mul(x, inverse)).collect();
        Reduced { pivot: field.sub(square, field.dot(&row, &forward)), row }
    }

    /// Appends the vector as a column, unless its pivot is 0.
    pub fn push(&mut self, reduced: &Reduced) -> Result<bool> {
        let Some(inverse) = self.field.invert(reduced.pivot) else { return Ok(false) };
        self.lower.extend(reduced.row.iter().copied())?;
        self.inverse_pivots.push(inverse);
        Ok(true)
    }

    /// The least-squares coefficients of the vector.
    pub fn solve(&self, reduced: &Reduced) -> Vec<u64> {
        // By rows of L, which is how it is stored; the sums are reduced only when they might overflow.
        let mut sums = vec![0u128; reduced.row.len()];
        let mut solution = reduced.row.clone();
        for i in (0..solution.len()).rev() {
            let x = self.field.sub(solution[i], self.field.reduce_sum(sums[i]));
            solution[i] = x;
            for (sum, &entry) in sums.iter_mut().zip(&self.lower[offset(i)..][..i]) {
                *sum = sum.wrapping_add(u128::from(entry) * u128::from(x));
            }
            if i % 256 == 0 {
                for (value, sum) in solution[..i].iter_mut().zip(&mut sums) {
                    *value = self.field.sub(*value, self.field.reduce_sum(std::mem::take(sum)));
                }
            }
        }
        solution
    }
}
