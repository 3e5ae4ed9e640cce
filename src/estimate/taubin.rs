//! The polynomials with the least Σ w·g² / Σ w·|∇g|², after Taubin's "Estimation of Planar Curves, Surfaces, and
//! Nonplanar Space Curves Defined by Implicit Equations". The root of that ratio is a distance.

use crate::linear::dense::{Cholesky, Matrix, View, add_multiple, dot, eigen};
use crate::model::{Deviations, RESOLUTION, Table, gather};
use crate::runtime::{Control, Result, fail};

/// Makes the pencil definite when a relation is exact. Smaller ratios are found again from the residuals.
const SHIFT: f64 = 1e-10;

/// The two quadratic forms, on the family's own basis.
pub(super) struct Pencil<'a> {
    /// The weighted rows of the table.
    rows: Matrix,
    span: Option<&'a Matrix>,
    gradients: Matrix,
    /// Of Σ w·g², shifted.
    factor: Cholesky,
    /// What a coefficient's square counts for in that, however small its term is at the points.
    floor: f64,
}

/// A basis of polynomials, by rising distance.
pub(super) struct Spectrum {
    pub distances: Vec<f64>,
    /// One to a column, with Σ w·g² = 1 (shifted).
    basis: Matrix,
    /// Σ w·|∇g|² of each.
    steepness: Vec<f64>,
    count: usize,
}

fn gram(matrix: &Matrix, control: &Control) -> Result<Matrix> {
    matrix.view().transpose_times(matrix.view(), control)
}

/// `basisᵀ · form · basis`.
fn restricted(form: &Matrix, basis: &Matrix, control: &Control) -> Result<Matrix> {
    let half = form.view().times(basis.view(), control)?;
    basis.view().transpose_times(half.view(), control)
}

fn add_scaled(sum: &mut Matrix, factor: f64, other: &Matrix) {
    (0..other.cols()).for_each(|j| add_multiple(sum.column_mut(j), factor, other.column(j)));
}

/// Σ w·|∇g|², where `values` is Σ w·g² and `chosen` has each row with the root of its weight.
fn gradient_form(
    table: &Table,
    (values, chosen): (&Matrix, &[(usize, f64)]),
    deviations: &Deviations,
    control: &Control,
) -> Result<Matrix> {
    let (size, derivatives) = (table.terms.len(), &table.terms.derivatives);
    let mut form = Matrix::zeros(size, size, control)?;
    if table.cloud.jacobians.is_none() && deviations.are_uniform() {
        for &k in &table.cloud.free {
            for &(b, lower, factor) in &derivatives[k].0 {
                let (sums, values, factor) =
                    (form.column_mut(b), values.column(lower), factor * deviations.at(0, k).powi(2));
                derivatives[k].0.iter().for_each(|&(a, lower, own)| sums[a] += factor * own * values[lower]);
            }
            control.poll_at(if size > 100 { 1023 } else { 0 })?;
        }
        return Ok(form);
    }
    // This form only sets the scale, so a part of the points will do.
    let part = &chosen[..chosen.len().min(150 + 2 * size)];
    let total = |rows: &[(usize, f64)]| rows.iter().map(|row| row.1 * row.1).sum::<f64>();
    let (cloud, lower) =
        (table.cloud.subset(part.iter().map(|row| row.0), control)?, gather(&table.values, part, control)?);
    let slopes = derivatives.iter().map(|derivative| derivative.tabulate(&lower, control));
    let slopes = cloud.pull_back(slopes.collect::<Result<_>>()?, control)?;
    for &k in &cloud.free {
        let rows: Vec<(usize, f64)> = part.iter().map(|row| deviations.at(row.0, k)).enumerate().collect();
        add_scaled(
            &mut form,
            total(chosen) / total(part),
            &gram(&gather(&slopes[k], &rows, control)?, control)?,
        );
    }
    Ok(form)
}

impl<'a> Pencil<'a> {
    pub fn new(
        table: &Table<'a>,
        weights: &[f64],
        deviations: &Deviations,
        control: &Control,
    ) -> Result<Self> {
        let chosen: Vec<(usize, f64)> =
            weights.iter().enumerate().filter(|row| *row.1 > 0.0).map(|(i, w)| (i, w.sqrt())).collect();
        let (rows, span) = (gather(&table.values, &chosen, control)?, table.terms.span.as_ref());
        let mut values = gram(&rows, control)?;
        let mut gradients = gradient_form(table, (&values, &chosen), deviations, control)?;
        if let Some(span) = span {
            (values, gradients) =
                (restricted(&values, span, control)?, restricted(&gradients, span, control)?);
        }
        add_scaled(&mut values, SHIFT, &gradients);
        // The multiples of known relations are 0 at the points, and must not get large coefficients for free.
        let floor = (1e-26 + table.cloud.slack.powi(2)) * values[(0, 0)] + f64::MIN_POSITIVE;
        for ridge in [3e-14, 1e-11, 1e-8, 1e-2] {
            let mut matrix = values.duplicate(control)?;
            (0..matrix.cols()).for_each(|j| matrix[(j, j)] += ridge * matrix[(j, j)] + floor);
            let factor = Cholesky::new(matrix, control)?;
            if factor.is_regular() {
                return Ok(Self { rows, span, gradients, factor, floor });
            }
        }
        fail!(Internal, "a Gram matrix of discovery is not finite")
    }

    fn in_terms(&self, polynomials: Matrix, control: &Control) -> Result<Matrix> {
        match self.span {
            Some(span) => span.view().times(polynomials.view(), control),
            None => Ok(polynomials),
        }
    }

    /// About the closest polynomial, by inverse iteration. It costs far less than the spectrum.
    pub fn closest(&self, control: &Control) -> Result<Matrix> {
        let size = self.gradients.rows();
        let mut g: Vec<f64> = (0..size).map(|i| (i as f64 + 0.7).sin()).collect();
        for _ in 0..6 {
            g = (0..size).map(|j| dot(self.gradients.column(j), &g)).collect();
            self.factor.solve(&mut g);
            let greatest = g.iter().fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
            g.iter_mut().for_each(|x| *x /= greatest);
        }
        self.in_terms(Matrix::from_fn(size, 1, control, |i, _| g[i])?, control)
    }

    /// How unlike the weighted points each point's row of the table is.
    pub fn leverages(&self, table: &Table, control: &Control) -> Result<Vec<f64>> {
        table.squares(&self.in_terms(self.factor.inverse(control)?, control)?, control)
    }

    pub fn spectrum(&self, control: &Control) -> Result<Spectrum> {
        let orthonormal = self.factor.inverse(control)?;
        let (mut steepness, vectors) = eigen(restricted(&self.gradients, &orthonormal, control)?, control)?;
        let mut basis = self.in_terms(orthonormal.view().times(vectors.view(), control)?, control)?;
        steepness.iter_mut().for_each(|value| *value = value.max(1e-6));
        let mut ratios: Vec<f64> = steepness.iter().map(|value| 1.0 / value - SHIFT).collect();
        let tiny = ratios.iter().take_while(|&&ratio| ratio < SHIFT).count();
        if tiny > 0 {
            let block =
                Matrix::from_fn(basis.rows(), tiny, control, |i, j| basis[(i, j)] / steepness[j].sqrt())?;
            let others = self.orthonormal(basis.view().columns(tiny..basis.cols()), control)?;
            let (squares, block) = self.refined(block, others.view(), control)?;
            for (j, square) in squares.into_iter().enumerate() {
                (ratios[j], steepness[j]) = (square, 1.0 / square.max(RESOLUTION.powi(2)));
                let factor = steepness[j].sqrt();
                basis.column_mut(j).iter_mut().zip(block.column(j)).for_each(|(x, new)| *x = new * factor);
            }
            (tiny..basis.cols()).for_each(|j| basis.column_mut(j).copy_from_slice(others.column(j - tiny)));
        }
        let distances = ratios.iter().map(|ratio| ratio.max(0.0).sqrt().max(RESOLUTION)).collect();
        Ok(Spectrum { distances, basis, steepness, count: self.rows.rows() })
    }

    /// The same span, orthonormal at the points themselves. The ridge hid how small some of its polynomials are.
    fn orthonormal(&self, polynomials: View, control: &Control) -> Result<Matrix> {
        let mut form = gram(&self.rows.view().times(polynomials, control)?, control)?;
        add_scaled(&mut form, self.floor, &polynomials.transpose_times(polynomials, control)?);
        polynomials.times(Cholesky::new(form, control)?.inverse(control)?.view(), control)
    }

    /// Squaring lost half the digits of the closest polynomials. Steps on the residuals themselves restore them.
    fn refined(&self, mut block: Matrix, others: View, control: &Control) -> Result<(Vec<f64>, Matrix)> {
        let residuals = |block: &Matrix| self.rows.view().times(block.view(), control);
        for _ in 0..2 * usize::from(others.cols > 0) {
            let overlap = self.rows.view().transpose_times(residuals(&block)?.view(), control)?;
            let step = others.times(others.transpose_times(overlap.view(), control)?.view(), control)?;
            add_scaled(&mut block, -1.0, &step);
        }
        let mut squares = Vec::new();
        for _ in 0..2 {
            let form = gram(&residuals(&block)?, control)?;
            let (negated, rotation) =
                eigen(Matrix::from_fn(form.rows(), form.cols(), control, |i, j| -form[(i, j)])?, control)?;
            (squares, block) =
                (negated.iter().map(|x| -x).collect(), block.view().times(rotation.view(), control)?);
        }
        Ok((squares, block))
    }
}

impl Spectrum {
    /// The first polynomials, scaled so that w·|∇g|² is 1 on average.
    pub fn relations(&self, count: usize, control: &Control) -> Result<Matrix> {
        let scale = |j: usize| (self.count as f64 / self.steepness[j]).sqrt();
        Matrix::from_fn(self.basis.rows(), count, control, |i, j| self.basis[(i, j)] * scale(j))
    }

    /// The polynomials after the first `count`. At any point, the sum of their squares is the variance that the
    /// fit leaves in a relation's value, in units of the noise's.
    pub fn errors(&self, count: usize, control: &Control) -> Result<Matrix> {
        Matrix::from_fn(self.basis.rows(), self.basis.cols() - count, control, |i, j| {
            self.basis[(i, count + j)]
        })
    }
}
