//! The projector QQᵀ, of which C is the complement, without forming it.
//!
//! With qᵢ for row i of Q and hᵢ = ‖qᵢ‖², bᵢ = (|1 − hᵢ| − hᵢ)·dᵢ + F(qᵢ), where F(x) = Σⱼ dⱼ·|qⱼ·x|. F is a norm: the
//! signs σ of one row give a *cut* w = Qᵀ(σ∘d), with F(x) ≥ |w·x| for every x, and equality at that row.

use crate::linear::dense::kernels::{multiply_add, sum_by, transpose_multiply_add, vectorized};
use crate::linear::dense::{Matrix, View, band_height, clear};
use crate::runtime::{Control, Result};

/// Sums over the points are cut into this many parts at most, whatever the number of threads.
const PARTS: usize = 32;

/// Adds the squares of the rows of `q` to `leverage`.
pub(crate) fn add_leverage(q: View, leverage: &mut [f64], control: &Control) -> Result<()> {
    const BAND: usize = 4096;
    control.for_each(8 * q.rows * q.cols, leverage.chunks_mut(BAND).enumerate(), |(band, leverage), _| {
        vectorized(
            #[inline(always)]
            || {
                for l in 0..q.cols {
                    leverage.iter_mut().zip(&q.column(l)[band * BAND..]).for_each(|(h, q)| *h += q * q);
                }
            },
        );
        Ok(())
    })
}

/// bᵢ from F(qᵢ), or a lower bound on it from one on that.
#[inline(always)]
pub(crate) fn bound_from_norm(leverage: f64, sensitivity: f64, norm: f64) -> f64 {
    ((1.0 - leverage).abs() - leverage) * sensitivity + norm
}

/// F of each column of `directions`, each with its own d; and their cuts, if those are wanted.
pub(crate) fn weighted_norms(
    q: View,
    directions: &Matrix,
    sensitivities: &[&[f64]],
    with_cuts: bool,
    control: &Control,
) -> Result<(Vec<f64>, Matrix)> {
    let (width, height) = (directions.cols(), band_height(q.cols).min(q.rows));

    let length = q.rows.div_ceil(PARTS * height) * height;
    let part = |start: usize, control: &Control| {
        let (mut norms, mut band) = (vec![0.0; width], Matrix::zeros(height, width, control)?);
        let mut cuts = Matrix::zeros(q.cols, if with_cuts { width } else { 0 }, control)?;
        for first in (start..q.rows.min(start + length)).step_by(height) {
            let rows = first..q.rows.min(first + height);
            band.shrink(rows.len(), width);
            let mut columns = band.columns_mut();
            clear(&mut columns);

            multiply_add(&mut columns, q.rows(rows.clone()), directions.view());
            for ((column, norm), d) in columns.into_iter().zip(&mut norms).zip(sensitivities) {
                *norm += sum_by(column, &d[first..], |p, d| p.abs() * d);
                if with_cuts {
                    vectorized(
                        #[inline(always)]
                        || column.iter_mut().zip(&d[first..]).for_each(|(p, d)| *p = d.copysign(*p)),
                    );
                }
            }
            if with_cuts {
                transpose_multiply_add(&mut cuts.columns_mut(), q.rows(rows), band.view());
            }
        }
        Ok((norms, cuts))
    };
    let mut parts = control.map(q.rows * q.cols * (2 * width + 8), (0..q.rows).step_by(length), part)?;
    let (mut norms, mut cuts) = parts.pop().expect("there are points");
    for part in parts {
        norms.iter_mut().zip(part.0).for_each(|(sum, x)| *sum += x);
        cuts.add(&part.1);
    }
    Ok((norms, cuts))
}

/// Calls `raise` on each of the `items`, with the greatest lower bound that `cuts` give for F at its `point`.
pub(crate) fn apply_cuts<T: Send>(
    q: View,
    cuts: &Matrix,
    items: &mut [T],
    point: impl Fn(&T) -> usize + Sync,
    raise: impl Fn(&mut T, f64) + Sync,
    control: &Control,
) -> Result<()> {
    let height = band_height(q.cols).min(items.len()).max(1);
    let start = |control: &Control| {
        Ok((Matrix::zeros(height, q.cols, control)?, Matrix::zeros(height, cuts.cols() + 1, control)?))
    };
    let work = items.len() * q.cols * (cuts.cols() + 30);
    control.fold(work, items.chunks_mut(height), start, |(rows, products), items, _| {
        let points: Vec<usize> = items.iter().map(&point).collect();
        for l in 0..q.cols {
            let column = q.column(l);
            rows.column_mut(l).iter_mut().zip(&points).for_each(|(x, &i)| *x = column[i]);
        }
        let mut columns = products.columns_mut();
        clear(&mut columns);
        let (best, columns) = columns.split_first_mut().expect("there is one to spare");
        multiply_add(columns, rows.view(), cuts.view());
        vectorized(
            #[inline(always)]
            || {
                columns
                    .iter()
                    .for_each(|c| best.iter_mut().zip(c.iter()).for_each(|(b, x)| *b = b.max(x.abs())))
            },
        );
        items.iter_mut().zip(best.iter()).for_each(|(item, &norm)| raise(item, norm));
        Ok(())
    })?;
    Ok(())
}
