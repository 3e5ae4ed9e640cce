//! The paper's test in doubles. It answers only where the margin exceeds the error bounds, and forms as few
//! rows of C as it can.

use super::Finding;
use crate::linear::dense::kernels::{norm, sum_by, vectorized};
use crate::linear::dense::{Matrix, View};
use crate::linear::floating::{Basis, TINY, UNIT, block_width};
use crate::runtime::{Buffer, Control, Result};
use std::collections::HashSet;

/// With more rows than this too close to call, the rest are not formed at this precision.
const MOST_DOUBTS: usize = 48;

/// A candidate's computed ρ and d, with their errors in the 2-norm.
pub(crate) struct Residual<'a> {
    pub values: &'a [f64],
    pub sensitivity: &'a [f64],
    /// ‖d̃‖.
    pub norm: f64,
    /// E: the distance of `values` from some r with C·r = ρ.
    pub evaluation_error: f64,
    /// Δρ: their distance from ρ.
    pub error: f64,
    /// Δd: the distance of `sensitivity` from d.
    pub sensitivity_error: f64,
}

impl<'a> Residual<'a> {
    /// `[E, Δρ, Δd]`, from the evaluation errors and τ ≥ ‖Bᵀr‖.
    pub fn errors(basis: &Basis, size: usize, error: f64, sensitivity_error: f64, overlap: f64) -> [f64; 3] {
        [error, error + 1.04 * overlap, sensitivity_error + 1.08 * overlap * basis.bounds(size).sensitivity]
    }

    pub fn new(
        values: &'a [f64],
        sensitivity: &'a [f64],
        [evaluation_error, error, sensitivity_error]: [f64; 3],
    ) -> Self {
        Self { values, sensitivity, norm: norm(sensitivity), evaluation_error, error, sensitivity_error }
    }

    /// Whether ρ could be 0 at every point.
    pub fn may_vanish(&self) -> bool {
        !exceeds(norm(self.values), 1.01 * self.error)
    }
}

/// `a > b`, spelt out because its negation must be true for NaN.
pub(super) fn exceeds(a: f64, b: f64) -> bool {
    a > b
}

/// The relative error of any sum over the points, or over O, or over the variables.
pub(super) fn sum_rounding(basis: &Basis, size: usize) -> f64 {
    basis.rounding + (basis.q(1).rows / 16 + size + basis.monomials.by_variable().len() + 64) as f64 * UNIT
}

/// θ: the 2-norm error of a computed row of C, with room for the rounding of what is done with it.
fn row_error(basis: &Basis, size: usize) -> f64 {
    2.0 * basis.bounds(size).skew() + 8.0 * sum_rounding(basis, size) * (size as f64).sqrt()
}

/// Rows of C, as columns. Each is `(point, size of O)`.
pub(super) fn form_rows(basis: &Basis, rows: &[(usize, usize)], control: &Control) -> Result<Matrix> {
    let q = basis.q(rows.iter().map(|row| row.1).max().unwrap_or(1));
    let entry = |l: usize, j: usize| if l < rows[j].1 { -q.column(l)[rows[j].0] } else { 0.0 };
    let mut formed = q.times(Matrix::from_fn(q.cols, rows.len(), control, entry)?.view(), control)?;
    rows.iter().enumerate().for_each(|(j, row)| formed[(row.0, j)] += 1.0);
    Ok(formed)
}

/// A guess at |ρᵢ| / bᵢ that needs no row of C. It only orders the search.
pub(super) struct Suspicion<'a> {
    residual: &'a Residual<'a>,
    leverage: &'a [f64],
    spread: f64,
    floor: f64,
    row_error: f64,
}

impl<'a> Suspicion<'a> {
    /// `scale` makes up for norms that are taken over a sample of the points.
    pub fn new(
        basis: &Basis,
        size: usize,
        residual: &'a Residual<'a>,
        leverage: &'a [f64],
        scale: f64,
    ) -> Self {
        let row_error = row_error(basis, size);
        let squares = sum_by(residual.sensitivity, leverage, |d, h| d * d * (1.0 - h - row_error).max(0.0));
        let floor = residual.error + residual.sensitivity_error + row_error * residual.norm * scale + TINY;
        Self { residual, leverage, spread: 0.5 * scale * squares.sqrt(), floor, row_error }
    }

    #[inline(always)]
    fn of(&self, i: usize) -> f64 {
        let (h, d) = (self.leverage[i], self.residual.sensitivity[i]);
        let spare = (1.0 - h - self.row_error).max(0.0);
        self.residual.values[i].abs() / (spare * d + (h * spare).sqrt() * self.spread + self.floor)
    }

    pub fn greatest(&self) -> usize {
        (0..self.leverage.len())
            .map(|i| (i, self.of(i)))
            .fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
            .0
    }
}

pub(crate) enum Screened {
    Sure(Finding),
    /// The rows that are too close to call, most suspicious first, and the best among the others.
    Open(Buffer<usize>, Finding),
}

/// What the test keeps from term to term.
pub(crate) struct Screen {
    /// hᵢ, over the first `counted` columns of Q.
    leverage: Buffer<f64>,
    counted: usize,
    /// Points whose row of C is exactly 0. They stay so as O grows.
    pub isolated: HashSet<usize>,
    /// `(size of O, rows formed at that size, all of C)`. Where few points are spare, C is no larger than Q,
    /// and each rejected term needs most of it.
    whole: (usize, usize, Option<Matrix>),
}

/// One run of the test.
struct Search<'a> {
    residual: &'a Residual<'a>,
    factor: f64,
    rounding: f64,
    /// Λ: the error of |ρᵢ| − factor · bᵢ in any row.
    slack: f64,
    best: Finding,
    doubts: Vec<usize>,
}

impl Search<'_> {
    #[inline(always)]
    fn clears(&self, i: usize, bound: f64) -> bool {
        exceeds(self.factor * bound, self.residual.values[i].abs() * (1.0 + self.rounding) + self.slack)
    }

    fn try_row(&mut self, i: usize, bound: f64) {
        let value = self.residual.values[i].abs();
        let accepted = exceeds(value * (1.0 - self.rounding), self.factor * bound + self.slack);
        if accepted || self.clears(i, bound) {
            self.best = self.best.or_greater(Finding { accepted, point: Some(i), ratio: value / bound });
        } else if !self.doubts.contains(&i) {
            self.doubts.push(i);
        }
    }
}

impl Screen {
    pub fn new(count: usize, control: &Control) -> Result<Self> {
        Ok(Self {
            leverage: control.zeros(count)?,
            counted: 0,
            isolated: HashSet::new(),
            whole: (0, 0, None),
        })
    }

    /// Drops what came from a basis that has been rebuilt.
    pub fn forget(&mut self) {
        self.leverage.fill(0.0);
        (self.counted, self.whole) = (0, (0, 0, None));
    }

    pub(super) fn leverage(&mut self, basis: &Basis, size: usize, control: &Control) -> Result<&[f64]> {
        const BAND: usize = 4096;
        let q = basis.q(size).columns(self.counted..size);
        if q.cols > 0 {
            control.for_each(
                8 * q.rows * q.cols,
                self.leverage.chunks_mut(BAND).enumerate(),
                |(band, leverage), _| {
                    vectorized(
                        #[inline(always)]
                        || {
                            for l in 0..q.cols {
                                leverage
                                    .iter_mut()
                                    .zip(&q.column(l)[band * BAND..])
                                    .for_each(|(h, q)| *h += q * q);
                            }
                        },
                    );
                    Ok(())
                },
            )?;
        }
        self.counted = size;
        Ok(&self.leverage)
    }

    /// Whether |ρᵢ| > factor · bᵢ at some point. `first_row` is a point whose b is known.
    pub fn test(
        &mut self,
        basis: &Basis,
        size: usize,
        residual: &Residual,
        factor: f64,
        first_row: Option<(usize, f64)>,
        control: &Control,
    ) -> Result<Screened> {
        let (rounding, row_error) = (sum_rounding(basis, size), row_error(basis, size));
        let own_error = 1.01 * (residual.error + factor * residual.sensitivity_error);
        let slack = own_error + factor * row_error * residual.norm;
        let mut search =
            Search { residual, factor, rounding, slack, best: Finding::VANISHING, doubts: Vec::new() };
        if let Some((i, bound)) = first_row.filter(|row| !self.isolated.contains(&row.0)) {
            search.try_row(i, bound);
        }
        if search.best.accepted {
            return Ok(Screened::Sure(search.best));
        }
        // ρ = C·r, so |r| ≤ d at every point gives |ρ| ≤ |C|·d with no row of C at all.
        let margin = 1.01 * (residual.evaluation_error + factor * residual.sensitivity_error);
        let pairs = || residual.values.iter().zip(residual.sensitivity);
        let bounded = residual.norm.is_finite()
            && pairs().all(|(r, d)| exceeds(factor * d * (1.0 - 2.0 * rounding), r.abs() + margin));
        if bounded && search.best.point.is_some() {
            return Ok(Screened::Sure(search.best));
        }

        self.leverage(basis, size, control)?;
        let suspicion = Suspicion::new(basis, size, residual, &self.leverage, 1.0);
        let mut open = control.buffer::<(f64, usize)>(0)?;
        for (i, ((r, d), h)) in pairs().zip(self.leverage.iter()).enumerate() {
            // bᵢ ≥ (1 − hᵢ)·dᵢ, whose error does not grow with the other points' d.
            let cleared = bounded
                || (d.is_finite()
                    && exceeds(factor * (1.0 - h - row_error) * d, r.abs() * (1.0 + rounding) + own_error));
            if !cleared
                && (self.isolated.is_empty() || !self.isolated.contains(&i))
                && !search.doubts.contains(&i)
            {
                open.push((suspicion.of(i), i))?;
            }
        }
        if open.is_empty() && search.best.point.is_none() && search.doubts.is_empty() {
            // The verdict is known, but it is reported with a point.
            open.push((0.0, suspicion.greatest()))?;
        }
        self.search(basis, size, &mut search, &mut open, control)?;
        if search.best.accepted || (open.is_empty() && search.doubts.is_empty()) {
            return Ok(Screened::Sure(search.best));
        }
        let mut rows = control.collect(search.doubts.into_iter())?;
        open.sort_unstable_by(most_suspicious_first);
        rows.extend(open.iter().map(|row| row.1))?;
        Ok(Screened::Open(rows, search.best))
    }

    /// Forms the open rows, most suspicious first. The signs of each clear the rows that are like it.
    fn search(
        &mut self,
        basis: &Basis,
        size: usize,
        search: &mut Search,
        open: &mut Buffer<(f64, usize)>,
        control: &Control,
    ) -> Result<()> {
        let (q, d) = (basis.q(size), search.residual.sensitivity);
        let mut signed = control.collect(d.iter().copied())?;
        let mut width = 1;
        while !open.is_empty() && !search.best.accepted && search.doubts.len() <= MOST_DOUBTS {
            let before = open.len();
            if open.len() > 4 * width && self.whole.2.as_ref().is_none_or(|_| self.whole.0 != size) {
                let weights = q.transpose_times(View::of_column(&signed), control)?;
                let projected = q.times(weights.view(), control)?;
                let (projected, h) = (projected.column(0), &self.leverage);
                open.retain(|&(_, i)| {
                    !search.clears(i, (1.0 - h[i]) * d[i] + (projected[i] - h[i] * signed[i]).abs())
                });
            }
            // While the signs clear many rows, one row at a time is enough.
            if before - open.len() < 4 * width {
                width = (2 * width).min(block_width(q.rows));
            }
            let rest = open.len().saturating_sub(width);
            if rest > 0 {
                open.select_nth_unstable_by(rest, |a, b| most_suspicious_first(b, a));
            }
            if open.is_empty() {
                break;
            }
            let block = &mut open[rest..];
            block.sort_unstable_by(most_suspicious_first);
            let (bounds, formed) = self.bounds(basis, size, block, search.residual, control)?;
            block.iter().zip(bounds).for_each(|(row, bound)| search.try_row(row.1, bound));
            if let Some(formed) = formed {
                signed.iter_mut().zip(formed.column(0)).for_each(|(d, c)| *d = d.copysign(-c));
            }
            open.truncate(rest);
            control.poll()?;
        }
        Ok(())
    }

    /// bᵢ for some points, and their rows of C if those were formed for the purpose.
    fn bounds(
        &mut self,
        basis: &Basis,
        size: usize,
        points: &[(f64, usize)],
        residual: &Residual,
        control: &Control,
    ) -> Result<(Vec<f64>, Option<Matrix>)> {
        let count = self.leverage.len();
        if self.whole.0 != size {
            self.whole = (size, 0, None);
        }
        self.whole.1 += points.len();
        if self.whole.2.is_none() && count <= 4 * size && self.whole.1 > count {
            self.whole.2 =
                Some(form_rows(basis, &(0..count).map(|i| (i, size)).collect::<Vec<_>>(), control)?);
        }
        let bound = |row: &[f64]| sum_by(row, residual.sensitivity, |c, d| c.abs() * d);
        if let Some(whole) = &self.whole.2 {
            return Ok((points.iter().map(|point| bound(whole.column(point.1))).collect(), None));
        }
        let formed =
            form_rows(basis, &points.iter().map(|point| (point.1, size)).collect::<Vec<_>>(), control)?;
        Ok(((0..points.len()).map(|j| bound(formed.column(j))).collect(), Some(formed)))
    }
}

fn most_suspicious_first(a: &(f64, usize), b: &(f64, usize)) -> std::cmp::Ordering {
    b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
}
