//! Fits the next several corners together, on a guess of their verdicts, so that the work is matrix products.
//! A wrong guess only costs the rest of the batch.

use super::Floats;
use super::question::Row;
use super::residual::{Errors, Guess, Residual};
use crate::algebra::Term;
use crate::linear::dense::Matrix;
use crate::linear::dense::kernels::{largest, sum_by};
use crate::linear::floating::projector::{bound_from_norm, weighted_norms};
use crate::linear::floating::{Appended, Basis, Corner, Head, Refinement, Space, TINY, block_width};
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use std::collections::VecDeque;

/// To accept a term any point will do, so its first point is picked from about this many.
const SAMPLE: usize = 2048;

/// Sizes batches and guesses verdicts, from how the last ones went.
pub(super) struct Lookahead {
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
        let threshold = candidate.fit.measured.norm / ratio / Self::noise(space, &candidate.term);
        if threshold.is_normal() && candidate.fit.measured.norm > 1000.0 * candidate.fit.measured.error {
            self.threshold = (self.threshold * threshold).sqrt();
        }
    }

    /// After `used` candidates of a batch served.
    pub fn resize(&mut self, used: usize) {
        self.width = (2 * used).clamp(2, 48);
    }
}

pub(super) struct Candidate {
    pub term: Term,
    pub fit: Corner,
    column: usize,
    /// A suspicious point. It settles most terms that join O.
    pub first_row: Option<Row>,
}

impl Candidate {
    /// Whether it is in the basis already.
    pub fn joined(&self) -> bool {
        self.fit.left_out.is_none()
    }
}

pub(super) struct Batch {
    pub candidates: VecDeque<Candidate>,
    pub used: usize,
    rest: Matrix,
    sensitivity: Matrix,
}

impl Batch {
    /// Fits `terms` and appends to the basis those that look like joining O.
    pub fn new(
        floats: &mut Floats,
        lookahead: &Lookahead,
        terms: &[Term],
        control: &Control,
    ) -> Result<Self> {
        let Floats { space, basis, .. } = floats;
        let start = basis.len();
        let thresholds: Vec<f64> =
            terms.iter().map(|term| lookahead.threshold * Lookahead::noise(space, term)).collect();
        let Appended { fitted, rest, sensitivity } =
            basis.append(space, terms, &|j, norm| norm > thresholds[j], false, control)?;
        let candidate = |(column, (fit, term)): (usize, (Corner, &Term))| Candidate {
            term: term.clone(),
            fit,
            column,
            first_row: None,
        };
        let candidates = fitted.into_iter().zip(terms).enumerate().map(candidate).collect();
        let mut batch = Self { candidates, used: 0, rest, sensitivity };
        batch.form_first_rows(basis, start, control)?;
        if basis.planes().is_some() {
            batch.refine_first_rows(basis, space, control)?;
        }
        Ok(batch)
    }

    pub fn residual<'a>(&'a self, basis: &'a Basis, candidate: &Candidate) -> Residual<'a> {
        let Corner { size, left_out, measured, sensitivity: norm } = candidate.fit;
        let (values, scale) = match left_out {
            Some(column) => (self.rest.column(column), 1.0),
            None => (basis.q(size + 1).column(size), measured.norm),
        };
        let bounds = basis.bounds(size);
        let errors = Errors {
            bounds,
            values: measured.error,
            slopes: measured.sensitivity_error,
            overlap: bounds.overlap(&measured),
        };
        Residual { values, scale, sensitivity: self.sensitivity.column(candidate.column), norm, errors }
    }

    /// One row for each candidate, all in one product.
    fn form_first_rows(&mut self, basis: &Basis, start: usize, control: &Control) -> Result<()> {
        let (q, step) = (basis.q(basis.len()), self.sensitivity.rows().div_ceil(SAMPLE));
        let sample = |column: &[f64]| column.iter().step_by(step).copied().collect::<Vec<f64>>();
        let mut leverage = vec![0.0; q.rows.div_ceil(step)];
        let add = |leverage: &mut [f64], l: usize| {
            leverage.iter_mut().zip(q.column(l).iter().step_by(step)).for_each(|(h, q)| *h += q * q);
        };
        (0..start).for_each(|l| add(&mut leverage, l));
        let mut points = Vec::with_capacity(self.candidates.len());
        for candidate in &self.candidates {
            let residual = self.residual(basis, candidate);
            let (values, sensitivity) = (sample(residual.values), sample(residual.sensitivity));
            // In limbs the row can be refined, so the errors of b need not steer the choice far.
            let most = basis.planes().map_or(f64::INFINITY, |_| 0.01 * residual.scale * largest(&values));
            let floor = residual.errors.residual() + residual.bound_error().min(most) + TINY;
            let guess = Guess::new(&residual.errors.bounds, &sensitivity, &leverage, step, floor);
            points.push(step * guess.most_suspicious(&values, &sensitivity, &leverage));
            if candidate.joined() {
                add(&mut leverage, candidate.fit.size);
            }
        }
        let entry =
            |l: usize, j: usize| if l < self.candidates[j].fit.size { q.column(l)[points[j]] } else { 0.0 };
        let directions = Matrix::from_fn(q.cols, points.len(), control, entry)?;
        let sensitivities: Vec<&[f64]> = (0..points.len()).map(|j| self.sensitivity.column(j)).collect();
        let (norms, _) = weighted_norms(q, &directions, &sensitivities, false, control)?;
        for (j, (i, norm)) in points.into_iter().zip(norms).enumerate() {
            let leverage = sum_by(directions.column(j), directions.column(j), |a, b| a * b);
            let bound = bound_from_norm(leverage, self.sensitivity[(i, j)], norm);
            self.candidates[j].first_row = Some(self.residual(basis, &self.candidates[j]).row(i, bound));
        }
        Ok(())
    }

    /// Where d is huge at a few points, the rounding of C hides every bᵢ. Refining those first rows together is many
    /// times faster than leaving each to the next level.
    fn refine_first_rows(&mut self, basis: &Basis, space: &mut Space, control: &Control) -> Result<()> {
        let hidden = |row: &Row| {
            row.exceeds(Wide::ONE).is_none() && row.residual.error.shifted(20) < row.residual.value
        };
        let chosen: Vec<(usize, usize, usize)> = (self.candidates.iter().enumerate())
            .filter_map(|(j, candidate)| {
                Some((j, candidate.fit.size, candidate.first_row.filter(hidden)?.point))
            })
            .collect();
        if chosen.is_empty() {
            return Ok(());
        }
        let heads = chosen.iter().map(|&(_, size, point)| (Head::Point(point), size)).collect();
        let mut refinement = Refinement::new(basis, &basis.monomials, heads, None, control)?;
        loop {
            let (pass, mut keep) = (refinement.measure(space, control)?, Vec::new());
            for (column, &label) in refinement.labels().iter().enumerate() {
                let (j, size, point) = chosen[label];
                let (row, [by_row, _]) =
                    self.residual(basis, &self.candidates[j]).refined_row(basis, size, point, &pass, column);
                if Wide::from(by_row).shifted(20) <= row.residual.value {
                    self.candidates[j].first_row = Some(row);
                } else {
                    keep.push(column);
                }
            }
            if !refinement.advance(&pass, &keep, control)? {
                return Ok(());
            }
        }
    }
}
