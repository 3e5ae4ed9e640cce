//! Whether O's terms stay independent at every admissible perturbation.

use crate::algebra::{Monomials, Term};
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::floating::bounds::greatest_slope;
use crate::linear::floating::{Basis, Columns, Space, TINY, block_width};
use crate::nbm::{Options, Outcome};
use crate::numbers::up;
use crate::runtime::{Control, Phase, Result};

/// The sharper test forms a matrix with this many rows and columns at most.
const MOST_POINTS: usize = 1500;
/// The multiplications that the Taylor terms of one block may take.
const MOST_WORK: u64 = 100_000_000_000;
pub(super) const STEPS: usize = 4;

/// What is proved about O.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    /// Its terms are independent at every admissible perturbation.
    Stable,
    /// They are dependent at some admissible perturbation.
    Unstable,
    /// Neither proof was found.
    Unknown,
}

impl Outcome {
    /// Tries to prove O stable, and then unstable.
    pub fn stability(&self, options: &Options) -> Result<Stability> {
        let control = &Control::new(&options.resources).within(Phase::Stability);
        Ok(if self.is_stable(control)? {
            Stability::Stable
        } else if self.is_unstable(control)? {
            Stability::Unstable
        } else {
            Stability::Unknown
        })
    }

    fn is_stable(&self, control: &Control) -> Result<bool> {
        let (points, terms, size) = (&self.points, &self.order_ideal, self.order_ideal.len());
        control.report(Phase::Stability, 0, STEPS)?;
        if points.moving_variables(terms).is_empty() {
            return Ok(true);
        }
        let mut space = Space::new(points, true, control)?;
        let basis = Basis::of(&mut space, terms, size, control)?;
        if basis.len() < size {
            return Ok(false);
        }
        // The basis keeps its rank if it moves by less than its least singular value.
        let (bounds, width, mut total) = (basis.bounds(size), block_width(points.count()), 0.0f64);
        let least = (1.0 - bounds.skew()).sqrt();
        for start in (0..size).step_by(width).rev() {
            let columns = start..size.min(start + width);
            let scales = &basis.scales[columns.clone()];
            let moved =
                movement(&mut space, terms, &basis.w.triangular_block(columns, control)?, scales, control)?;
            total = scales
                .iter()
                .enumerate()
                .fold(total, |total, (j, scale)| total.hypot(scale * norm(moved.column(j))));
            if total >= least {
                break;
            }
        }
        if up(total) < least {
            return Ok(true);
        }
        control.report(Phase::Stability, 1, STEPS)?;
        Ok(points.count() <= MOST_POINTS
            && basis.planes().is_none()
            && contracts(&mut space, &basis, control)?)
    }
}

/// A polynomial of the span is the sum of its values y times the cardinal polynomials B·Qᵀ. If it vanished at
/// moved points, then |y| ≤ T·|y|, where T bounds how far those move. A spectral radius below 1 rules that out.
fn contracts(space: &mut Space, basis: &Basis, control: &Control) -> Result<bool> {
    let (count, size) = (space.count(), basis.len());
    let (q, bounds) = (basis.q(size), basis.bounds(size));
    let mut cardinal = Matrix::zeros(size, count, control)?;
    basis.add_combination(
        &mut cardinal,
        &Matrix::from_fn(size, count, control, |l, i| q.column(l)[i])?,
        control,
    )?;
    let moved = movement(
        space,
        &basis.monomials,
        &Columns::new(cardinal, None, control)?,
        &vec![1.0; count],
        control,
    )?;
    // For BQᵀ being only nearly a projector, and for the rounding of the cardinal polynomials at both ends of a move.
    let everywhere = bounds.projector_error() + 2.0 * bounds.stretch() * bounds.coefficient_error(None);
    let mut x = Matrix::from_fn(count, 1, control, |_, _| 1.0)?;
    for _ in 0..100 {
        let sum: f64 = x.column(0).iter().sum();
        let mut next = moved.view().times(x.view(), control)?;
        next.column_mut(0).iter_mut().for_each(|y| *y = up(*y + everywhere * sum));
        // Collatz and Wielandt: T·x < x for a positive x.
        if next.column(0).iter().zip(x.column(0)).all(|(y, x)| y < x) {
            return Ok(true);
        }
        let length = norm(next.column(0));
        x = Matrix::from_fn(count, 1, control, |i, _| 0.5 * x[(i, 0)] + next[(i, 0)] / length)?;
    }
    Ok(false)
}

/// A bound on how far each column's polynomial moves over each box: its Taylor terms at the point, as far as
/// they matter once scaled by `scales`, and Markov's inequality for the rest.
fn movement(
    space: &mut Space,
    monomials: &Monomials,
    z: &Columns,
    scales: &[f64],
    control: &Control,
) -> Result<Matrix> {
    let (count, rows, cols) = (space.count(), z.doubles.rows(), z.doubles.cols());
    let slope_of = |term: &Term| greatest_slope(term, &space.normalized.tolerance, 0.0);
    let slope = monomials.terms().take(rows).map(slope_of).fold(0.0, f64::max);
    let sizes: Vec<f64> =
        (0..cols).map(|j| sum_by(z.doubles.column(j), z.doubles.column(j), |z, _| z.abs())).collect();
    let worst = sizes.iter().zip(scales).map(|(size, scale)| size * scale).fold(0.0, f64::max)
        * (count * cols) as f64;

    // `rest` is slopeᵐ⁺¹ / (m + 1)!, and `sum` adds up the like terms to order m.
    let (degree, mut order, mut rest, mut sum) = (monomials.degree(), 1, slope * slope / 2.0, 1.0 + slope);
    let affordable = |order: u32| {
        let terms = monomials.terms().filter(|term| term.degree() <= order).count();
        [terms, count, rows, cols].into_iter().fold(1u64, |work, factor| work.saturating_mul(factor as u64))
            <= MOST_WORK
    };
    while order < degree && worst * rest > 1e-3 && affordable(order + 1) {
        (order, sum) = (order + 1, sum + rest);
        rest *= slope / f64::from(order + 1);
    }
    // A tolerance too small for doubles is left to this term as well.
    let rest = if order < degree { rest } else { 0.0 } + 2.0 * TINY * f64::from(degree).powi(2);
    let errors = space.errors(monomials, z);
    let beyond =
        |j: usize| up(sizes[j] * rest) + errors[j].0 / (count as f64).sqrt() * f64::from(order + 1) * sum;
    let mut total = Matrix::from_fn(count, cols, control, |_, j| beyond(j))?;
    let ones = control.collect(std::iter::repeat_n(1.0, count))?;
    Taylor { space, monomials, order, total: &mut total, control }.add_above(z, &Term::default(), &ones)?;
    Ok(total)
}

struct Taylor<'a, 'b> {
    space: &'a mut Space<'b>,
    monomials: &'a Monomials,
    order: u32,
    total: &'a mut Matrix,
    control: &'a Control,
}

impl Taylor<'_, '_> {
    /// Adds |εᵅ ∂ᵅz / α!| for each multi-index α that extends `index`, whose own term is z times each point's factor.
    fn add_above(&mut self, z: &Columns, index: &Term, factors: &[f64]) -> Result<()> {
        let last = index.factors().next_back().map_or(0, |factor| factor.0);
        if index.degree() == self.order {
            return Ok(());
        }
        for variable in last..self.space.points.dimension() {
            let next = index.times(variable);
            if self.space.normalized.tolerance[variable] <= TINY || self.monomials.position(&next).is_none() {
                continue;
            }
            let z = z.derivative(self.monomials, variable, self.control)?;
            let share = up(0.5 / f64::from(next.exponent(variable)));
            let factor = |(i, factor): (usize, &f64)| {
                (share * factor * self.space.normalized.tolerance_at(i, variable)).max(f64::MIN_POSITIVE)
            };
            let factors = self.control.collect(factors.iter().enumerate().map(factor))?;
            let values = self.space.values(self.monomials, &z, self.control)?;
            for j in 0..values.cols() {
                self.total
                    .column_mut(j)
                    .iter_mut()
                    .zip(values.column(j).iter().zip(factors.iter()))
                    .for_each(|(total, (value, factor))| *total += factor * value.abs());
            }
            drop(values);
            self.add_above(&z, &next, &factors)?;
        }
        Ok(())
    }
}
