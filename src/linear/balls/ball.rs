//! A number known to within a radius. It keeps only the digits that the radius leaves meaningful.

use crate::algebra::Fractions;
use crate::numbers::Wide;
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::borrow::Cow;

/// `mantissa · 2^exponent ± radius`.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    mantissa: BigInt,
    exponent: i64,
    /// The centre, within 1.01 roundings.
    pub centre: Wide,
    pub radius: Wide,
}

/// Digits kept below the radius, so that cutting the rest adds little to it.
const GUARD_BITS: i64 = 24;

/// Covers `count` roundings in a sum of positive terms.
pub(crate) fn upward(x: Wide, count: usize) -> Wide {
    x * (1.0 + count as f64 * f64::EPSILON).into()
}

impl Ball {
    fn new(mantissa: BigInt, exponent: i64, radius: Wide) -> Self {
        Self { centre: Wide::from_integer(&mantissa).shifted(exponent), mantissa, exponent, radius }
    }

    pub fn exactly(x: Wide) -> Self {
        let (integer, exponent) = x.to_dyadic();
        Self::new(integer.into(), exponent, Wide::ZERO)
    }

    pub fn negated(self) -> Self {
        Self { mantissa: -self.mantissa, centre: -self.centre, ..self }
    }

    /// The least and the greatest magnitude that it may have.
    pub fn magnitudes(&self) -> (Wide, Wide) {
        let error = upward(self.radius + self.centre.abs() * (2.0 * f64::EPSILON).into(), 4);
        ((self.centre.abs() - error).max(Wide::ZERO), self.centre.abs() + error)
    }

    /// In time linear in the precision, if `x` is short.
    pub fn times_fraction(&self, x: &BigRational, precision: u64) -> Self {
        let radius = upward(self.radius * Wide::from_rational(x).abs(), 8);
        let product = &self.mantissa * x.numer();
        if product.is_zero() {
            return Self::new(product, 0, radius);
        }
        let shift = (precision + x.denom().bits()) as i64 - product.bits() as i64;
        let scaled = if shift >= 0 { product << shift } else { product >> -shift };
        let exponent = self.exponent - shift;
        Self::new(scaled / x.denom(), exponent, upward(radius + Wide::new(2.0, exponent), 2))
    }

    /// `None` unless it is well away from 0.
    pub fn reciprocal(&self, precision: u64) -> Option<Self> {
        (self.centre.abs() > self.radius.shifted(2)).then(|| {
            let shift = self.mantissa.bits() + precision;
            let exponent = -self.exponent - shift as i64;
            let radius = self.radius / (self.centre * self.centre) * 1.34.into() + Wide::new(1.01, exponent);
            Self::new((BigInt::one() << shift) / &self.mantissa, exponent, radius)
        })
    }

    /// The sum of the products.
    pub fn dot<'a>(
        pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone,
        precision: u64,
        control: &Control,
    ) -> Result<Self> {
        let (mut radius, mut top, mut count) = (Wide::ZERO, Wide::ZERO, 0);
        for (a, b) in pairs.clone() {
            radius = radius + a.centre.abs() * b.radius + a.radius * (b.centre.abs() + b.radius);
            (top, count) = (top.max((a.centre * b.centre).abs()), count + 1);
        }
        let (mut sum, mut unit) = (BigInt::zero(), 0);
        if !top.is_zero() {
            unit = top.shifted(-(precision as i64)).max(radius.shifted(-GUARD_BITS)).magnitude();
            let mut work = 0;
            for (a, b) in pairs.filter(|(a, b)| (a.centre * b.centre).abs() >= Wide::new(1.0, unit)) {
                let ((x, e), (y, f)) =
                    (a.cut(unit - b.centre.magnitude() - 2), b.cut(unit - a.centre.magnitude() - 2));
                let (product, shift) = (&*x * &*y, e + f - unit);
                work += product.bits();
                sum += if shift >= 0 { product << shift } else { product >> -shift };
                if work > 200_000 {
                    work = 0;
                    control.poll()?;
                }
            }
            // Each cut costs about half a unit, their product a quarter, and the last shift one.
            radius = radius + Wide::new(3.0 * count as f64, unit);
        }
        Ok(Self::new(sum, unit, upward(radius, 2 * count + 8)))
    }

    /// The centre without its digits below 2^exponent.
    fn cut(&self, exponent: i64) -> (Cow<'_, BigInt>, i64) {
        if exponent > self.exponent + 128 {
            (Cow::Owned(&self.mantissa >> (exponent - self.exponent)), exponent)
        } else {
            (Cow::Borrowed(&self.mantissa), self.exponent)
        }
    }

    /// The centres, over one denominator.
    pub fn centres(balls: &[Self]) -> Fractions {
        let unit = balls.iter().map(|ball| ball.exponent).fold(0, i64::min);
        let numerators = balls.iter().map(|ball| &ball.mantissa << (ball.exponent - unit)).collect();
        Fractions { numerators, denominator: BigInt::one() << -unit }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_traits::Signed;

    #[test]
    fn every_ball_holds_the_exact_value() {
        let control = Control::unlimited();
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let precision = random.u64(20..400);
            let mut known = vec![(Ball::exactly(Wide::ONE), BigRational::one())];
            for step in 0..16 {
                let [a, b, c, d] = [0; 4].map(|_| &known[random.usize(..known.len())]);
                let dot =
                    |pairs: [(&Ball, &Ball); 2]| Ball::dot(pairs.into_iter(), precision, &control).unwrap();
                let x = BigRational::new(random.i64(-9..1000).into(), random.i64(1..1000).into())
                    * BigRational::from_integer(2.into()).pow(random.i32(-2..3) * random.i32(0..150));
                let (ball, exact) = match if step < 4 { 0 } else { random.u8(..4) } {
                    0 => (a.0.times_fraction(&x, precision), &a.1 * x),
                    1 => (dot([(&a.0, &b.0), (&c.0, &d.0)]), &a.1 * &b.1 + &c.1 * &d.1),
                    2 => (dot([(&a.0, &b.0), (&a.0.clone().negated(), &c.0)]), &a.1 * (&b.1 - &c.1)),
                    _ => a.0.reciprocal(precision).map_or_else(|| a.clone(), |ball| (ball, a.1.recip())),
                };
                let Fractions { numerators, denominator } = Ball::centres(std::slice::from_ref(&ball));
                let centre = BigRational::new_raw(numerators[0].clone(), denominator);
                let (least, greatest) = ball.magnitudes();
                assert!((centre - &exact).abs() <= ball.radius.to_rational(), "seed {seed}");
                assert!(least.to_rational() <= exact.abs() && exact.abs() <= greatest.to_rational());
                assert!(step >= 4 || ball.radius <= ball.centre.abs().shifted(6 - precision as i64));
                known.push((ball, exact));
            }
        }
    }
}
