//! Arithmetic modulo a prime just below 2^60.

use crate::numbers::{Number, Repr, Wide};
use num_bigint::BigInt;
use num_traits::Signed;

/// Every prime used has more bits than this.
pub(super) const PRIME_BITS: u64 = 59;

/// Elements are in Montgomery form: x is held as x · 2^64. A product with one plain factor is plain.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub prime: u64,
    /// −1 / prime, modulo 2^64.
    inverse: u64,
    /// 2^128.
    square: u64,
}

impl Field {
    fn new(prime: u64) -> Self {
        let inverse = (0..6).fold(1u64, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
        Self { prime, inverse: inverse.wrapping_neg(), square: (u128::MAX % u128::from(prime)) as u64 + 1 }
    }

    /// The primes below 2^60, descending.
    pub fn all() -> impl Iterator<Item = Self> {
        let has_small_factor =
            |n: u64| [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43].iter().any(|&q| n.is_multiple_of(q));
        let odd = (1 << (PRIME_BITS - 1)..1 << PRIME_BITS).rev().map(|half: u64| 2 * half + 1);
        odd.filter(move |&n| !has_small_factor(n)).map(Self::new).filter(Self::is_prime)
    }

    /// Miller-Rabin with Sinclair's bases, which no composite below 2^64 passes.
    fn is_prime(&self) -> bool {
        let (twos, one) = ((self.prime - 1).trailing_zeros(), self.element(1));
        [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022].into_iter().all(|base| {
            let start = self.pow(self.element(base), (self.prime - 1) >> twos);
            let mut squares =
                std::iter::successors(Some(start), |&x| Some(self.mul(x, x))).take(twos as usize);
            start == one || squares.any(|x| x == self.prime - one)
        })
    }

    /// `x / 2^64`, for x below prime · 2^64.
    #[inline]
    fn reduce(&self, x: u128) -> u64 {
        let multiple = u128::from((x as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        let reduced = ((x + multiple) >> 64) as u64;
        reduced.min(reduced.wrapping_sub(self.prime))
    }

    #[inline]
    pub fn element(&self, plain: u64) -> u64 {
        self.mul(plain, self.square)
    }

    #[inline]
    pub fn plain(&self, x: u64) -> u64 {
        self.reduce(x.into())
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        self.add(a, self.prime - b)
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.element(1), |x, bit| {
            let square = self.mul(x, x);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// `None` for 0.
    pub fn invert(&self, x: u64) -> Option<u64> {
        (x != 0).then(|| self.pow(x, self.prime - 2))
    }

    /// Over the shorter of the two. Entries are below 2^60, so 256 products add up before a reduction.
    #[inline]
    pub fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        a.chunks(256).zip(b.chunks(256)).fold(0, |total, (a, b)| {
            let sum =
                a.iter().zip(b).fold(0u128, |sum, (&a, &b)| sum.wrapping_add(u128::from(a) * u128::from(b)));
            self.add(total, self.reduce_sum(sum))
        })
    }

    /// The element that a sum of products stands for.
    #[inline]
    pub fn reduce_sum(&self, sum: u128) -> u64 {
        // The prime is so near 2^60 that this leaves less than twice the prime in the high word.
        let high = (sum >> 64) as u64;
        let high = high - (high >> 60) * self.prime;
        self.reduce(u128::from(high.min(high.wrapping_sub(self.prime))) << 64 | u128::from(sum as u64))
    }

    pub fn integer(&self, n: &BigInt) -> u64 {
        let magnitude =
            n.iter_u64_digits().rev().fold(0, |x, digit| self.add(self.element(x), self.element(digit)));
        if n.is_negative() { self.sub(0, magnitude) } else { magnitude }
    }
}

/// Maps input numbers into a field.
pub(super) struct Reducer {
    field: Field,
    /// Recent powers, as `(base, exponent, power)`.
    powers: [(u64, i64, u64); 64],
}

impl Reducer {
    pub fn new(field: Field) -> Self {
        Self { field, powers: [(0, 0, 0); 64] }
    }

    /// `None` if the prime divides the denominator.
    pub fn number(&mut self, x: &Number) -> Option<u64> {
        let field = self.field;
        let (negative, digits, base, exponent) = match &x.0 {
            &Repr::Decimal { negative, digits, exponent } => (negative, digits, 10, exponent.into()),
            &Repr::Double(x) => {
                let (odd, exponent) = Wide::from(x).to_dyadic();
                (odd < 0, odd.unsigned_abs(), 2, exponent)
            }
            Repr::Ratio(x) => {
                return Some(field.mul(field.integer(x.numer()), field.invert(field.integer(x.denom()))?));
            }
        };
        let slot = &mut self.powers[exponent.rem_euclid(64) as usize];
        if (slot.0, slot.1) != (base, exponent) {
            *slot = (
                base,
                exponent,
                field.pow(field.element(base), exponent.rem_euclid(field.prime as i64 - 1) as u64),
            );
        }
        let magnitude = field.mul(field.element(digits), slot.2);
        Some(if negative { field.sub(0, magnitude) } else { magnitude })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_primes_are_the_known_ones() {
        let gaps: Vec<u64> = Field::all().take(6).map(|field| (1 << 60) - field.prime).collect();
        assert_eq!(gaps, [93, 107, 173, 179, 257, 279]);
    }

    #[test]
    fn the_largest_dot_product_does_not_overflow() {
        let field = Field::all().nth(500).unwrap();
        let most = vec![(1 << 60) - 1; 700];
        let expected = (0..700).fold(0, |sum, _| field.add(sum, field.mul(most[0], most[0])));
        assert_eq!(field.dot(&most, &most), expected);
    }
}
