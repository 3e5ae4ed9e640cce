//! What [`Wide`] and [`BigFloat`] share, so that a formula is written once for both.

use super::{BigFloat, Wide};
use num_rational::BigRational;

pub(crate) trait Float: Clone + Send + Sync {
    /// `precision` is in bits; a fixed-width type ignores it.
    fn from_rational(x: &BigRational, precision: u64) -> Self;
    fn from_f64(x: f64, precision: u64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negative(&self) -> Self;
    fn times_power_of_two(self, bits: i64) -> Self;
    fn wide(&self) -> Wide;

    fn is_zero(&self) -> bool {
        self.wide().is_zero()
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negative())
    }
}

impl Float for Wide {
    fn from_rational(x: &BigRational, _: u64) -> Self {
        Wide::from_rational(x)
    }
    fn from_f64(x: f64, _: u64) -> Self {
        x.into()
    }
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }
    #[inline]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
    fn negative(&self) -> Self {
        -*self
    }
    fn times_power_of_two(self, bits: i64) -> Self {
        // Through the mantissa, so that sums keep their fast path.
        if bits.abs() < 256 { self * super::power_of_two(bits).into() } else { self.shifted(bits) }
    }
    fn wide(&self) -> Wide {
        *self
    }
}

impl Float for BigFloat {
    fn from_rational(x: &BigRational, precision: u64) -> Self {
        Self::from_fraction(x.numer(), x.denom(), precision)
    }
    fn from_f64(x: f64, precision: u64) -> Self {
        let (integer, exponent) = Wide::from(x).to_dyadic();
        Self::new(integer.into(), exponent, precision)
    }
    fn plus(&self, other: &Self) -> Self {
        self.sum(other)
    }
    fn times(&self, other: &Self) -> Self {
        self.product(other)
    }
    fn negative(&self) -> Self {
        self.negated()
    }
    fn times_power_of_two(self, bits: i64) -> Self {
        self.shifted(bits)
    }
    fn wide(&self) -> Wide {
        self.to_wide()
    }
}
