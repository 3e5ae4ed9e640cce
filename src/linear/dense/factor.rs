//! Dense solves that can be cancelled part way, which a library's cannot.

use super::kernels::norm;
use super::{Cholesky, Matrix, View, dot};
use crate::runtime::{Control, Result};

/// Solves `a·x = b`, from the upper triangle of a positive semidefinite `a`.
/// Directions in which `a` is singular to rounding get no part of x.
pub(crate) fn solve_positive(a: Matrix, mut b: Vec<f64>, control: &Control) -> Result<Vec<f64>> {
    Cholesky::new(a, control)?.solve(&mut b);
    Ok(b)
}

/// Whether the determinant of a nearly orthogonal matrix is positive. Householder's reduction is backward
/// stable, so for such a matrix the answer is certain.
pub(crate) fn determinant_sign(matrix: View, control: &Control) -> Result<bool> {
    let mut a = Matrix::from_fn(matrix.rows, matrix.cols, control, |i, j| matrix.column(j)[i])?;
    let mut positive = true;
    for j in 0..a.cols() {
        let mut v = a.column(j)[j..].to_vec();
        // The reflection has determinant −1, and leaves a diagonal entry of the sign opposite to v's first.
        positive ^= v[0].is_sign_negative();
        v[0] += norm(&v).copysign(v[0]);
        let scale = 2.0 / dot(&v, &v);
        for l in j + 1..a.cols() {
            let column = &mut a.column_mut(l)[j..];
            let multiple = scale * dot(&v, column);
            column.iter_mut().zip(&v).for_each(|(x, v)| *x -= multiple * v);
        }
        control.poll()?;
    }
    Ok(positive)
}

/// The largest singular value, by power iteration. The entries are at most about 1.
pub(crate) fn spectral_norm(a: View, control: &Control) -> Result<f64> {
    let mut x = Matrix::from_fn(a.cols, 1, control, |i, _| (i as f64 + 0.7).sin())?;
    let mut estimate = 0.0;
    for _ in 0..2000 {
        let length = norm(x.column(0));
        x.column_mut(0).iter_mut().for_each(|x| *x /= length);
        x = a.transpose_times(a.times(x.view(), control)?.view(), control)?;
        let previous = std::mem::replace(&mut estimate, norm(x.column(0)).sqrt());
        if (estimate - previous).abs() <= 1e-11 * estimate {
            break;
        }
    }
    Ok(estimate)
}
