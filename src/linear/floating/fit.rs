//! Least squares for a block of columns, by repeated projection against the basis.
//!
//! Nothing here needs to be right for the verdicts to be: the bounds use only what the last pass measures.

use super::bounds::{CONVERSION_ROUNDINGS, Measured};
use super::{Basis, Columns, Space, TINY};
use crate::algebra::Monomials;
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::numbers::UNIT;
use crate::runtime::{Control, Result};

/// What each column is fitted by.
#[derive(Clone, Copy)]
pub(crate) enum Joining<'a> {
    /// The whole basis, and the earlier columns for which this says, from their index and residual norm,
    /// that they will join O. Column j starts as the term j places after the basis.
    Corners(&'a dyn Fn(usize, f64) -> bool),
    /// This many columns of the basis, and nothing else.
    Apart(&'a [usize]),
}

pub(crate) struct Fit {
    pub z: Columns,
    /// r̃: the values of `z` at the points.
    pub values: Matrix,
    /// May stop short of the block: later columns were fitted on a guess that did not hold.
    /// The overlap counts the earlier columns that join into Q.
    pub columns: Vec<Measured>,
    pub joins: Vec<bool>,
}

pub(crate) fn fit(
    basis: &Basis,
    space: &mut Space,
    monomials: &Monomials,
    mut z: Columns,
    joining: Joining,
    control: &Control,
) -> Result<Fit> {
    let width = z.doubles.cols();
    let size = if let Joining::Apart(sizes) = joining {
        sizes.iter().copied().max().unwrap_or(1)
    } else {
        basis.len()
    };
    let (mut columns, mut joined) = (vec![Measured::default(); width], vec![false; width]);
    let rounding = basis.bounds(size).product_rounding;
    let (mut pass, mut previous) = (0, f64::INFINITY);
    loop {
        let values = space.values(monomials, &z, control)?;
        let mut y = basis.q(size).transpose_times(values.view(), control)?;
        for (column, (error, sensitivity_error)) in columns.iter_mut().zip(space.errors(monomials, &z)) {
            (column.error, column.sensitivity_error) = (error, sensitivity_error);
        }
        let mixing = match joining {
            Joining::Corners(joins) => {
                let gram = values.view().transpose_times(values.view(), control)?;
                Some(orthogonalize(&gram, &y, joins, &mut columns, &mut joined, control)?)
            }
            Joining::Apart(sizes) => {
                for (j, column) in columns.iter_mut().enumerate() {
                    y.column_mut(j)[sizes[j]..].fill(0.0);
                    (column.norm, column.overlap) = (norm(values.column(j)), norm(y.column(j)));
                }
                None
            }
        };
        let settled = |column: &Measured| {
            column.overlap <= 0.1 * column.error + 0.25 * rounding * (size as f64).sqrt() * column.norm
        };
        // A column whose divisor stays out of O is no corner.
        let is_corner =
            |j: usize| monomials.steps_down(size + j).all(|step| step.2 < size || joined[step.2 - size]);
        let good =
            (0..width).take_while(|&j| settled(&columns[j]) && (mixing.is_none() || is_corner(j))).count();
        let finished = good == width || (mixing.is_some() && !is_corner(good));
        let improving = columns[0].overlap < 0.25 * previous;
        if finished || (pass >= 3 && (good > 0 || !improving)) {
            if mixing.is_some() {
                columns.truncate(good.max(1));
            }
            for (j, column) in columns.iter_mut().enumerate() {
                column.error += CONVERSION_ROUNDINGS * UNIT * column.norm;
                if mixing.is_some() && z.doubles[(size + j, j)] != 1.0 {
                    // Too few limbs to hold the leading coefficient beside the others.
                    column.error = f64::INFINITY;
                }
            }
            return Ok(Fit { z, values, columns, joins: joined });
        }
        (pass, previous) = (pass + 1, columns[0].overlap);
        drop(values);
        z = subtract(basis, z, y, mixing, control)?;
    }
}

/// Measures each column, decides which join, and returns the strictly upper matrix U for which the columns of
/// `(r − Q·y)·(I + U)` are orthogonal to the earlier ones that join.
fn orthogonalize(
    gram: &Matrix,
    y: &Matrix,
    joins: &dyn Fn(usize, f64) -> bool,
    columns: &mut [Measured],
    joined: &mut [bool],
    control: &Control,
) -> Result<Matrix> {
    let width = columns.len();
    let mut projected = y.view().transpose_times(y.view(), control)?;
    let mut mixing = Matrix::zeros(width, width, control)?;
    let (mut pivots, mut parts) = (Vec::with_capacity(width), Vec::with_capacity(width));
    for j in 0..width {
        let inside = (0..j).filter(|&l| joined[l]).map(|l| gram[(l, j)] / columns[l].norm);
        parts.clear();
        parts.extend(inside.chain([norm(y.column(j))]));
        columns[j].overlap = norm(&parts);
        columns[j].norm = (gram[(j, j)] + TINY).sqrt();

        let products = projected.column_mut(j);
        products.iter_mut().zip(gram.column(j)).for_each(|(product, whole)| *product = whole - *product);
        let (earlier, column) = mixing.split_at_column(j);
        let mut pivot = products[j];
        for &(l, earlier_pivot) in &pivots {
            let direction = &earlier.column(l)[..l];
            let product = products[l] + sum_by(direction, products, |a, b| a * b);
            let multiple: f64 = product / earlier_pivot;
            column.iter_mut().zip(direction).for_each(|(x, d)| *x -= multiple * d);
            column[l] -= multiple;
            pivot -= multiple * product;
        }
        // A pivot lost in cancellation waits for the next pass. A column that has joined must stay joined,
        // because later ones now hold its term.
        if pivot > 1e-11 * gram[(j, j)] && pivot.sqrt() > 4.0 * columns[j].error {
            joined[j] = joined[j] || joins(j, pivot.sqrt());
            if joined[j] {
                pivots.push((j, pivot));
            }
        }
    }
    Ok(mixing)
}

/// `(z − W·y)·(I + mixing)`.
fn subtract(
    basis: &Basis,
    mut z: Columns,
    mut y: Matrix,
    mixing: Option<Matrix>,
    control: &Control,
) -> Result<Columns> {
    y.columns_mut().into_iter().flatten().for_each(|x| *x = -*x);
    let mixing = mixing.filter(|mixing| mixing.cols() > 1);
    let (Some(limbs), Some(w)) = (&z.limbs, &basis.w.limbs) else {
        basis.add_combination(&mut z.doubles, &y, control)?;
        if let Some(mut mixing) = mixing {
            (0..mixing.cols()).for_each(|j| mixing[(j, j)] = 1.0);
            z.doubles = z.doubles.view().times(mixing.view(), control)?;
        }
        return Ok(z);
    };
    let planes = limbs.planes.len();
    let mut limbs = limbs.plus(&basis.combine(w, &y, planes, control)?, planes, control)?;
    if let Some(mixing) = mixing {
        limbs = limbs.plus(&limbs.times(mixing.view(), false, planes, control)?, planes, control)?;
    }
    Columns::from_limbs(limbs, control)
}
