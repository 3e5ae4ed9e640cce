//! A number known to within a radius. It keeps only the digits that the radius leaves meaningful.

use crate::algebra::Fractions;
use crate::numbers::{Estimate, UNIT, Wide, power_of_two, up};
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed};
use smallvec::{SmallVec, smallvec};

/// `±words · 2^(64·low)`, give or take `radius`. Exponents in whole words spare every product a shift.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    /// Least significant first, with no 0 at either end.
    words: SmallVec<[u64; 8]>,
    low: i64,
    negative: bool,
    /// The centre's magnitude, within 1.01 roundings.
    size: Magnitude,
    radius: Magnitude,
}

/// `fraction · 2^exponent`, with the fraction in [1, 2), so that exponents alone compare sizes.
#[derive(Clone, Copy, Debug)]
struct Magnitude {
    fraction: f64,
    exponent: i64,
}

/// The exponent of 0: a sum with any other stays below half of it.
const NOTHING: i64 = -(1 << 60);
/// Digits kept below the radius, so that cutting the rest adds little to it.
const GUARD_BITS: i64 = 12;

impl Magnitude {
    fn of(x: Wide) -> Self {
        if x.is_zero() {
            return Self { fraction: 0.0, exponent: NOTHING };
        }
        Self { fraction: x.abs().shifted(-x.magnitude()).to_f64(), exponent: x.magnitude() }
    }

    fn wide(self) -> Wide {
        Wide::new(self.fraction, self.exponent)
    }

    /// The product in units of 2^unit, which is no less than its exponent. What would underflow is rounded up.
    #[inline(always)]
    fn times(self, other: Self, unit: i64) -> f64 {
        self.fraction * other.fraction * power_of_two((self.exponent + other.exponent - unit).max(-1000))
    }
}

impl Ball {
    fn new(words: &[u64], low: i64, negative: bool, radius: Wide) -> Self {
        let end = words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        let start = words[..end].iter().position(|&word| word != 0).unwrap_or(0);
        let (words, low) = (&words[start..end], low + start as i64);
        let top = words.iter().rev().take(2).fold(0u128, |top, &word| top << 64 | u128::from(word));
        let size = Wide::new(top as f64, 64 * (low + words.len().saturating_sub(2) as i64));
        let (size, radius) = (Magnitude::of(size), Magnitude::of(radius));
        Self { words: SmallVec::from_slice(words), low, negative, size, radius }
    }

    pub fn exactly(x: Wide) -> Self {
        let (integer, exponent) = x.to_dyadic();
        let shifted = u128::from(integer.unsigned_abs()) << exponent.rem_euclid(64);
        Self::new(&[shifted as u64, (shifted >> 64) as u64], exponent.div_euclid(64), integer < 0, Wide::ZERO)
    }

    /// `numerator / denominator · 2^(64·low)`, to `precision` bits.
    fn quotient(numerator: &BigInt, denominator: &BigInt, low: i64, precision: u64) -> Self {
        let shift = (precision + denominator.bits()).saturating_sub(numerator.bits()).div_ceil(64);
        let (whole, rest) =
            num_integer::Integer::div_rem(&(numerator.magnitude() << (64 * shift)), denominator.magnitude());
        let (low, negative) = (low - shift as i64, numerator.is_negative() != denominator.is_negative());
        Self::new(&whole.to_u64_digits(), low, negative, Wide::new(f64::from(rest.bits() > 0), 64 * low))
    }

    pub fn from_rational(x: &BigRational, precision: u64) -> Self {
        Self::quotient(x.numer(), x.denom(), 0, precision)
    }

    fn integer(&self) -> BigInt {
        let halves = self.words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        BigInt::from_biguint(
            if self.negative { Sign::Minus } else { Sign::Plus },
            BigUint::new(halves.collect()),
        )
    }

    /// Within 1.01 roundings.
    pub fn centre(&self) -> Wide {
        if self.negative { -self.size.wide() } else { self.size.wide() }
    }

    pub fn radius(&self) -> Wide {
        self.radius.wide()
    }

    /// Its magnitude, whose value has 1.01 roundings.
    pub fn estimate(&self) -> Estimate {
        Estimate::new(self.size.wide(), self.radius())
    }

    /// The greatest magnitude that it may have.
    pub fn greatest(&self) -> Wide {
        self.estimate().high(4.0 * UNIT)
    }

    pub fn negated(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    /// The centre alone, as an exact number.
    pub fn midpoint(self) -> Self {
        Self { radius: Magnitude::of(Wide::ZERO), ..self }
    }

    pub fn widened(self, error: Wide) -> Self {
        Self { radius: Magnitude::of(up(self.radius() + error)), ..self }
    }

    /// `None` unless it is well away from 0. Over the ball, 1/x moves by at most r / (|c|·(|c| − r)).
    pub fn reciprocal(&self, precision: u64) -> Option<Self> {
        let (size, radius) = (self.size.wide(), self.radius());
        (size > radius.shifted(1)).then(|| {
            Self::quotient(&BigInt::one(), &self.integer(), -self.low, precision)
                .widened(radius / (size * (size - radius)))
        })
    }

    /// The sum of the products, to `precision` bits of the largest.
    pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone, precision: u64) -> Self {
        // The exponents of the largest product, and of the largest part of the radius.
        let (top, blur) = pairs.clone().fold((NOTHING, NOTHING), |(top, blur), (a, b)| {
            let own = a.radius.exponent + b.size.exponent.max(b.radius.exponent);
            (
                top.max(a.size.exponent + b.size.exponent),
                blur.max(own).max(a.size.exponent + b.radius.exponent),
            )
        });
        let last = (top - precision as i64).max(blur - GUARD_BITS).min(top).div_euclid(64);
        let mut sum = WordSum::new(last - 1, top.div_euclid(64) + 3);
        let (mut radius, mut cuts) = (0.0, 1);
        for (a, b) in pairs {
            radius +=
                a.size.times(b.radius, blur) + a.radius.times(b.size, blur) + a.radius.times(b.radius, blur);
            sum.add_product(a, b);
            cuts += a.words.len();
        }
        // Each word of a factor drops less than one unit of the last word kept, and so does the final cut.
        let cut = Wide::new(if top > NOTHING / 2 { cuts as f64 } else { 0.0 }, 64 * last);
        let (words, negative) = sum.finish();
        Self::new(&words[1..], last, negative, up(Wide::new(radius, blur) + cut))
    }

    /// The centres, over one denominator.
    pub fn centres(balls: &[Self]) -> Fractions {
        let nonzero = balls.iter().filter(|ball| !ball.words.is_empty());
        let low = nonzero.map(|ball| ball.low).fold(0, i64::min);
        let numerators = balls.iter().map(|ball| ball.integer() << (64 * (ball.low - low).max(0))).collect();
        Fractions { numerators, denominator: BigInt::one() << (-64 * low) }
    }
}

/// A signed sum of products of words, from the word `low` up. Carries wait until the end.
struct WordSum {
    low: i64,
    /// For each word, the sum of what has landed on it.
    columns: SmallVec<[i128; 24]>,
}

impl WordSum {
    fn new(low: i64, end: i64) -> Self {
        Self { low, columns: smallvec![0; (end - low) as usize] }
    }

    /// Leaves out the products of words that start below `low`.
    #[inline(always)]
    fn add_product(&mut self, a: &Ball, b: &Ball) {
        let (x, y, offset) = (&a.words[..], &b.words[..], a.low + b.low - self.low);
        if x.is_empty() || y.is_empty() {
            return;
        }
        let sign = -i128::from(a.negative != b.negative);
        // Column by column, in three words, of which the lowest is then complete.
        let (mut sum, mut over, end) = (0u128, 0u64, x.len() + y.len() - 1);
        let first = (-offset).max(0) as usize;
        if first >= end {
            return;
        }
        let columns = &mut self.columns[(first as i64 + offset) as usize..][..=end - first];
        for (column, target) in (first..end).zip(columns.iter_mut()) {
            let (from, to) = ((column + 1).saturating_sub(y.len()), (column + 1).min(x.len()));
            for (&p, &q) in x[from..to].iter().zip(y[..=column - from].iter().rev()) {
                let (total, carried) = sum.overflowing_add(u128::from(p) * u128::from(q));
                (sum, over) = (total, over + u64::from(carried));
            }
            *target += (i128::from(sum as u64) ^ sign) - sign;
            (sum, over) = (sum >> 64 | u128::from(over) << 64, 0);
        }
        columns[end - first] += (sum as i128 ^ sign) - sign;
    }

    /// The magnitude's words, and whether the sum is negative.
    fn finish(&self) -> (SmallVec<[u64; 24]>, bool) {
        let negative = self.columns.iter().fold(0, |carry, column| (carry + column) >> 64) < 0;
        let mut carry = 0;
        let words = self.columns.iter().map(|&column| {
            let total = carry + if negative { -column } else { column };
            carry = total >> 64;
            total as u64
        });
        (words.collect(), negative)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_ball_holds_the_exact_value() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let precision = random.u64(20..400);
            let mut known = vec![(Ball::exactly(Wide::ONE), BigRational::one())];
            for step in 0..16 {
                let [a, b, c, d] = [0; 4].map(|_| &known[random.usize(..known.len())]);
                let dot = |pairs: &[(&Ball, &Ball)]| Ball::dot(pairs.iter().copied(), precision);
                let x = BigRational::new(random.i64(-9..1000).into(), random.i64(1..1000).into())
                    * BigRational::from_integer(2.into()).pow(random.i32(-2..3) * random.i32(0..150));
                let (ball, exact) = match if step < 4 { 0 } else { random.u8(..4) } {
                    0 => (dot(&[(&a.0, &Ball::from_rational(&x, precision))]), &a.1 * x),
                    1 => (dot(&[(&a.0, &b.0), (&c.0, &d.0)]), &a.1 * &b.1 + &c.1 * &d.1),
                    2 => (dot(&[(&a.0, &b.0), (&a.0.clone().negated(), &c.0)]), &a.1 * (&b.1 - &c.1)),
                    _ => a.0.reciprocal(precision).map_or_else(|| a.clone(), |ball| (ball, a.1.recip())),
                };
                let Fractions { numerators, denominator } = Ball::centres(std::slice::from_ref(&ball));
                let centre = BigRational::new_raw(numerators[0].clone(), denominator);
                assert!((centre - &exact).abs() <= ball.radius().to_rational(), "seed {seed}");
                let least = ball.estimate().low(4.0 * UNIT);
                assert!(least.to_rational() <= exact.abs() && exact.abs() <= ball.greatest().to_rational());
                assert!(step >= 4 || ball.radius() <= ball.centre().abs().shifted(6 - precision as i64));
                known.push((ball, exact));
            }
        }
    }
}
