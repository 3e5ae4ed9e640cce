//! Moves a polynomial's tail until it changes sign across every box.
//!
//! Once each box's two corners are chosen, "positive here and negative there" is linear in the coefficients,
//! with no first-order step. So this solves successive linear programs, each on the points that are worst so far.

use crate::certify::Prover;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::dense::{Matrix, View, solve_positive};
use crate::linear::floating::{Basis, Columns};
use crate::runtime::{Control, Result};

/// Each step of the search costs the cube of this.
pub(super) const MOST_TERMS: usize = 400;
const ROUNDS: usize = 16;

/// Changes `z` until its values at the corners have opposite signs, and says whether that happened.
pub(super) fn widen(prover: &Prover, basis: &Basis, z: &mut Columns, control: &Control) -> Result<bool> {
    let size = prover.monomials.len() - 1;
    let directions = basis.coefficients(size, control)?;
    // The worst points lie together. Without others, a step would be free to spoil the rest.
    let count = prover.space.count();
    let (mut working, mut setbacks) = (Vec::from_iter((0..count).step_by(count.div_ceil(4 * size))), 0);
    for _ in 0..ROUNDS {
        let extremes = prover.extremes(z, control)?;
        let (work, bands) = extremes.bands();
        let _room = control.lease(prover.space.count(), 48)?;
        // |middle| / half the change across the box, which must be below 1.
        let mut ratios = control
            .map(work, bands, |rows, control| {
                let mut ratios = Vec::with_capacity(rows.len());
                extremes.visit(&rows, control, |i, high, low, _| {
                    ratios.push((((high + low) / (high - low)).abs(), i));
                    Ok(())
                })?;
                Ok(ratios)
            })?
            .concat();
        if ratios.iter().all(|ratio| ratio.0 < 1.0 - 1e-6) {
            return Ok(true);
        }
        let worst = ratios.len().min(2 * size + 100);
        ratios.select_nth_unstable_by(worst - 1, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        working.extend(ratios[..worst].iter().map(|ratio| ratio.1));
        working.sort_unstable();
        working.dedup();

        let [high, low, _] = extremes.tables(&working, control)?;
        let values =
            [high.view().times(z.doubles.view(), control)?, low.view().times(z.doubles.view(), control)?];
        let halves: Vec<f64> =
            (0..working.len()).map(|i| 0.5 * (values[0][(i, 0)] - values[1][(i, 0)]).abs()).collect();
        let floor = 1e-3 * norm(&halves) / (halves.len() as f64).sqrt();
        // Row 2i wants the high corner above 0, and row 2i + 1 the low corner below it.
        let weight = |row: usize| if row.is_multiple_of(2) { -1.0 } else { 1.0 } / halves[row / 2].max(floor);
        let table = Matrix::from_fn(2 * working.len(), size, control, |row, j| {
            weight(row) * [&high, &low][row % 2][(row / 2, j)]
        })?;
        let offsets = (0..table.rows()).map(|row| weight(row) * values[row % 2][(row / 2, 0)]).collect();
        let (step, level) =
            minimise_greatest(table.view().times(directions.view(), control)?.view(), offsets, control)?;
        // New corners can undo a failure, the more likely if it is a narrow one.
        setbacks += usize::from(level >= 0.0) + usize::from(level >= 0.02);
        if setbacks > 5 || !level.is_finite() {
            break;
        }
        z.doubles.add_triangular_product(directions.view(), View::of_column(&step), control)?;
    }
    Ok(false)
}

/// An x that makes the greatest entry of `a·x + b` clearly negative, or else about least; and that entry.
/// Newton's method on log Σ exp(β·entry), for a rising β.
fn minimise_greatest(a: View, mut b: Vec<f64>, control: &Control) -> Result<(Vec<f64>, f64)> {
    let greatest = |entries: &[f64]| entries.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let smooth = |entries: &[f64], beta: f64| {
        let top = greatest(entries);
        top + entries.iter().map(|entry| (beta * (entry - top)).exp()).sum::<f64>().ln() / beta
    };
    let (mut x, mut beta) = (vec![0.0; a.cols], 3.0 / greatest(&b).max(1.0));
    for _ in 0..200 {
        let (top, value) = (greatest(&b), smooth(&b, beta));
        let roots: Vec<f64> = b.iter().map(|entry| (0.5 * beta * (entry - value)).exp()).collect();
        let weights: Vec<f64> = roots.iter().map(|root| root * root).collect();
        let gradient = a.transpose_times(View::of_column(&weights), control)?;
        // Most rows are far below the greatest. They add only to the Hessian's diagonal, which keeps it regular.
        let is_heavy = |weight: f64| weight * a.rows as f64 > 0.01;
        let heavy: Vec<usize> = (0..a.rows).filter(|&i| is_heavy(weights[i])).collect();
        let light: Vec<f64> =
            weights.iter().map(|&weight| if is_heavy(weight) { 0.0 } else { weight }).collect();
        let weighted =
            Matrix::from_fn(heavy.len(), a.cols, control, |i, j| roots[heavy[i]] * a.column(j)[heavy[i]])?;
        let mut hessian = weighted.view().transpose_times(weighted.view(), control)?;
        for j in 0..a.cols {
            hessian[(j, j)] = hessian[(j, j)] * (1.0 + 1e-10) + sum_by(a.column(j), &light, |a, w| a * a * w);
        }
        let step = solve_positive(hessian, gradient.column(0).to_vec(), control)?;
        let change = a.times(View::of_column(&step), control)?;
        let trial = |length: f64| {
            b.iter().zip(change.column(0)).map(|(b, c)| b - length * c / beta).collect::<Vec<f64>>()
        };
        // It is convex, so halving helps until the first time that it does not.
        let (mut length, mut next) = (0.0, value);
        for shorter in (-2..30).map(|halvings| 0.5f64.powi(halvings)) {
            match smooth(&trial(shorter), beta) {
                lower if lower < next => (length, next) = (shorter, lower),
                _ if length > 0.0 => break,
                _ => {}
            }
        }
        if length > 0.0 {
            b = trial(length);
            x.iter_mut().zip(step).for_each(|(x, step)| *x -= length * step / beta);
        }
        let settled = (value - next) * beta < 0.01;
        // At the minimum, no x does better than this.
        let bound = next - (a.rows as f64).ln() / beta;
        if greatest(&b) < -0.5
            || !top.is_finite()
            || (settled && (bound > 0.0 || top < 0.5 * bound || beta > 1e6))
        {
            break;
        }
        beta *= if settled { 4.0 } else { 1.0 };
    }
    Ok((x, greatest(&b)))
}
