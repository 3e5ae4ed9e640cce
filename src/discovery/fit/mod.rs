//! Fitting implicit polynomials in doubles, and measuring how far points are from them. Nothing here is proved.

mod cloud;
mod jets;
mod taubin;
mod terms;

pub(super) use cloud::Cloud;
pub(super) use jets::{Foot, Jets};
pub(super) use taubin::{Pencil, RESOLUTION};
pub(super) use terms::{Table, Terms};

use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

/// The sum of the squares in each row.
pub(super) fn row_squares(matrix: &Matrix) -> Vec<f64> {
    let mut sums = vec![0.0; matrix.rows()];
    for j in 0..matrix.cols() {
        sums.iter_mut().zip(matrix.column(j)).for_each(|(sum, x)| *sum += x * x);
    }
    sums
}

/// Some rows of a matrix, each times a factor.
fn gather(matrix: &Matrix, rows: &[(usize, f64)], control: &Control) -> Result<Matrix> {
    let mut gathered = Matrix::zeros(rows.len(), matrix.cols(), control)?;
    for (j, column) in gathered.columns_mut().into_iter().enumerate() {
        let source = matrix.column(j);
        column.iter_mut().zip(rows).for_each(|(x, &(i, factor))| *x = factor * source[i]);
    }
    Ok(gathered)
}
