//! Moves a polynomial's tail until it changes sign across every box.
//!
//! Once each box's two corners are chosen, "positive here and negative there" is linear in the coefficients,
//! with no first-order step. So this solves successive linear programs, each on the points that are worst so far.

use crate::certify::{Prover, below_zero};
use crate::linear::dense::kernels::norm;
use crate::linear::dense::{Matrix, View};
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
            below_zero(table.view().times(directions.view(), control)?.view(), offsets, control)?;
        // New corners can undo a failure, the more likely if it is a narrow one.
        setbacks += usize::from(level >= 0.0) + usize::from(level >= 0.02);
        if setbacks > 5 || !level.is_finite() {
            break;
        }
        z.doubles.add_triangular_product(directions.view(), View::of_column(&step), control)?;
    }
    Ok(false)
}
