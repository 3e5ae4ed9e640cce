//! A candidate's ρ and d in doubles, and the rows that they give.

use super::question::Row;
use crate::linear::dense::kernels::{norm, sum_by};
use crate::linear::floating::{Basis, Bounds, Pass};
use crate::numbers::{Estimate, up};

/// What bounds the errors of a fit.
#[derive(Clone, Copy)]
pub(super) struct Errors {
    pub bounds: Bounds,
    /// E: the distance of the values from some r with C·r = ρ.
    pub values: f64,
    /// The distance of d̃ from r's own d.
    pub slopes: f64,
    /// τ ≥ ‖Bᵀr‖.
    pub overlap: f64,
}

impl Errors {
    /// Those of column `j` of a pass.
    pub fn of_pass(bounds: Bounds, pass: &Pass, j: usize) -> Self {
        Self { bounds, values: pass.errors[j].0, slopes: pass.errors[j].1, overlap: pass.overlap(j) }
    }

    /// Δρ.
    pub fn residual(&self) -> f64 {
        self.bounds.residual_error(self.values, self.overlap)
    }

    /// Δd.
    pub fn sensitivity(&self) -> f64 {
        self.bounds.sensitivity_error(self.slopes, self.overlap)
    }
}

pub(super) struct Residual<'a> {
    /// r̃ is `scale` times these, within the roundings of that scaling and its inverse.
    pub values: &'a [f64],
    pub scale: f64,
    /// d̃.
    pub sensitivity: &'a [f64],
    /// ‖d̃‖.
    pub norm: f64,
    pub errors: Errors,
}

impl Residual<'_> {
    /// Whether ρ could be 0 at every point.
    pub fn may_vanish(&self) -> bool {
        Estimate::new(self.scale * norm(self.values), self.errors.residual()).may_be_zero()
    }

    /// |ρᵢ|.
    pub fn at(&self, point: usize) -> Estimate {
        Estimate::new(self.scale * self.values[point].abs(), self.errors.residual())
    }

    /// The error of any bᵢ that is computed from Q. A row of C has a norm of at most 1.
    pub fn bound_error(&self) -> f64 {
        up(self.errors.sensitivity() + self.errors.bounds.row_error() * self.norm)
    }

    /// With a bᵢ that was computed from Q.
    pub fn row(&self, point: usize, bound: f64) -> Row {
        let bound = Estimate::new(bound.abs(), self.bound_error());
        Row { point, residual: self.at(point), bound, rounding: self.errors.bounds.rounding() }
    }

    /// With the row of C in column `j` of a pass. Also gives the parts of bᵢ's error that are the row's and the fit's.
    ///
    /// Σ |Cᵢⱼ|·dⱼ errs by the row's error times d, and by the computed row times the two errors of d̃.
    pub fn refined_row(
        &self,
        basis: &Basis,
        size: usize,
        point: usize,
        pass: &Pass,
        j: usize,
    ) -> (Row, [f64; 2]) {
        let (Errors { bounds, slopes, overlap, .. }, entries) = (self.errors, pass.values.column(j));
        let by_row = Errors::of_pass(bounds, pass, j).residual() * (self.norm + self.errors.sensitivity());
        let by_fit =
            norm(entries) * slopes + bounds.distance(overlap) * basis.weighted_sensitivity(size, entries);
        let bound = Estimate::new(sum_by(entries, self.sensitivity, |c, d| c.abs() * d), up(by_row + by_fit));
        (Row { point, residual: self.at(point), bound, rounding: bounds.rounding() }, [by_row, by_fit])
    }
}

/// A guess at bᵢ that needs no row of C. It only orders the search.
pub(super) struct Guess {
    spread: f64,
    floor: f64,
    row_error: f64,
}

impl Guess {
    /// From d and h at every `step`-th point. Rows whose residual is below `floor` are of little use.
    pub fn new(bounds: &Bounds, sensitivity: &[f64], leverage: &[f64], step: usize, floor: f64) -> Self {
        let row_error = bounds.row_error();
        let squares = sum_by(sensitivity, leverage, |d, h| d * d * (1.0 - h - row_error).max(0.0));
        Self { spread: 0.5 * (step as f64 * squares).sqrt(), floor, row_error }
    }

    #[inline(always)]
    pub fn bound(&self, sensitivity: f64, leverage: f64) -> f64 {
        let spare = (1.0 - leverage - self.row_error).max(0.0);
        spare * sensitivity + (leverage * spare).sqrt() * self.spread + self.floor
    }

    /// The place of the greatest |ρ| / b.
    pub fn most_suspicious(&self, values: &[f64], sensitivity: &[f64], leverage: &[f64]) -> usize {
        let rows = values.iter().zip(sensitivity).zip(leverage);
        let ratios = rows.map(|((r, &d), &h)| r.abs() / self.bound(d, h)).enumerate();
        ratios.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best }).0
    }
}
