//! Magnitudes that are known to within an error, and the rounding of such errors.

use super::{Wide, power_of_two};
use std::ops::{Add, Mul};

/// The relative error of one operation on doubles.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;

/// Makes a bound safe that was derived to first order and computed in floating point.
///
/// n roundings amount to at most n·u / (1 − n·u). No count here passes 2³⁵ (sums have at most 2³² terms, and degrees
/// stay below 30,000), so the higher orders and the bound's own rounding are each below 2⁻¹⁸ of it.
#[inline]
pub(crate) fn up<T: Mul<Output = T> + From<f64>>(bound: T) -> T {
    bound * T::from(1.0 + power_of_two(-16))
}

/// A magnitude within `error` of `value`. Sums and products carry the errors along; the rounding of `value` itself is
/// relative, since nothing cancels, and is left to the caller.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub value: Wide,
    pub error: Wide,
}

impl Estimate {
    pub const ZERO: Self = Self { value: Wide::ZERO, error: Wide::ZERO };

    pub fn new(value: impl Into<Wide>, error: impl Into<Wide>) -> Self {
        Self { value: value.into(), error: error.into() }
    }

    pub fn exact(value: impl Into<Wide>) -> Self {
        Self::new(value, 0.0)
    }

    /// The least that it may be, if `value` has the relative error `rounding` too. It may be negative.
    pub fn low(self, rounding: f64) -> Wide {
        self.value * (1.0 - rounding).into() - up(self.error)
    }

    /// The greatest, likewise.
    pub fn high(self, rounding: f64) -> Wide {
        self.value * (1.0 + rounding).into() + up(self.error)
    }

    pub fn may_be_zero(self) -> bool {
        self.low(0.0).partial_cmp(&Wide::ZERO).is_none_or(std::cmp::Ordering::is_le)
    }

    /// The 2-norm.
    pub fn norm(entries: impl Iterator<Item = Self>) -> Self {
        let squares = |(a, b): (Wide, Wide), x: Self| (a + x.value * x.value, b + x.error * x.error);
        let (values, errors) = entries.fold((Wide::ZERO, Wide::ZERO), squares);
        Self { value: values.sqrt(), error: errors.sqrt() }
    }

    /// The quotient as a double, if that is known to the relative `accuracy`, or known to be out of a double's range.
    pub fn over(self, divisor: Self, rounding: f64, accuracy: f64) -> Option<f64> {
        let (least, greatest) = (self.low(rounding), self.high(rounding));
        let (below, above) = (divisor.low(rounding), divisor.high(rounding));
        if least > above * f64::MAX.into() {
            Some(f64::INFINITY)
        } else if greatest < below.shifted(-1075) {
            Some(0.0)
        } else {
            let sharp = least > Wide::ZERO && greatest * above <= least * below * (1.0 + accuracy).into();
            sharp.then(|| (self.value / divisor.value).to_f64())
        }
    }
}

impl Add for Estimate {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { value: self.value + other.value, error: self.error + other.error }
    }
}

impl Mul for Estimate {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let error = self.value * other.error + self.error * (other.value + other.error);
        Self { value: self.value * other.value, error }
    }
}

impl std::iter::Sum for Estimate {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
