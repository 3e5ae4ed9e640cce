//! Each axis's common denominator, and the size of the integers that clearing it leaves.

use crate::algebra::{Monomials, Points};
use crate::numbers::{Repr, Wide, euclid};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_traits::One;

pub(crate) struct Denominators {
    common: Vec<BigInt>,
    /// The bits of the denominator, or of the largest coordinate times it.
    heights: Vec<u64>,
}

impl Denominators {
    /// `None` if one has more than `max_bits` bits, as with many unrelated fractions.
    pub fn find(points: &Points, max_bits: u64, control: &Control) -> Result<Option<Self>> {
        let (mut common, mut heights) = (Vec::new(), Vec::new());
        for variable in 0..points.dimension() {
            let (mut tens, mut twos, mut others, mut top) = (0, 0, BigInt::one(), 0);
            for (i, point) in points.iter().enumerate() {
                let whole_bits = match &point[variable].0 {
                    &Repr::Decimal { digits, exponent, .. } => {
                        tens = tens.max(-exponent);
                        i64::from(64 - digits.leading_zeros()) + i64::from(exponent) * 10 / 3 + 2
                    }
                    &Repr::Double(x) => {
                        let (odd, exponent) = Wide::from(x).to_dyadic();
                        twos = twos.max(-exponent);
                        i64::from(64 - odd.unsigned_abs().leading_zeros()) + exponent
                    }
                    Repr::Ratio(x) => {
                        others = euclid::lcm(&others, x.denom(), control)?;
                        if others.bits() > max_bits {
                            return Ok(None);
                        }
                        control.poll()?;
                        x.numer().bits() as i64 - x.denom().bits() as i64 + 1
                    }
                };
                top = top.max(whole_bits);
                control.poll_at(i)?;
            }
            let denominator = euclid::lcm(&others, &(BigInt::from(10).pow(tens as u32) << twos), control)?;
            heights.push(denominator.bits() + top as u64);
            common.push(denominator);
        }
        Ok(Some(Self { common, heights }))
    }

    pub fn all(points: &Points, control: &Control) -> Result<Self> {
        Ok(Self::find(points, u64::MAX, control)?.expect("there is no limit"))
    }

    /// The factor that makes every term an integer at every point.
    pub fn clearing_factor(&self, monomials: &Monomials, control: &Control) -> Result<BigInt> {
        monomials.clearing_factor(self.common.iter(), control)
    }

    /// A bound on the bits of the normal equations' entries, times the square of that factor.
    pub fn entry_bits(&self, monomials: &Monomials, count: usize) -> u64 {
        let value_bits: u64 =
            monomials.degrees().into_iter().zip(&self.heights).map(|(a, h)| u64::from(a) * h).sum();
        2 * value_bits + u64::from(count.ilog2()) + 1
    }
}
