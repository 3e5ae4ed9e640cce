//! Doubles with an exponent that cannot overflow.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// `mantissa · 2^exponent`. Each operation rounds once, as a double's does.
///
/// The mantissa is rescaled only when it leaves [2^-256, 2^256], so ordinary numbers keep exponent 0
/// and cost little more than doubles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

/// 2^exponent, for the exponent of a normal double.
pub(crate) const fn power_of_two(exponent: i64) -> f64 {
    debug_assert!(-1022 <= exponent && exponent <= 1023);
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// `x · 2^exponent`, for any exponent.
fn scale(mut x: f64, exponent: i64) -> f64 {
    let mut left = exponent.clamp(-3000, 3000);
    // The remainder goes first, so that a subnormal result is rounded in the last step only.
    x *= power_of_two(left % 700);
    left -= left % 700;
    while left != 0 {
        x *= power_of_two(700 * left.signum());
        left -= 700 * left.signum();
    }
    x
}

impl Wide {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: 0 };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline]
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        if (power_of_two(-256)..=power_of_two(256)).contains(&mantissa.abs()) {
            Self { mantissa, exponent }
        } else {
            Self::rescaled(mantissa, exponent)
        }
    }

    fn rescaled(mut mantissa: f64, mut exponent: i64) -> Self {
        if mantissa == 0.0 || !mantissa.is_finite() {
            return Self { mantissa: mantissa + 0.0, exponent: 0 };
        }
        while mantissa.abs() > power_of_two(256) {
            (mantissa, exponent) = (mantissa * power_of_two(-256), exponent + 256);
        }
        while mantissa.abs() < power_of_two(-256) {
            (mantissa, exponent) = (mantissa * power_of_two(256), exponent - 256);
        }
        Self { mantissa, exponent }
    }

    /// Within 1.01 roundings.
    pub fn from_integer(n: &BigInt) -> Self {
        let mut digits = n.iter_u64_digits();
        let below = digits.len().saturating_sub(2);
        let mut top = u128::from(digits.next_back().unwrap_or(0));
        if let Some(second) = digits.next_back() {
            top = top << 64 | u128::from(second);
        }
        Self::new(if n.is_negative() { -(top as f64) } else { top as f64 }, 64 * below as i64)
    }

    /// Within 3.02 roundings.
    pub fn from_fraction(numerator: &BigInt, denominator: &BigInt) -> Self {
        Self::from_integer(numerator) / Self::from_integer(denominator)
    }

    pub fn from_rational(x: &BigRational) -> Self {
        Self::from_fraction(x.numer(), x.denom())
    }

    /// The exact value of a finite number, in lowest terms.
    pub fn to_rational(self) -> BigRational {
        let (integer, exponent) = self.to_dyadic();
        if exponent >= 0 {
            BigRational::from_integer(BigInt::from(integer) << exponent)
        } else {
            BigRational::new_raw(integer.into(), BigInt::from(1) << -exponent)
        }
    }

    /// `(n, e)` with the value `n · 2^e` and `n` odd, or `(0, 0)`.
    pub fn to_dyadic(self) -> (i64, i64) {
        if self.is_zero() {
            return (0, 0);
        }
        let (integer, exponent, sign) = num_traits::Float::integer_decode(self.mantissa);
        let zeros = integer.trailing_zeros();
        let odd = (integer >> zeros).to_i64().expect("53 bits");
        (odd * i64::from(sign), self.exponent + i64::from(exponent) + i64::from(zeros))
    }

    /// Infinite or zero when out of range.
    #[inline]
    pub fn to_f64(self) -> f64 {
        if self.exponent == 0 { self.mantissa } else { scale(self.mantissa, self.exponent) }
    }

    #[inline]
    pub fn shifted(self, bits: i64) -> Self {
        Self { mantissa: self.mantissa, exponent: self.exponent + bits }
    }

    /// The `e` with 2^e ≤ |x| < 2^(e+1), for a finite x other than 0.
    pub fn magnitude(self) -> i64 {
        (self.mantissa.to_bits() >> 52 & 0x7ff) as i64 - 1023 + self.exponent
    }

    pub fn log2(self) -> f64 {
        self.mantissa.abs().log2() + self.exponent as f64
    }

    /// Rounds once.
    pub fn sqrt(self) -> Self {
        Self::new((self.mantissa * power_of_two(self.exponent & 1)).sqrt(), self.exponent >> 1)
    }

    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), exponent: self.exponent }
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    fn add_unaligned(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (high, low) = if self.exponent > other.exponent { (self, other) } else { (other, self) };
        Self::new(high.mantissa + scale(low.mantissa, low.exponent - high.exponent), high.exponent)
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(x: f64) -> Self {
        Self::new(x, 0)
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            Self::new(self.mantissa + other.mantissa, self.exponent)
        } else {
            self.add_unaligned(other)
        }
    }
}

impl Neg for Wide {
    type Output = Self;
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, exponent: self.exponent }
    }
}

impl Sub for Wide {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self.exponent == other.exponent {
            self.mantissa.partial_cmp(&other.mantissa)
        } else {
            (*self - *other).mantissa.partial_cmp(&0.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_round_once_at_any_exponent() {
        let mut random = fastrand::Rng::with_seed(1);
        let unit = Wide::new(1.001, -53).to_rational();
        for _ in 0..2000 {
            let base = random.i64(-3000..3000);
            let mut number =
                || Wide::new(random.f64() - 0.5, base) * Wide::from(power_of_two(random.i64(-600..600)));
            let (a, b) = (number(), number());
            let (x, y) = (a.to_rational(), b.to_rational());
            for (computed, exact) in [(a + b, &x + &y), (a * b, &x * &y), (a / b, &x / &y)] {
                assert!((computed.to_rational() - &exact).abs() <= exact.abs() * &unit);
            }
            assert_eq!(a < b, x < y);
        }
    }

    #[test]
    fn every_double_survives_the_round_trip() {
        for x in [0.0, 5e-324, -1.5e-310, f64::MIN_POSITIVE, 1.0, -0.1, f64::MAX] {
            assert_eq!(Wide::from(x).to_f64(), x);
            assert_eq!(Some(Wide::from(x).to_rational()), BigRational::from_float(x));
        }
        assert_eq!(Wide::new(1.0, 1024).to_f64(), f64::INFINITY);
        assert_eq!(Wide::new(1.0, -1080).to_f64(), 0.0);
    }
}
