//! Lehmer's version of Euclid's algorithm. `num-bigint`'s own gcd takes one bit at a time.

use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// Two successive remainders, greater first, and their cofactors if those are wanted.
struct Remainders {
    pair: (BigInt, BigInt),
    cofactors: Option<(BigInt, BigInt)>,
}

impl Remainders {
    /// Goes on until the lesser remainder has at most `bits` bits.
    fn reduce_to(&mut self, bits: u64, control: &Control) -> Result<()> {
        while self.pair.1.bits() > bits {
            if let Some([a, b, c, d]) = self.leading_quotients(bits) {
                for (x, y) in [&mut self.pair].into_iter().chain(&mut self.cofactors) {
                    (*x, *y) = (&*x * a + &*y * b, &*x * c + &*y * d);
                }
            } else {
                let (quotient, remainder) = self.pair.0.div_rem(&self.pair.1);
                self.pair.0 = std::mem::replace(&mut self.pair.1, remainder);
                if let Some((x, y)) = &mut self.cofactors {
                    *x -= quotient * &*y;
                    std::mem::swap(x, y);
                }
            }
            if self.pair.0.bits() > 20_000 {
                control.poll()?;
            }
        }
        Ok(())
    }

    /// The product of the steps that the leading bits alone determine (Knuth's Algorithm L). Each starts from a
    /// lesser remainder of more than `bits` bits.
    fn leading_quotients(&self, bits: u64) -> Option<[i64; 4]> {
        let shift = self.pair.0.bits().saturating_sub(122);
        let floor = 1i128 << bits.saturating_sub(shift);
        let (mut x, mut y) = ((&self.pair.0 >> shift).to_i128()?, (&self.pair.1 >> shift).to_i128()?);
        let (mut a, mut b, mut c, mut d) = (1i128, 0i128, 0i128, 1i128);
        while y + c >= floor && y + d >= floor {
            // A guess from one word, which is checked against both ends of the interval.
            let shift = 65u32.saturating_sub((x + a).leading_zeros());
            let quotient =
                i128::from((((x + a) >> shift) as u64).checked_div(((y + c) >> shift) as u64).unwrap_or(0));
            let fits = |above: i128, below: i128| (0..below).contains(&(above - quotient * below));
            if quotient >> 30 != 0 || !(y + d <= 2 * (y + c) && fits(x + a, y + c) && fits(x + b, y + d)) {
                break;
            }
            let next = (a - quotient * c, b - quotient * d);
            if next.1.abs() >> 62 != 0 {
                break;
            }
            (a, b, c, d) = (c, d, next.0, next.1);
            (x, y) = (y, x - quotient * y);
        }
        (b != 0).then_some([a as i64, b as i64, c as i64, d as i64])
    }
}

pub(crate) fn gcd(a: &BigInt, b: &BigInt, control: &Control) -> Result<BigInt> {
    if let (Some(a), Some(b)) = (a.magnitude().to_u128(), b.magnitude().to_u128()) {
        return Ok(a.gcd(&b).into());
    }
    let (a, b) = (a.abs(), b.abs());
    let mut remainders = Remainders { pair: if a >= b { (a, b) } else { (b, a) }, cofactors: None };
    remainders.reduce_to(0, control)?;
    Ok(remainders.pair.0)
}

pub(crate) fn lcm(a: &BigInt, b: &BigInt, control: &Control) -> Result<BigInt> {
    Ok(a * (b / gcd(a, b, control)?))
}

/// `numerator / denominator` in lowest terms. The denominator is not 0.
pub(crate) fn lowest_terms(
    numerator: &BigInt,
    denominator: &BigInt,
    control: &Control,
) -> Result<BigRational> {
    let divisor = gcd(numerator, denominator, control)? * denominator.signum();
    Ok(BigRational::new_raw(numerator / &divisor, denominator / divisor))
}

/// The least denominator `d`, of at most `denominator_bits` bits, that makes `d · residue` congruent to an
/// integer of at most `numerator_bits` bits; and that integer's size in bits.
pub(crate) fn reconstruct(
    residue: &BigInt,
    modulus: &BigInt,
    numerator_bits: u64,
    denominator_bits: u64,
    control: &Control,
) -> Result<Option<(BigInt, u64)>> {
    let pair = (modulus.clone(), residue.mod_floor(modulus));
    let mut remainders = Remainders { pair, cofactors: Some((BigInt::zero(), BigInt::one())) };
    remainders.reduce_to(numerator_bits.max(1), control)?;
    let denominator = remainders.cofactors.expect("they were asked for").1.abs();
    Ok((denominator.bits() <= denominator_bits).then(|| (denominator, remainders.pair.1.bits())))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integer(random: &mut fastrand::Rng, words: usize) -> BigInt {
        (0..words).fold(BigInt::one(), |n, _| (n << 32) + random.u32(..))
    }

    #[test]
    fn gcd_agrees_with_the_binary_algorithm() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..1500 {
            let [a, b, common] = [40, 40, 12].map(|most| {
                let words = random.usize(0..most);
                integer(&mut random, words)
            });
            let (a, b) = (a * &common * random.i32(-1..2), b * common);
            assert_eq!(gcd(&a, &b, &Control::unlimited()).unwrap(), a.gcd(&b));
        }
    }

    #[test]
    fn a_fraction_comes_back_from_its_residue() {
        let mut random = fastrand::Rng::with_seed(3);
        let modulus = (BigInt::one() << 4423) - 1;
        for words in 0..60 {
            let x = BigRational::new(-integer(&mut random, 60 - words), integer(&mut random, words));
            let residue = x.numer() * x.denom().modinv(&modulus).unwrap();
            let found = reconstruct(&residue, &modulus, 2100, 2100, &Control::unlimited()).unwrap();
            assert_eq!(found, Some((x.denom().clone(), x.numer().bits())));
        }
    }
}
