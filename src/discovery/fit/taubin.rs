//! The polynomials with the least Σ w·g² / Σ w·|∇g|², after Taubin's "Estimation of Planar Curves, Surfaces, and
//! Nonplanar Space Curves Defined by Implicit Equations". The root of that ratio is a distance.

use super::{Table, gather, row_squares};
use crate::linear::dense::{Matrix, View};
use crate::runtime::{Control, Lease, Result, fail};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// The least noise that is told from none, in the columns' own units.
pub(crate) const RESOLUTION: f64 = 1e-12;
/// Makes the pencil definite when a relation is exact. Smaller ratios are found again from the residuals.
const SHIFT: f64 = 1e-10;

/// The two quadratic forms.
pub(crate) struct Pencil {
    /// The weighted rows of the table.
    rows: Matrix,
    gradients: DMatrix<f64>,
    /// Of Σ w·g², shifted.
    factor: Cholesky<f64, Dyn>,
    _room: Lease,
}

/// A basis of polynomials, by rising distance.
pub(crate) struct Spectrum {
    pub distances: Vec<f64>,
    /// One to a column, with Σ w·g² = 1 (shifted).
    basis: DMatrix<f64>,
    /// Σ w·|∇g|² of each.
    steepness: Vec<f64>,
    count: usize,
}

fn small(matrix: &Matrix) -> DMatrix<f64> {
    DMatrix::from_fn(matrix.rows(), matrix.cols(), |i, j| matrix[(i, j)])
}

fn dense(matrix: &DMatrix<f64>, control: &Control) -> Result<Matrix> {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), control, |i, j| matrix[(i, j)])
}

fn gram(matrix: &Matrix, control: &Control) -> Result<Matrix> {
    matrix.view().transpose_times(matrix.view(), control)
}

/// Eigenvalues from the greatest, and their vectors.
fn eigen(matrix: DMatrix<f64>) -> Result<(Vec<f64>, DMatrix<f64>)> {
    let steps = 100 * matrix.nrows();
    let Some(found) = matrix.try_symmetric_eigen(f64::EPSILON, steps) else {
        fail!(Internal, "an eigenproblem of discovery did not converge")
    };
    let mut order: Vec<usize> = (0..found.eigenvalues.len()).collect();
    order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
    Ok((order.iter().map(|&j| found.eigenvalues[j]).collect(), found.eigenvectors.select_columns(&order)))
}

impl Pencil {
    /// Gradients are measured in the columns' `variances`.
    pub fn new(table: &Table, weights: &[f64], variances: &[f64], control: &Control) -> Result<Self> {
        let size = table.terms.len();
        let _room = control.lease(8 * size * size, 8)?;
        let chosen: Vec<(usize, f64)> =
            weights.iter().enumerate().filter(|row| *row.1 > 0.0).map(|(i, w)| (i, w.sqrt())).collect();
        let rows = gather(&table.values, &chosen, control)?;
        let values = gram(&rows, control)?;
        let mut gradients = DMatrix::zeros(size, size);
        if table.cloud.jacobians.is_none() {
            for (derivative, &variance) in table.terms.derivatives.iter().zip(variances) {
                let lower = 0..derivative.rows();
                let half =
                    values.view().rows(lower.clone()).columns(lower).times(derivative.view(), control)?;
                gradients += small(&derivative.view().transpose_times(half.view(), control)?) * variance;
            }
        } else {
            // This form only sets the scale, so a part of the points will do.
            let part = &chosen[..chosen.len().min(150 + 2 * size)];
            let total = |rows: &[(usize, f64)]| rows.iter().map(|row| row.1 * row.1).sum::<f64>();
            let cloud = table.cloud.subset(part.iter().map(|row| row.0), control)?;
            let lower = gather(&table.values, part, control)?;
            let slopes = table.terms.derivatives.iter().map(|derivative| {
                lower.view().columns(0..derivative.rows()).times(derivative.view(), control)
            });
            let slopes = cloud.pull_back(slopes.collect::<Result<_>>()?, control)?;
            for &k in &cloud.free {
                gradients +=
                    small(&gram(&slopes[k], control)?) * (variances[k] * total(&chosen) / total(part));
            }
        }
        let shifted = small(&values) + &gradients * SHIFT;
        let floor = 1e-20 * shifted[(0, 0)] + f64::MIN_POSITIVE;
        for ridge in [1e-14, 1e-11, 1e-8, 1e-2] {
            let mut matrix = shifted.clone();
            (0..size).for_each(|j| matrix[(j, j)] += ridge * matrix[(j, j)] + floor);
            if let Some(factor) = matrix.cholesky() {
                return control.poll().map(|()| Self { rows, gradients, factor, _room });
            }
        }
        fail!(Internal, "a Gram matrix of discovery is not finite")
    }

    /// About the closest polynomial, by inverse iteration. It costs far less than the spectrum.
    pub fn closest(&self, control: &Control) -> Result<Matrix> {
        let mut g = DVector::from_fn(self.gradients.nrows(), |i, _| (i as f64 + 0.7).sin());
        for _ in 0..6 {
            g = self.factor.solve(&(&self.gradients * &g));
            g /= g.amax().max(f64::MIN_POSITIVE);
        }
        Matrix::from_fn(g.len(), 1, control, |i, _| g[i])
    }

    /// Polynomials that are orthonormal at the weighted points.
    fn orthonormal(&self) -> DMatrix<f64> {
        let mut inverse = DMatrix::identity(self.gradients.nrows(), self.gradients.nrows());
        self.factor.l_dirty().solve_lower_triangular_unchecked_mut(&mut inverse);
        inverse.transpose()
    }

    /// How unlike the weighted points each point's row of the table is.
    pub fn leverages(&self, table: &Table, control: &Control) -> Result<Vec<f64>> {
        Ok(row_squares(&table.values.view().times(dense(&self.orthonormal(), control)?.view(), control)?))
    }

    pub fn spectrum(&self, control: &Control) -> Result<Spectrum> {
        let orthonormal = self.orthonormal();
        control.poll()?;
        let (mut steepness, vectors) = eigen(orthonormal.transpose() * &self.gradients * &orthonormal)?;
        control.poll()?;
        let mut basis = orthonormal * vectors;
        steepness.iter_mut().for_each(|value| *value = value.max(1e-6));
        let mut ratios: Vec<f64> = steepness.iter().map(|value| 1.0 / value - SHIFT).collect();
        let tiny = ratios.iter().take_while(|&&ratio| ratio < SHIFT).count();
        if tiny > 0 {
            // Squaring lost half the digits. A step of refinement on the residuals themselves restores them.
            let mut block = DMatrix::from_fn(basis.nrows(), tiny, |i, j| basis[(i, j)] / steepness[j].sqrt());
            let others = basis.columns_range(tiny..).into_owned();
            let residuals =
                |block: &DMatrix<f64>| self.rows.view().times(dense(block, control)?.view(), control);
            let overlap = small(&self.rows.view().transpose_times(residuals(&block)?.view(), control)?);
            block -= &others * (others.transpose() * overlap);
            let (negated, rotation) = eigen(-small(&gram(&residuals(&block)?, control)?))?;
            basis.columns_range_mut(..tiny).copy_from(&(block * rotation / SHIFT.sqrt()));
            steepness[..tiny].fill(1.0 / SHIFT);
            ratios.iter_mut().zip(negated).for_each(|(ratio, negated)| *ratio = -negated);
        }
        let distances = ratios.iter().map(|ratio| ratio.max(0.0).sqrt().max(RESOLUTION)).collect();
        Ok(Spectrum { distances, basis, steepness, count: self.rows.rows() })
    }
}

impl Spectrum {
    /// The first polynomials, scaled so that w·|∇g|² is 1 on average.
    pub fn relations(&self, count: usize, control: &Control) -> Result<Matrix> {
        let scale = |j: usize| (self.count as f64 / self.steepness[j]).sqrt();
        Matrix::from_fn(self.basis.nrows(), count, control, |i, j| self.basis[(i, j)] * scale(j))
    }

    /// The polynomials after the first `count`. At any point, the sum of their squares is the variance that the
    /// fit leaves in a relation's value, in units of the noise's.
    pub fn errors(&self, count: usize, control: &Control) -> Result<Matrix> {
        dense(&self.basis.columns_range(count..).into_owned(), control)
    }
}

impl Table<'_> {
    /// The sum of the squares of some polynomials at each point.
    pub fn squares(&self, polynomials: View, control: &Control) -> Result<Vec<f64>> {
        Ok(row_squares(&self.values.view().times(polynomials, control)?))
    }
}
