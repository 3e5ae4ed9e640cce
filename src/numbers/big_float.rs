//! Floating point of any precision, for the few scalar steps that doubles cannot carry.

use super::Wide;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

/// `mantissa · 2^exponent`. An operation keeps the greater precision of its operands, and its
/// relative error is below 2^(1 − precision).
#[derive(Clone, Debug)]
pub(crate) struct BigFloat {
    mantissa: BigInt,
    exponent: i64,
    precision: u64,
}

impl BigFloat {
    pub fn new(mantissa: BigInt, exponent: i64, precision: u64) -> Self {
        let excess = mantissa.bits().saturating_sub(precision + 2);
        Self { mantissa: mantissa >> excess, exponent: exponent + excess as i64, precision }
    }

    pub fn from_fraction(numerator: &BigInt, denominator: &BigInt, precision: u64) -> Self {
        let shift = (precision + 4 + denominator.bits()).saturating_sub(numerator.bits());
        Self::new((numerator << shift) / denominator, -(shift as i64), precision)
    }

    pub fn to_wide(&self) -> Wide {
        Wide::from_integer(&self.mantissa).shifted(self.exponent)
    }

    /// The exact value, not in lowest terms.
    pub fn to_rational(&self) -> BigRational {
        let unit = self.exponent.min(0);
        BigRational::new_raw(self.in_units(unit), BigInt::from(1) << -unit)
    }

    /// The value in units of 2^exponent, rounded down.
    pub fn in_units(&self, exponent: i64) -> BigInt {
        let shift = self.exponent - exponent;
        if shift >= 0 { &self.mantissa << shift } else { &self.mantissa >> -shift }
    }

    pub fn shifted(mut self, bits: i64) -> Self {
        self.exponent += bits;
        self
    }

    pub fn negated(&self) -> Self {
        Self { mantissa: -&self.mantissa, ..*self }
    }

    pub fn product(&self, other: &Self) -> Self {
        let precision = self.precision.max(other.precision);
        Self::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent, precision)
    }

    pub fn sum(&self, other: &Self) -> Self {
        let precision = self.precision.max(other.precision);
        let top = |x: &Self| {
            if x.mantissa.is_zero() { i64::MIN / 2 } else { x.exponent + x.mantissa.bits() as i64 }
        };
        let (high, low) = if top(self) >= top(other) { (self, other) } else { (other, self) };
        if low.mantissa.is_zero() || top(high) - top(low) > precision as i64 + 4 {
            return Self { precision, ..high.clone() };
        }
        let exponent = self.exponent.min(other.exponent);
        Self::new(self.in_units(exponent) + other.in_units(exponent), exponent, precision)
    }
}
