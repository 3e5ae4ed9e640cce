//! Factors and eigenvectors of symmetric matrices. They can be cancelled part way, which a library's cannot.

use super::Matrix;
use super::kernels::{norm, sum_by, vectorized};
use crate::runtime::{Control, Result, fail};

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum_by(a, b, |a, b| a * b)
}

/// `y += factor · x`, as far as the shorter goes.
#[inline]
pub(crate) fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// The upper triangular R with RᵀR = A.
pub(crate) struct Cholesky(Matrix);

impl Cholesky {
    /// From the upper triangle of a positive semidefinite `a`. Directions in which it is singular to rounding get no
    /// part of any solution.
    pub fn new(mut a: Matrix, control: &Control) -> Result<Self> {
        for j in 0..a.cols() {
            let (earlier, column) = a.split_at_column(j);
            for i in 0..j {
                column[i] = (column[i] - dot(&column[..i], earlier.column(i))) / earlier.column(i)[i];
            }
            let pivot = column[j] - dot(&column[..j], column);
            column[j] = if pivot > 1e-14 * column[j] { pivot.sqrt() } else { f64::INFINITY };
            control.poll_at(32 * j + 31)?;
        }
        Ok(Self(a))
    }

    pub fn is_regular(&self) -> bool {
        (0..self.0.cols()).all(|j| self.0[(j, j)].is_finite())
    }

    /// `b` becomes A⁻¹b.
    pub fn solve(&self, b: &mut [f64]) {
        for j in 0..b.len() {
            b[j] = (b[j] - dot(&self.0.column(j)[..j], b)) / self.0[(j, j)];
        }
        self.substitute_back(b);
    }

    fn substitute_back(&self, b: &mut [f64]) {
        for j in (0..b.len()).rev() {
            let x = b[j] / self.0[(j, j)];
            add_multiple(&mut b[..j], -x, self.0.column(j));
            b[j] = x;
        }
    }

    /// R⁻¹, whose columns are orthonormal under A.
    pub fn inverse(&self, control: &Control) -> Result<Matrix> {
        let mut inverse = Matrix::zeros(self.0.cols(), self.0.cols(), control)?;
        for j in 0..inverse.cols() {
            inverse[(j, j)] = 1.0;
            self.substitute_back(&mut inverse.column_mut(j)[..=j]);
            control.poll_at(128 * j + 127)?;
        }
        Ok(inverse)
    }
}

/// The eigenvalues of a symmetric matrix from the greatest, and their vectors.
pub(crate) fn eigen(a: Matrix, control: &Control) -> Result<(Vec<f64>, Matrix)> {
    let (mut diagonal, beside, mut vectors) = tridiagonal(a, control)?;
    diagonalize(&mut diagonal, beside, &mut vectors, control)?;
    let mut order: Vec<usize> = (0..diagonal.len()).collect();
    order.sort_by(|&a, &b| diagonal[b].total_cmp(&diagonal[a]));
    let sorted = Matrix::from_fn(order.len(), order.len(), control, |i, j| vectors[(i, order[j])])?;
    Ok((order.iter().map(|&j| diagonal[j]).collect(), sorted))
}

/// Householder's reduction: the diagonal, the entries beside it, and the basis.
fn tridiagonal(mut a: Matrix, control: &Control) -> Result<(Vec<f64>, Vec<f64>, Matrix)> {
    let n = a.cols();
    let mut beside = vec![0.0; n];
    for (j, beside) in beside.iter_mut().enumerate().take(n.saturating_sub(1)) {
        // The reflection is I − v·vᵀ, and v is kept below the diagonal.
        let mut v = a.column(j)[j + 1..].to_vec();
        *beside = -norm(&v).copysign(v[0]);
        v[0] -= *beside;
        let length = norm(&v).max(f64::MIN_POSITIVE);
        v.iter_mut().for_each(|x| *x = *x / length * std::f64::consts::SQRT_2);
        let mut w: Vec<f64> = (j + 1..n).map(|l| dot(&v, &a.column(l)[j + 1..])).collect();
        let half = 0.5 * dot(&v, &w);
        add_multiple(&mut w, -half, &v);
        for l in 0..v.len() {
            let column = &mut a.column_mut(j + 1 + l)[j + 1..];
            add_multiple(column, -w[l], &v);
            add_multiple(column, -v[l], &w);
        }
        a.column_mut(j)[j + 1..].copy_from_slice(&v);
        control.poll_at(if n > 64 { 1023 } else { 0 })?;
    }
    let mut basis = Matrix::from_fn(n, n, control, |i, j| f64::from(i == j))?;
    for j in (0..n.saturating_sub(1)).rev() {
        let v = &a.column(j)[j + 1..];
        for l in j + 1..n {
            let column = &mut basis.column_mut(l)[j + 1..];
            add_multiple(column, -dot(v, column), v);
        }
        control.poll_at(if n > 64 { 1023 } else { 0 })?;
    }
    Ok(((0..n).map(|j| a[(j, j)]).collect(), beside, basis))
}

/// Implicit QR steps with Wilkinson's shift.
fn diagonalize(d: &mut [f64], mut e: Vec<f64>, basis: &mut Matrix, control: &Control) -> Result<()> {
    let size = d.iter().chain(&e).fold(0.0, |most: f64, x| most.max(x.abs())).max(f64::MIN_POSITIVE);
    d.iter_mut().chain(&mut e).for_each(|x| *x /= size);
    let mut end = d.len().saturating_sub(1);
    for _ in 0..=60 * d.len() {
        let splits = |j: usize| e[j].abs() <= f64::EPSILON * (d[j].abs() + d[j + 1].abs()) + 1e-40;
        while end > 0 && splits(end - 1) {
            end -= 1;
        }
        if end == 0 {
            d.iter_mut().for_each(|x| *x *= size);
            return Ok(());
        }
        let start = (0..end).rfind(|&j| splits(j)).map_or(0, |j| j + 1);
        let (half, last) = (0.5 * (d[end - 1] - d[end]), e[end - 1]);
        let shift = d[end] - last * last / (half + half.hypot(last).copysign(half));
        let (mut x, mut bulge) = (d[start] - shift, e[start]);
        for j in start..end {
            let length = (x * x + bulge * bulge).sqrt();
            let (c, s) = if length > 1e-150 { (x / length, bulge / length) } else { (1.0, 0.0) };
            if j > start {
                e[j - 1] = length;
            }
            let moved = s * (d[j + 1] - d[j]) + 2.0 * c * e[j];
            (d[j], d[j + 1], e[j]) = (d[j] + s * moved, d[j + 1] - s * moved, c * moved - e[j]);
            if j + 1 < end {
                (x, bulge) = (e[j], s * e[j + 1]);
                e[j + 1] *= c;
            }
            let (left, right) = basis.column_pair(j);
            vectorized(
                #[inline(always)]
                || {
                    left.iter_mut()
                        .zip(right)
                        .for_each(|(a, b)| (*a, *b) = (c * *a + s * *b, c * *b - s * *a))
                },
            );
        }
        control.poll_at(if d.len() > 64 { 1023 } else { 0 })?;
    }
    fail!(Internal, "an eigenproblem did not converge")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eigenvectors_are_orthonormal_and_diagonalize() {
        let (control, mut random) = (&Control::unlimited(), fastrand::Rng::with_seed(1));
        for (size, rank) in [(1, 1), (2, 2), (3, 0), (7, 3), (40, 40), (90, 50)] {
            let root = Matrix::from_fn(rank.max(1), size, control, |i, _| {
                (random.f64() - 0.5) * f64::from(rank > 0) * 0.7f64.powi(i as i32)
            });
            let root = root.unwrap();
            let a = root.view().transpose_times(root.view(), control).unwrap();
            let (values, vectors) = eigen(a.duplicate(control).unwrap(), control).unwrap();
            let image = a.view().times(vectors.view(), control).unwrap();
            assert!(values.is_sorted_by(|a, b| a >= b));
            for (i, j) in (0..size * size).map(|k| (k / size, k % size)) {
                assert!((image[(i, j)] - values[j] * vectors[(i, j)]).abs() < 1e-13, "{size}");
                assert!((dot(vectors.column(i), vectors.column(j)) - f64::from(i == j)).abs() < 1e-13);
            }
        }
    }
}
