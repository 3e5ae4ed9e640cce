//! Shapes in doubles: their polynomials, their noise, and the way from a point to its foot. Nothing here is proved.

mod cloud;
mod jets;
mod noise;
mod stage;
pub(crate) mod statistics;
mod terms;
mod units;
mod variety;

pub(crate) use cloud::{Cloud, Feet};
pub(crate) use jets::{Foot, Jets};
pub(crate) use noise::{Deviations, Noise, RESOLUTION};
pub(crate) use stage::{Gate, Stage};
pub(crate) use terms::{Table, Terms};
pub(crate) use units::{Extent, Unit};
pub(crate) use variety::{Steady, Variety};

use crate::linear::dense::Matrix;
use crate::runtime::{Control, Result};

/// The sum of the squares in each row.
pub(crate) fn row_squares(matrix: &Matrix) -> Vec<f64> {
    let mut sums = vec![0.0; matrix.rows()];
    for j in 0..matrix.cols() {
        sums.iter_mut().zip(matrix.column(j)).for_each(|(sum, x)| *sum += x * x);
    }
    sums
}

/// Some rows of a matrix, each times a factor.
pub(crate) fn gather(matrix: &Matrix, rows: &[(usize, f64)], control: &Control) -> Result<Matrix> {
    let mut gathered = Matrix::zeros(rows.len(), matrix.cols(), control)?;
    for (j, column) in gathered.columns_mut().into_iter().enumerate() {
        let source = matrix.column(j);
        column.iter_mut().zip(rows).for_each(|(x, &(i, factor))| *x = factor * source[i]);
        control.poll_at(32 * j + 31)?;
    }
    Ok(gathered)
}
