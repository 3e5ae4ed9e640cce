//! The one meaning of "simple": a number is as simple as its description is short.

use crate::numbers::Wide;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::f64::consts::{LN_2, LN_10};

/// The length of ±1, and part of every other but 0's: one bit says that it is not 0, and one gives its sign.
const SIGNED: f64 = 2.0 * LN_2;

/// The length in nats of a number in lowest terms, written as an integer, a decimal or a fraction, whichever is
/// shortest. In rising order: 0, 1, 2, 3, 1/2, 10, 1/3, 0.3, 2/3, 3e10, 3/4, 4.9, 22/7, 12508.9.
pub(crate) fn length(x: &BigRational) -> f64 {
    if x.is_zero() {
        return 0.0;
    }
    let (above, below) = (ln(x.numer()), ln(x.denom()));
    // Fractions lie denser than decimals of as many digits, so theirs cost more, or one would be near by chance.
    let plain = if x.denom().is_one() { above } else { 1.5 * above + 2.75 * below };
    // The significant digits, and a digit or so to place the point.
    let decimal = last_place(x)
        .map(|place| above - below - place as f64 * LN_10 + (10.0 + (above - below).abs() / LN_10).ln());
    SIGNED + decimal.map_or(plain, |decimal| decimal.min(plain))
}

fn ln(n: &BigInt) -> f64 {
    Wide::from_integer(n).log2() * LN_2
}

/// The power of ten of the last significant digit, if the decimal ends.
fn last_place(x: &BigRational) -> Option<i64> {
    if x.denom().is_one() {
        return Some(x.numer().trailing_zeros()?.min(fives(x.numer()).0) as i64);
    }
    let (twos, (fives, rest_bits)) = (x.denom().trailing_zeros()?, fives(x.denom()));
    (rest_bits == twos + 1).then_some(-(twos.max(fives) as i64))
}

/// How often 5 divides `n`, which is not 0, and the bits of what is left.
fn fives(n: &BigInt) -> (u64, u64) {
    let mut count = 0;
    if let Some(mut rest) = n.magnitude().to_u64() {
        while rest.is_multiple_of(5) {
            (rest, count) = (rest / 5, count + 1);
        }
        return (count, u64::from(rest.ilog2()) + 1);
    }
    let mut rest = n.magnitude().clone();
    for step in [13, 1] {
        while (&rest % 5u32.pow(step)).is_zero() {
            (rest, count) = (rest / 5u32.pow(step), count + u64::from(step));
        }
    }
    (count, rest.bits())
}
