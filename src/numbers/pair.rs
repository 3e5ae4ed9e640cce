//! Numbers of about 106 bits, as the sum of two doubles.

use super::{BigFloat, Float, Number, Repr, UNIT, power_of_two};
use num_bigint::BigInt;

/// The second part is at most half a unit in the last place of the first. The caller keeps it in a double's range.
#[derive(Clone, Copy)]
pub(crate) struct Pair(pub f64, f64);

impl Pair {
    pub const ZERO: Self = Self(0.0, 0.0);
    /// Bounds the relative error of a conversion or a product, and that of a sum relative to its parts' magnitudes.
    pub const ERROR: f64 = 16.0 * UNIT * UNIT;

    pub fn from_fraction(numerator: &BigInt, denominator: &BigInt) -> Self {
        let x = BigFloat::from_fraction(numerator, denominator, 120);
        let head = x.to_wide().to_f64();
        if !head.is_finite() {
            return Self(head, 0.0);
        }
        Self::sum(head, x.minus(&BigFloat::from_f64(head, 120)).to_wide().to_f64())
    }

    pub fn from_number(x: &Number) -> Self {
        match x.0 {
            Repr::Double(x) => Self(x, 0.0),
            // Both doubles are exact, and so is the remainder of their quotient.
            Repr::Decimal { negative, digits, exponent: exponent @ -18..=0 } if digits >> 53 == 0 => {
                let above = if negative { -(digits as f64) } else { digits as f64 };
                let below = 10u64.pow(exponent.unsigned_abs()) as f64;
                let head = above / below;
                Self(head, (-head).mul_add(below, above) / below)
            }
            _ => {
                let x = x.to_rational();
                Self::from_fraction(x.numer(), x.denom())
            }
        }
    }

    /// Whether its magnitude is within 2^±`bits`.
    pub fn is_within(self, bits: i64) -> bool {
        (power_of_two(-bits)..=power_of_two(bits)).contains(&self.0.abs())
    }

    /// Knuth's exact sum.
    #[inline]
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let part = sum - a;
        Self(sum, (a - (sum - part)) + (b - part))
    }

    #[inline]
    pub fn plus(self, other: Self) -> Self {
        let Self(head, rest) = Self::sum(self.0, other.0);
        Self::sum(head, rest + (self.1 + other.1))
    }

    #[inline]
    pub fn times(self, other: Self) -> Self {
        let head = self.0 * other.0;
        Self::sum(head, self.0.mul_add(other.0, -head) + (self.0 * other.1 + self.1 * other.0))
    }
}
