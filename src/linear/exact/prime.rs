//! Arithmetic modulo a prime just below 2^60.

use crate::numbers::{Number, Repr, Wide};
use num_bigint::BigInt;
use num_traits::Signed;

/// Every prime used has more bits than this.
pub(super) const PRIME_BITS: u64 = 59;

/// How far the first primes are below 2^60. Finding one takes as long as a small solve modulo it.
const GAPS: [u16; 160] = [
    93, 107, 173, 179, 257, 279, 369, 395, 399, 453, 557, 579, 629, 669, 695, 707, 717, 725, 753, 777, 797,
    879, 933, 983, 999, 1127, 1137, 1187, 1199, 1293, 1319, 1329, 1449, 1473, 1503, 1505, 1577, 1589, 1655,
    1659, 1707, 1763, 1809, 1815, 1829, 1875, 1949, 2019, 2043, 2063, 2127, 2147, 2165, 2189, 2235, 2259,
    2285, 2385, 2457, 2463, 2529, 2559, 2565, 2687, 2697, 2709, 2733, 2799, 2849, 3105, 3113, 3197, 3243,
    3245, 3269, 3273, 3369, 3429, 3449, 3483, 3497, 3545, 3555, 3605, 3623, 3629, 3635, 3663, 3677, 3717,
    3743, 3749, 3755, 3777, 3803, 3813, 3869, 3903, 3945, 3987, 4025, 4065, 4067, 4143, 4167, 4185, 4223,
    4245, 4307, 4325, 4407, 4449, 4463, 4485, 4595, 4619, 4625, 4683, 4695, 4835, 4853, 4865, 4893, 4925,
    4965, 4983, 5007, 5037, 5043, 5067, 5145, 5177, 5183, 5205, 5385, 5415, 5459, 5465, 5505, 5535, 5579,
    5603, 5619, 5673, 5777, 5849, 5879, 5913, 5969, 6023, 6027, 6047, 6093, 6099, 6159, 6299, 6305, 6375,
    6503, 6515,
];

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
        let prime = |gap: u16| (1 << 60) - u64::from(gap);
        GAPS.iter().map(move |&gap| Self::new(prime(gap))).chain(Self::below(prime(GAPS[GAPS.len() - 1])))
    }

    fn below(end: u64) -> impl Iterator<Item = Self> {
        let has_small_factor =
            |n: u64| [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43].iter().any(|&q| n.is_multiple_of(q));
        let odd = (1 << (PRIME_BITS - 1)..end / 2).rev().map(|half: u64| 2 * half + 1);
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

    /// `None` for 0. Kaliski's binary algorithm.
    pub fn invert(&self, x: u64) -> Option<u64> {
        let mut twos = x.trailing_zeros();
        // x·u ≡ ∓a·2^twos and x·v ≡ ±b·2^twos, while a·v + b·u is the prime.
        let (mut a, mut b, mut u, mut v, mut negative) = (self.prime, x.checked_shr(twos)?, 0, 1, false);
        while a != b {
            let (swap, zeros) = (a > b, a.wrapping_sub(b).trailing_zeros());
            (a, b) = (a.min(b), a.abs_diff(b) >> zeros);
            (u, v) = (std::hint::select_unpredictable(swap, v, u) << zeros, u + v);
            (twos, negative) = (twos + zeros, negative ^ swap);
        }
        // The element wanted is 2^128 / x, and `twos` is from 59 to 120.
        let doubled = |y: u64, times: u32| self.mul(y, self.element(1 << times));
        let inverse = doubled(doubled(v, 64 - twos / 2), 64 - twos.div_ceil(2));
        Some(if negative { self.sub(0, inverse) } else { inverse })
    }

    /// Over the shorter of the two. Entries are below 2^60, so 256 products add up before a reduction.
    #[inline]
    pub fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let short = |a: &[u64], b: &[u64]| {
            let products = a.iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b));
            self.reduce_sum(products.fold(0, u128::wrapping_add))
        };
        if a.len() <= 256 {
            return short(a, b);
        }
        a.chunks(256).zip(b.chunks(256)).fold(0, |total, (a, b)| self.add(total, short(a, b)))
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
            let power = field.pow(field.element(base), exponent.unsigned_abs());
            *slot = (base, exponent, if exponent < 0 { field.invert(power)? } else { power });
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
    fn the_table_holds_every_prime_that_a_search_finds() {
        assert!(Field::all().zip(Field::below(1 << 60)).take(200).all(|(a, b)| a.prime == b.prime));
    }

    #[test]
    fn inverses_are_fermats() {
        let mut random = fastrand::Rng::with_seed(1);
        for field in Field::all().take(20) {
            let edges = (0..60).map(|bit| 1 << bit).chain([field.prime - 1, field.prime - 2]);
            for x in edges.chain((0..200).map(|_| random.u64(1..field.prime))) {
                assert_eq!(field.invert(x), Some(field.pow(x, field.prime - 2)));
            }
            assert_eq!(field.invert(0), None);
        }
    }

    #[test]
    fn the_largest_dot_product_does_not_overflow() {
        let field = Field::all().nth(500).unwrap();
        let most = vec![(1 << 60) - 1; 700];
        let expected = (0..700).fold(0, |sum, _| field.add(sum, field.mul(most[0], most[0])));
        assert_eq!(field.dot(&most, &most), expected);
    }
}
