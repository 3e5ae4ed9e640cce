//! Fits the next several corners together, on a guess of their verdicts, so that the work is matrix products.
//! A wrong guess only costs the rest of the batch.

use super::Finding;
use super::screen::{Residual, Screen, Suspicion, form_rows};
use super::sharpen::accept_together;
use crate::algebra::Term;
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::floating::{Basis, Space, block_width};
use crate::runtime::{Control, Result};
use std::collections::VecDeque;

/// To accept a term any point will do, so its first point is picked from about this many.
const SAMPLE: usize = 2048;

/// Sizes batches and guesses verdicts, from how the last ones went.
pub(crate) struct Lookahead {
    width: usize,
    /// The residual norm at which a verdict flips, relative to [`Self::noise`].
    threshold: f64,
}

impl Lookahead {
    pub fn new() -> Self {
        Self { width: 12, threshold: 2.0 }
    }

    pub fn width(&self, count: usize) -> usize {
        self.width.min(block_width(count))
    }

    /// Roughly the residual norm that the tolerance explains.
    fn noise(space: &Space, term: &Term) -> f64 {
        space.slope(term) * (space.count() as f64).sqrt()
    }

    pub fn learn(&mut self, space: &Space, candidate: &Candidate, ratio: f64) {
        let threshold = candidate.norm / ratio / Self::noise(space, &candidate.term);
        if threshold.is_normal() && candidate.norm > 1000.0 * candidate.errors[0] {
            self.threshold = (self.threshold * threshold).sqrt();
        }
    }

    /// After `used` candidates of a batch served.
    pub fn resize(&mut self, used: usize) {
        self.width = (2 * used).clamp(2, 48);
    }
}

pub(crate) struct Candidate {
    pub term: Term,
    /// The number of terms of O that it was fitted by.
    pub size: usize,
    /// Whether it is in the basis already.
    pub joined: bool,
    column: usize,
    norm: f64,
    /// As in [`Residual`].
    errors: [f64; 3],
    /// A suspicious point and its b.
    pub first_row: (usize, f64),
    /// From [`Batch::sharpen`].
    pub accepted: Option<Finding>,
}

pub(crate) struct Batch {
    pub candidates: VecDeque<Candidate>,
    pub used: usize,
    sharpened: bool,
    values: Matrix,
    sensitivity: Matrix,
}

impl Batch {
    /// Fits `terms` and appends to the basis those that look like joining O.
    pub fn new(
        basis: &mut Basis,
        space: &mut Space,
        screen: &mut Screen,
        lookahead: &Lookahead,
        terms: &[Term],
        control: &Control,
    ) -> Result<Self> {
        let start = basis.len();
        let thresholds: Vec<f64> =
            terms.iter().map(|term| lookahead.threshold * Lookahead::noise(space, term)).collect();
        let (fit, sensitivity) = basis.fit_corners(space, terms, &|j, norm| norm > thresholds[j], control)?;
        let (mut candidates, mut rows) = (VecDeque::with_capacity(terms.len()), Vec::new());
        for (j, (term, fitted)) in terms.iter().zip(&fit.columns).enumerate() {
            let size = basis.len();
            let errors = Residual::errors(
                basis,
                size,
                fitted.error,
                fitted.sensitivity_error,
                basis.overlap(size, &fit, j),
            );
            rows.extend(fitted.joins.then_some(start + j));
            let joined = fitted.joins && basis.push(term, &fit, j, &rows, sensitivity.column(j), control)?;
            candidates.push_back(Candidate {
                term: term.clone(),
                size,
                joined,
                column: j,
                norm: fitted.norm,
                errors,
                first_row: (0, 0.0),
                accepted: None,
            });
            if joined != fitted.joins {
                break;
            }
            control.poll()?;
        }
        let mut batch = Self { candidates, used: 0, sharpened: false, values: fit.values, sensitivity };
        batch.form_first_rows(basis, screen, start, control)?;
        Ok(batch)
    }

    pub fn residual(&self, candidate: &Candidate) -> Residual<'_> {
        Residual::new(
            self.values.column(candidate.column),
            self.sensitivity.column(candidate.column),
            candidate.errors,
        )
    }

    /// Tries, once, to accept at higher precision all the candidates that are in the basis, by their first rows.
    pub fn sharpen(&mut self, basis: &Basis, space: &mut Space, control: &Control) -> Result<()> {
        let joined: Vec<&mut Candidate> =
            self.candidates.iter_mut().filter(|candidate| candidate.joined).collect();
        if !std::mem::replace(&mut self.sharpened, true) && joined.len() > 1 {
            let terms: Vec<_> =
                joined.iter().map(|candidate| (candidate.size, candidate.first_row.0)).collect();
            let found = accept_together(basis, space, &terms, control)?;
            joined.into_iter().zip(found).for_each(|(candidate, found)| candidate.accepted = found);
        }
        Ok(())
    }

    /// One row of C for each candidate, all in one product. It settles most terms that join O.
    fn form_first_rows(
        &mut self,
        basis: &Basis,
        screen: &mut Screen,
        start: usize,
        control: &Control,
    ) -> Result<()> {
        let count = self.values.rows();
        let step = count.div_ceil(SAMPLE);
        let sample = |column: &[f64]| column.iter().step_by(step).copied().collect::<Vec<f64>>();
        let mut leverage = sample(screen.leverage(basis, start, control)?);
        let mut rows = Vec::with_capacity(self.candidates.len());
        for candidate in &self.candidates {
            let (values, sensitivity) = (
                sample(self.values.column(candidate.column)),
                sample(self.sensitivity.column(candidate.column)),
            );
            let residual = Residual {
                norm: norm(&sensitivity),
                ..Residual::new(&values, &sensitivity, candidate.errors)
            };
            let suspicion = Suspicion::new(basis, candidate.size, &residual, &leverage, (step as f64).sqrt());
            rows.push((step * suspicion.greatest(), candidate.size));
            if candidate.joined {
                let q = basis.q(candidate.size + 1).column(candidate.size);
                leverage.iter_mut().zip(q.iter().step_by(step)).for_each(|(h, q)| *h += q * q);
            }
        }
        let formed = form_rows(basis, &rows, control)?;
        for (j, candidate) in self.candidates.iter_mut().enumerate() {
            let bound =
                sum_by(formed.column(j), self.sensitivity.column(candidate.column), |c, d| c.abs() * d);
            candidate.first_row = (rows[j].0, bound);
        }
        Ok(())
    }
}
