//! The level of doubles. It forms as few rows of C as it can, and clears the others by lower bounds on b.

use super::question::{Goal, Inquiry, Judgement, Row, explains};
use super::residual::{Guess, Residual};
use crate::linear::dense::kernels::sum_by;
use crate::linear::dense::{Matrix, View};
use crate::linear::floating::projector::{add_leverage, apply_cuts, bound_from_norm, weighted_norms};
use crate::linear::floating::{Basis, TINY};
use crate::numbers::up;
use crate::runtime::{Buffer, Control, Result, made};
use std::collections::HashSet;

/// With more rows than this too close to call, the rest are not formed at this precision.
pub(super) const MOST_DOUBTS: usize = 48;
/// The most rows that are formed together.
const MOST_ROWS: usize = 48;

/// What the level keeps from term to term.
#[derive(Default)]
pub(super) struct Doubles {
    /// The columns of Q that are counted, and hᵢ over those.
    leverage: Option<(usize, Buffer<f64>)>,
    /// The size of O, and the rows formed at that size.
    formed: (usize, usize),
    /// All of QQᵀ at that size. Where few points are spare it is no larger than Q, and each rejection needs most of it.
    projector: Option<Matrix>,
}

/// A row that is not settled.
#[derive(Clone, Copy)]
struct Open {
    point: usize,
    /// At least |ρᵢ|, and at most bᵢ.
    residual: f64,
    bound: f64,
    /// About bᵢ.
    guess: f64,
}

impl Open {
    fn suspicion(&self) -> f64 {
        self.residual / self.guess.max(self.bound)
    }
}

/// The inquiry's factor, or 0 if a double does not hold it to full precision.
fn factor(inquiry: &Inquiry) -> f64 {
    Some(inquiry.factor.to_f64()).filter(|factor| factor.is_normal()).unwrap_or(0.0)
}

impl Doubles {
    /// Settles what it can of the open rows. The `isolated` ones are known to be 0.
    pub fn test(
        &mut self,
        basis: &Basis,
        residual: &Residual,
        first_row: Option<Row>,
        isolated: &HashSet<usize>,
        inquiry: &mut Inquiry,
        control: &Control,
    ) -> Result<()> {
        if let Some(row) = first_row.filter(|row| !isolated.contains(&row.point)) {
            inquiry.judge(&row, false);
        }
        if inquiry.is_decided() {
            return Ok(());
        }
        let (q, errors, factor) = (basis.q(inquiry.question.size()), residual.errors, factor(inquiry));
        let (values, d, rounding) = (residual.values, residual.sensitivity, errors.bounds.rounding());
        let (value_error, residual_error, sensitivity_error) =
            (up(errors.values), errors.residual(), errors.sensitivity());
        let scale = residual.scale * (1.0 + rounding);
        // ρ = C·r, so |r| ≤ d at every point gives |ρ| ≤ |C|·d with no row of C at all.
        let below = |(r, d): (&f64, &f64)| {
            explains(r.abs() * scale + value_error, factor * (d * (1.0 - rounding) - sensitivity_error))
        };
        let bounded = residual.norm.is_finite() && values.iter().zip(d).all(below);
        if bounded && inquiry.answer.point.is_some() {
            inquiry.open = Some(control.buffer(0)?);
            return Ok(());
        }

        let leverage = self.leverage(q, control)?;
        let guess =
            Guess::new(&errors.bounds, d, leverage, 1, residual_error + residual.bound_error() + TINY);
        let row_error = errors.bounds.row_error();
        let row = |i: usize| Open {
            point: i,
            residual: values[i].abs() * scale + residual_error,
            // bᵢ ≥ (1 − hᵢ)·dᵢ, whose error does not grow with the other points' d.
            bound: if d[i].is_finite() {
                (1.0 - leverage[i] - row_error) * d[i] - sensitivity_error
            } else {
                0.0
            },
            guess: guess.bound(d[i], leverage[i]),
        };
        let (earlier, mut open) = (inquiry.open.take(), control.buffer(0)?);
        for step in 0..earlier.as_ref().map_or(q.rows, |earlier| earlier.len()) {
            let row = row(earlier.as_ref().map_or(step, |earlier| earlier[step]));
            #[cfg(test)]
            inquiry.claims.1.push((row.point, row.bound.into()));
            let cleared = bounded || explains(row.residual, factor * row.bound);
            if !cleared && (isolated.is_empty() || !isolated.contains(&row.point)) {
                open.push(row)?;
            }
            control.poll_at(step / 64)?;
        }
        if open.is_empty() && inquiry.answer.point.is_none() {
            // The verdict is known, but it is reported with a point.
            open.push(row(guess.most_suspicious(values, d, leverage)))?;
        }
        self.search(q, residual, &mut open, inquiry, control)?;
        if !inquiry.is_decided() {
            open.sort_unstable_by(|a, b| b.suspicion().total_cmp(&a.suspicion()).then(a.point.cmp(&b.point)));
            inquiry.open = Some(control.collect(open.iter().map(|row| row.point))?);
        }
        Ok(())
    }

    fn leverage(&mut self, q: View, control: &Control) -> Result<&[f64]> {
        let (counted, leverage) = made(&mut self.leverage, || Ok((0, control.zeros(q.rows)?)))?;
        add_leverage(q.columns(*counted..q.cols), leverage, control)?;
        *counted = q.cols;
        Ok(leverage)
    }

    /// Forms open rows, the suspicious ones first. The cut of each clears the rows that are like it.
    fn search(
        &mut self,
        q: View,
        residual: &Residual,
        open: &mut Buffer<Open>,
        inquiry: &mut Inquiry,
        control: &Control,
    ) -> Result<()> {
        // A flip factor needs every row settled in the end, and about |O| of them can be faint.
        let patience = MOST_DOUBTS + if inquiry.question.goal == Goal::FlipFactor { 2 * q.cols } else { 0 };
        let (mut doubts, mut width, error) = (Vec::new(), 7, residual.bound_error());
        while !open.is_empty() && !inquiry.is_decided() && doubts.len() <= patience {
            let rows = take_suspicious(open, width);
            let (norms, cuts) = self.norms(q, residual, &rows, open.len() > 2 * width, control)?;
            let (leverage, before) = (&self.leverage.as_ref().expect("it was counted").1, open.len());
            let bound = |i: usize, norm: f64| bound_from_norm(leverage[i], residual.sensitivity[i], norm);
            for (row, norm) in rows.into_iter().zip(norms) {
                let formed = residual.row(row.point, bound(row.point, norm));
                doubts.extend((inquiry.judge(&formed, false) != Judgement::Settled).then_some(row));
            }
            if cuts.cols() > 0 && !inquiry.is_decided() {
                let raise = |row: &mut Open, norm| row.bound = row.bound.max(bound(row.point, norm) - error);
                apply_cuts(q, &cuts, open, |row| row.point, raise, control)?;
                #[cfg(test)]
                inquiry.claims.1.extend(open.iter().map(|row| (row.point, row.bound.into())));
            }
            let factor = factor(inquiry);
            open.retain(|row| !explains(row.residual, factor * row.bound));
            // While the cuts clear many rows, a few at a time are enough.
            if before - open.len() < (4 * width).max(before / 2) {
                width = (2 * width + 1).min(MOST_ROWS - 1);
            }
            control.poll()?;
        }
        open.extend(doubts.into_iter())
    }

    /// F at some rows, and the cuts of those and of the signs that are all +, if they are wanted and cheap.
    fn norms(
        &mut self,
        q: View,
        residual: &Residual,
        rows: &[Open],
        with_cuts: bool,
        control: &Control,
    ) -> Result<(Vec<f64>, Matrix)> {
        if self.formed.0 != q.cols {
            (self.formed, self.projector) = ((q.cols, 0), None);
        }
        self.formed.1 += rows.len();
        if self.projector.is_none() && q.rows <= 4 * q.cols && self.formed.1 > q.rows {
            let transposed = Matrix::from_fn(q.cols, q.rows, control, |l, i| q.column(l)[i])?;
            self.projector = Some(q.times(transposed.view(), control)?);
        }
        if let Some(projector) = &self.projector {
            let norm =
                |row: &Open| sum_by(projector.column(row.point), residual.sensitivity, |p, d| p.abs() * d);
            return Ok((rows.iter().map(norm).collect(), Matrix::zeros(0, 0, control)?));
        }
        // Q's first column is constant.
        let entry = |l: usize, j: usize| rows.get(j).map_or(f64::from(l == 0), |row| q.column(l)[row.point]);
        let directions = Matrix::from_fn(q.cols, rows.len() + usize::from(with_cuts), control, entry)?;
        weighted_norms(q, &directions, &vec![residual.sensitivity; directions.cols()], with_cuts, control)
    }
}

/// Takes out up to `count` rows. The most suspicious of all tend to be alike, and so would their cuts be. So the first
/// is the most suspicious of all, and each other that of a small sample.
fn take_suspicious(open: &mut Buffer<Open>, count: usize) -> Vec<Open> {
    const SAMPLE: usize = 16;
    let best = |places: std::ops::Range<usize>| {
        places.map(|i| (i, open[i].suspicion())).max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)))
    };
    let stride = open.len().div_ceil(count - 1);
    let samples =
        (0..open.len()).step_by(stride).map(|start| start..open.len().min(start + stride.min(SAMPLE)));
    let mut places: Vec<usize> =
        samples.chain(std::iter::once(0..open.len())).filter_map(best).map(|x| x.0).collect();
    places.sort_unstable();
    places.dedup();
    let (taken, mut place) = (places.iter().map(|&i| open[i]).collect(), 0);
    places.reverse();
    open.retain(|_| {
        place += 1;
        places.pop_if(|next| *next == place - 1).is_none()
    });
    taken
}
