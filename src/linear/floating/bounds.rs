//! Every error bound of least squares in doubles and limbs, each with its derivation. docs/method.md has the notation.
//!
//! Norms are 2-norms, and a tilde marks a computed value. Nothing is assumed about how a fit was found: each bound uses
//! only what is measured afterwards. `tests.rs` holds each to the exact value.

use crate::algebra::{Term, roundings};
use crate::linear::dense::View;
use crate::linear::dense::kernels::{DEPTH, sum_depth};
use crate::numbers::{UNIT, up};
use std::f64::consts::SQRT_2;

/// Above any error that underflow can cause, and below anything that a verdict relies on.
pub(crate) const TINY: f64 = 1e-290;
/// The roundings of an entry that goes from limbs to a double.
pub(crate) const CONVERSION_ROUNDINGS: f64 = 4.0;
/// The roundings of a tolerance in its frame: 8.04 to read it, and a division by the radius.
const TOLERANCE_ROUNDINGS: f64 = 9.04;

/// The error of a Chebyshev product's value, in units of the arithmetic.
///
/// A coordinate is within 8.04 units: 3.02 of an offset up to two radii, a subtraction and a division. A corner of its
/// box is within 11.5, by the tolerance's own roundings and two more. Since |Tₐ′| ≤ a², that moves Tₐ by 11.5·a². Step
/// j of the recurrence errs by 3 units and grows by |Uₐ₋ⱼ| ≤ a − j + 1, which adds 1.5·a². Each product adds 1 ≤ a².
pub(super) fn value_roundings(term: &Term) -> f64 {
    (11.5 + 1.5 + 1.0) * term.factors().map(|(_, exponent)| f64::from(exponent).powi(2)).sum::<f64>()
}

/// The roundings of a sum of `len` products in doubles, and of the coefficients of a derivative or a converted series.
pub(super) fn double_roundings(len: usize, degree: u32) -> f64 {
    (len.min(DEPTH) + len / DEPTH) as f64 + roundings(degree)
}

/// The same in limbs, relative to the largest coefficient. Each of four cuts costs up to 2 units for each product: the
/// limb products that are left out, either factor, and the result.
pub(super) fn limb_roundings(len: usize) -> f64 {
    4.0 * 2.0 * (len + 1) as f64
}

/// E ≥ ‖r − r̃‖ for a series with Σ |zⱼ|·(roundings of term j) = `weighted`. No Chebyshev product exceeds 1.
pub(super) fn values_error(unit: f64, count: usize, weighted: f64) -> f64 {
    up(unit * (count as f64).sqrt() * weighted) + TINY
}

/// The greatest d of a Chebyshev product, by Markov's inequality. The coefficients of Tₐ′ add up to a² too, so the
/// error of d̃ is at most E times this. `floor` stands for tolerances that underflow.
pub(crate) fn greatest_slope(term: &Term, tolerance: &[f64], floor: f64) -> f64 {
    up(term.factors().map(|(variable, a)| (tolerance[variable] + floor) * f64::from(a).powi(2)).sum())
}

/// What adding 1 at one point adds to E, in limbs: a sum is cut within 2 units of its larger part.
pub(super) fn unit_vector_error(unit: f64, count: usize, coefficient_sum: f64) -> f64 {
    up(2.0 * unit * (count as f64).sqrt() * coefficient_sum.max(1.0))
}

/// What is measured of a fitted column.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measured {
    /// ‖r̃‖.
    pub norm: f64,
    /// The computed ‖Qᵀr̃‖.
    pub overlap: f64,
    /// E ≥ ‖r − r̃‖.
    pub error: f64,
    /// The like bound for r's own d.
    pub sensitivity_error: f64,
}

/// Norms over the first columns of the basis B, whose computed values are Q.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    size: usize,
    /// γ: the relative error of a product with Qᵀ, scalings included.
    pub product_rounding: f64,
    /// The relative error of any one sum over the points, O or the variables, and of the few steps around it.
    sum_rounding: f64,
    /// δ ≥ ‖B − Q‖.
    pub drift: f64,
    /// ω₀ ≥ ‖QᵀQ − I‖.
    pub(super) stored_skew: f64,
    /// μ: B·v has ‖d‖ ≤ μ‖v‖.
    pub sensitivity: f64,
    /// The part of μ that is the error of the columns' computed d.
    pub sensitivity_error: f64,
    /// The 2-norm of the 1-norms of B's coefficients, so that those of B·v add up to at most this times ‖v‖.
    pub coefficients: f64,
}

impl Bounds {
    /// For the one column 1/√s, which has a root and a reciprocal: its square sums to 1 within 4 roundings.
    pub(super) fn of_constant(count: usize, dimension: usize) -> Self {
        let product_rounding = up((View::transpose_depth(count) + 4) as f64 * UNIT);
        let others = (sum_depth(count) + dimension + 16) as f64 + TOLERANCE_ROUNDINGS + CONVERSION_ROUNDINGS;
        Self {
            size: 1,
            product_rounding,
            sum_rounding: product_rounding + up(others * UNIT),
            drift: 0.0,
            stored_skew: up(4.0 * UNIT),
            sensitivity: 0.0,
            sensitivity_error: 0.0,
            coefficients: up((count as f64).sqrt().recip()),
        }
    }

    /// With one more column, r / ‖r̃‖, whose coefficients add up to `sum`. μ waits for [`Self::add_sensitivity`].
    ///
    /// Each is a Frobenius norm, so columns add in squares. Scaling rounds
    /// once. QᵀQ gains the measured products twice, and on the diagonal γ for the sum and under 2γ for the scale.
    pub(super) fn with_column(&self, column: &Measured, sum: f64) -> Self {
        let (scale, rounding) = (column.norm.recip(), self.product_rounding);
        let products = scale * column.overlap + self.rounded_product(rounding);
        Self {
            size: self.size + 1,
            drift: self.drift.hypot(up(scale * column.error + UNIT)),
            stored_skew: self.stored_skew.hypot(up(SQRT_2 * products + 3.0 * rounding)),
            sensitivity: f64::INFINITY,
            sensitivity_error: f64::INFINITY,
            coefficients: self.coefficients.hypot(up(scale * sum)),
            ..*self
        }
    }

    /// Brings μ from the bounds `before` the last column, whose d̃ has the norm `sensitivity`. By Cauchy-Schwarz at each
    /// point, columns add in squares here too.
    pub(super) fn add_sensitivity(&mut self, before: &Self, column: &Measured, sensitivity: f64) {
        self.sensitivity =
            before.sensitivity.hypot(up((sensitivity + column.sensitivity_error) / column.norm));
        self.sensitivity_error = before.sensitivity_error.hypot(up(column.sensitivity_error / column.norm));
    }

    /// The relative error of any sum that the test takes.
    pub fn rounding(&self) -> f64 {
        self.sum_rounding + up(self.size as f64 * UNIT)
    }

    /// ω ≥ ‖BᵀB − I‖, since BᵀB − QᵀQ = Qᵀ(B − Q) + (B − Q)ᵀQ + (B − Q)ᵀ(B − Q).
    pub fn skew(&self) -> f64 {
        up(self.stored_skew + self.drift * (2.0 * (1.0 + self.stored_skew).sqrt() + self.drift))
    }

    /// At least ‖B‖ and ‖Q‖.
    pub fn stretch(&self) -> f64 {
        (1.0 + self.skew()).sqrt()
    }

    /// The rounding of Q or Qᵀ times a unit vector, by sums of the relative error `rounding`: at most that times ‖Q‖
    /// in Frobenius's norm.
    fn rounded_product(&self, rounding: f64) -> f64 {
        up(rounding * (self.size as f64).sqrt() * self.stretch())
    }

    /// The error of a computed Qᵀr as Bᵀr, relative to ‖r‖.
    pub fn product_error(&self) -> f64 {
        self.rounded_product(self.product_rounding) + self.drift
    }

    /// The error of a computed Q·v as B·v, relative to ‖v‖.
    pub fn combination_error(&self) -> f64 {
        self.rounded_product(self.rounding()) + self.drift
    }

    /// The error of the computed Qᵀr̃ as Bᵀr, where `error` ≥ ‖r − r̃‖.
    pub fn overlap_error(&self, norm: f64, error: f64) -> f64 {
        up(self.product_error() * norm + self.stretch() * error)
    }

    /// τ ≥ ‖Bᵀr‖.
    pub fn overlap(&self, column: &Measured) -> f64 {
        up(column.overlap) + self.overlap_error(column.norm, column.error)
    }

    /// ‖v‖, where r − ρ = B·v and so v = (BᵀB)⁻¹·Bᵀr.
    pub fn distance(&self, overlap: f64) -> f64 {
        up(overlap / (1.0 - self.skew()))
    }

    /// ‖v‖ once a `correction` of this norm is applied, which is −Bᵀr within `error`. What is left is
    /// (BᵀB)⁻¹·(error + (I − BᵀB)·correction), and the rounding of the step.
    pub fn corrected_distance(&self, correction: f64, error: f64) -> f64 {
        self.distance(error + self.skew() * correction) + self.rounding() * correction
    }

    /// Δρ ≥ ‖ρ − r̃‖, since B's least singular value is at least √(1 − ω).
    pub fn residual_error(&self, error: f64, overlap: f64) -> f64 {
        up(error + overlap / (1.0 - self.skew()).sqrt())
    }

    /// Δd ≥ ‖d − d̃‖, since d is subadditive and that of B·v is at most μ‖v‖.
    pub fn sensitivity_error(&self, error: f64, overlap: f64) -> f64 {
        up(error + self.sensitivity * self.distance(overlap))
    }

    /// ‖P − QQᵀ‖ for the projector P on the span: P is within ω of BBᵀ, and BBᵀ within ω of QQᵀ.
    pub fn projector_error(&self) -> f64 {
        2.0 * self.skew()
    }

    /// θ: the error of bᵢ, or of a lower bound on it, that comes from C and from rounding, relative to ‖d̃‖.
    ///
    /// One product with Q or Qᵀ is rounded. So are six sums, each at most (1 + ω)·‖d̃‖: hᵢ, which counts twice, the sum
    /// over the row, d̃ itself, and the two steps that join them.
    pub fn row_error(&self) -> f64 {
        let (rounding, stretch) = (self.rounding(), self.stretch());
        up(self.projector_error() + stretch * (self.rounded_product(rounding) + 6.0 * rounding * stretch))
    }

    /// The error of Bᵀr in limbs, in units and relative to r's 1-norm, if no term has more `roundings` than this.
    pub(super) fn amplification(&self, roundings: f64) -> f64 {
        up(self.coefficients * (roundings + limb_roundings(self.size)))
    }

    /// The 1-norm error of the coefficients of B·v, relative to ‖v‖. In limbs, each of them errs relative to the
    /// largest; and v is scaled in doubles first, which is [`Self::combination_error`]'s to cover.
    pub fn coefficient_error(&self, limb_unit: Option<f64>) -> f64 {
        let size = self.size as f64;
        up(self.coefficients
            * limb_unit.map_or((size + 2.0) * UNIT, |unit| unit * size * limb_roundings(self.size)))
    }
}
