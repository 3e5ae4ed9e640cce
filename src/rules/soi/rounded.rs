//! The least move in doubles. λ is eliminated point by point, which leaves two systems of the size of O.
//!
//! Each equation may be missed at a very high price. That makes every system definite, and gives a lower bound on
//! the norm; where there is no solution, the price is nearly all of it.

use crate::algebra::Monomials;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::dense::{Matrix, View};
use crate::linear::floating::{Basis, Columns, Fit, Space};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use nalgebra::{DMatrix, DVector};

/// Missing an equation costs about the reciprocal of this times as much as a move that meets it.
const SLACK: f64 = 1e-9;
/// A ratio is trusted if it is this far from 1, and missed equations have less than this share of it.
const CLEAR: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Move {
    /// Its norm over the allowance: infinite if there is none, and at times just a lower bound if it is above 1.
    pub ratio: f64,
    /// The point where the residual is greatest.
    pub point: usize,
    pub is_doubtful: bool,
}

/// `fit` is of the last of `monomials` by the others, which `basis` spans.
pub(super) fn least_move(
    space: &mut Space,
    basis: &Basis,
    monomials: &Monomials,
    fit: &Fit,
    allowance: Wide,
    control: &Control,
) -> Result<Move> {
    let (count, length) = (space.count(), fit.columns[0].norm);
    let residual = control.collect(fit.values.column(0).iter().map(|value| value / length))?;
    let point = (0..count).max_by(|&a, &b| residual[a].abs().total_cmp(&residual[b].abs())).unwrap_or(0);
    let variables = space.points.moving_variables(monomials);
    let Some(unit) = variables.iter().map(|&k| space.frame.radius(k)).reduce(Wide::min) else {
        return Ok(Move { ratio: f64::INFINITY, point, is_doubtful: false });
    };
    let mut slopes = Slopes { space, monomials, variables, unit, control };
    let gradient =
        slopes.variables.clone().into_iter().map(|k| slopes.of(&fit.z, k)).collect::<Result<Vec<_>>>()?;
    let mut weights =
        control.collect((0..count).map(|i| gradient.iter().map(|axis| axis[(i, 0)].powi(2)).sum::<f64>()))?;
    let median =
        *control.collect(weights.iter().copied())?.select_nth_unstable_by(count / 2, f64::total_cmp).1;
    let noise = fit.columns[0].error * f64::from(monomials.degree()).powi(2);
    let floor = (SLACK * median).max(noise * noise / count as f64).max(1e-280);
    let is_flat = weights.iter().any(|&weight| weight < floor);
    weights.iter_mut().for_each(|weight| *weight += floor);
    let ratio_of = |square: f64| (Wide::from(square.sqrt()) * length.into() * unit / allowance).to_f64();

    // Even the equations' sum, weighted by ρ, takes this much. It settles most terms.
    let least = ratio_of(sum_by(&residual, &weights, |r, weight| r * r * weight).recip());
    if least > 1.0 + CLEAR {
        return Ok(Move { ratio: least, point, is_doubtful: false });
    }
    let system = System {
        values: basis.q(basis.len()),
        residual: &residual,
        gradient: &gradient,
        weights: &weights,
        floor,
    };
    let Some(Solved { square, missed, is_weak }) = system.solve(&mut slopes)? else {
        return Ok(Move { ratio: least, point, is_doubtful: true });
    };
    let ratio = ratio_of(square).max(least);
    let is_doubtful = (ratio - 1.0).abs() < CLEAR || (ratio < 1.0 && (missed > CLEAR || is_weak || is_flat));
    Ok(Move { ratio: if missed > 0.9 { f64::INFINITY } else { ratio }, point, is_doubtful })
}

/// Derivatives at the points, by lengths in `unit`. They are 0 for a coordinate that may not move.
struct Slopes<'a, 'b> {
    space: &'a mut Space<'b>,
    monomials: &'a Monomials,
    variables: Vec<usize>,
    unit: Wide,
    control: &'a Control,
}

impl Slopes<'_, '_> {
    fn of(&mut self, z: &Columns, variable: usize) -> Result<Matrix> {
        let twice = z.derivative(self.monomials, variable, self.control)?;
        let mut slopes = self.space.values(self.monomials, &twice, self.control)?;
        let (points, scale) =
            (self.space.points, 0.5 * (self.unit / self.space.frame.radius(variable)).to_f64());
        let scales = (0..points.count())
            .map(|i| if points.rounded_tolerance_at(i, variable).is_zero() { 0.0 } else { scale });
        let scales = self.control.collect(scales)?;
        for column in slopes.columns_mut() {
            column.iter_mut().zip(scales.iter()).for_each(|(slope, scale)| *slope *= scale);
        }
        Ok(slopes)
    }
}

struct System<'a> {
    /// Q, an orthonormal basis of O's values.
    values: View<'a>,
    /// ρ, with norm 1.
    residual: &'a [f64],
    /// ∇g, an axis at a time.
    gradient: &'a [Matrix],
    /// W: |∇g|² + `floor` at each point.
    weights: &'a [f64],
    floor: f64,
}

struct Solved {
    /// The squared norm of the move, and the share of it that is the price of missed equations.
    square: f64,
    missed: f64,
    /// Whether some equation for h is too faint to have been kept.
    is_weak: bool,
}

impl System<'_> {
    /// With f = Q·β, h = Σ μⱼ·Tⱼ, Fᵢⱼ = ρᵢ ∇g·∇Tⱼ and H = Σ ρᵢ² ∇T·∇Tᵀ, the equations are W·λ = Q·β − ρ − F·μ,
    /// Qᵀλ = 0 and Fᵀλ + H·μ = 0. `None` if rounding leaves them indefinite.
    fn solve(&self, slopes: &mut Slopes) -> Result<Option<Solved>> {
        let (control, count, size) = (slopes.control, self.residual.len(), slopes.monomials.len() - 1);
        let _room = control.lease(size * size, 80)?;
        let small = |matrix: Matrix| DMatrix::from_fn(matrix.rows(), matrix.cols(), |i, j| matrix[(i, j)]);
        let terms =
            Columns::new(Matrix::from_fn(size, size, control, |i, j| f64::from(i == j))?, None, control)?;
        let (mut f, mut h) = (Matrix::zeros(count, size, control)?, DMatrix::zeros(size, size));
        // The diagonal that H would have if ρ were the same everywhere.
        let mut scales = DVector::zeros(size);
        for (variable, gradient) in slopes.variables.clone().into_iter().zip(self.gradient) {
            let mut axis = slopes.of(&terms, variable)?;
            for (j, column) in axis.columns_mut().into_iter().enumerate() {
                scales[j] += norm(column).powi(2) / count as f64;
                column.iter_mut().zip(self.residual).for_each(|(slope, r)| *slope *= r);
                f.column_mut(j)
                    .iter_mut()
                    .zip(&*column)
                    .zip(gradient.column(0))
                    .for_each(|((f, a), b)| *f += a * b);
            }
            h += small(axis.view().transpose_times(axis.view(), control)?);
        }
        // A term that cannot move has no equation.
        let fixed = scales.map(|scale| f64::from(scale == 0.0));
        let shifted =
            |matrix: &DMatrix<f64>, by: f64| matrix + DMatrix::from_diagonal(&(&scales * by + &fixed));
        let is_weak = shifted(&h, -SLACK / CLEAR).cholesky().is_none();

        let inverses = control.collect(self.weights.iter().map(|weight| weight.recip()))?;
        let weighted = |a: View, b: View| a.weighted_transpose_times(Some(&inverses), b, control).map(small);
        let (q, rho) = (self.values, View::of_column(self.residual));
        let mut a = weighted(q, q)?;
        a.set_diagonal(&(a.diagonal() * (1.0 + 1e-14)));
        let Some(a) = a.cholesky() else { return Ok(None) };
        let e = weighted(q, f.view())?;
        let (follow, alone) = (a.solve(&e), a.solve(&weighted(q, rho)?));
        control.poll()?;
        let reduced = h - weighted(f.view(), f.view())? + e.tr_mul(&follow);
        let Some(reduced) = shifted(&reduced, SLACK).cholesky() else { return Ok(None) };
        let mu = reduced.solve(&(weighted(f.view(), rho)? - e.tr_mul(&alone)));
        let beta = alone + follow * &mu;

        let fitted = q.times(View::of_column(beta.as_slice()), control)?;
        let turned = f.view().times(View::of_column(mu.as_slice()), control)?;
        let lambda = control.collect(
            (0..count).map(|i| (fitted[(i, 0)] - self.residual[i] - turned[(i, 0)]) * inverses[i]),
        )?;
        let square = -sum_by(self.residual, &lambda, |r, lambda| r * lambda);
        let price = self.floor * norm(&lambda).powi(2)
            + SLACK * (0..size).map(|j| scales[j] * mu[j] * mu[j]).sum::<f64>();
        Ok((square > 0.0).then_some(Solved { square, missed: price / square, is_weak }))
    }
}
