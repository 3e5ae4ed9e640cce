//! Exact coefficient vectors, kept clear of a gcd at every operation.

use super::Monomials;
use crate::numbers::euclid;
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// Rationals over one positive denominator.
#[derive(Clone, Debug)]
pub(crate) struct Fractions {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Fractions {
    pub fn of(values: &[BigRational], control: &Control) -> Result<Self> {
        let denominator =
            values.iter().try_fold(BigInt::one(), |d, x| euclid::lcm(&d, x.denom(), control))?;
        Ok(Self {
            numerators: values.iter().map(|x| &denominator / x.denom() * x.numer()).collect(),
            denominator,
        })
    }

    /// Each fraction in lowest terms.
    pub fn reduced(&self, control: &Control) -> Result<Vec<BigRational>> {
        let (denominator, words) = (&self.denominator, self.denominator.bits() as usize / 64 + 8);
        let groups = control.map(
            30 * self.numerators.len() * words * words,
            self.numerators.chunks(32),
            |numerators, control| {
                // Whatever cancels divides this, which is small as a rule. So one long gcd serves the group.
                let product =
                    numerators.iter().filter(|n| !n.is_zero()).try_fold(BigInt::one(), |product, n| {
                        control.poll().map(|()| product * n % denominator)
                    })?;
                let shared = euclid::gcd(&product, denominator, control)?;
                let reduce = |n: &BigInt| {
                    let divisor = if n.is_zero() {
                        denominator.clone()
                    } else {
                        euclid::gcd(&(n % &shared), &shared, control)?
                    };
                    Ok(BigRational::new_raw(n / &divisor, denominator / divisor))
                };
                numerators.iter().map(reduce).collect::<Result<Vec<_>>>()
            },
        )?;
        Ok(groups.into_iter().flatten().collect())
    }

    /// The sum of each numerator times its value.
    pub fn dot<'a>(&self, values: impl IntoIterator<Item = &'a BigInt>, control: &Control) -> Result<BigInt> {
        let mut sum = BigInt::zero();
        for (numerator, value) in self.numerators.iter().zip(values).filter(|pair| !pair.0.is_zero()) {
            sum += numerator * value;
            if sum.bits() > 10_000 {
                control.poll()?;
            }
        }
        Ok(sum)
    }

    /// The value at `point` of the polynomial with these coefficients for `monomials`, not in lowest terms.
    pub fn value(
        &self,
        monomials: &Monomials,
        point: &[BigRational],
        control: &Control,
    ) -> Result<BigRational> {
        let factor = monomials.clearing_factor(point.iter().map(BigRational::denom), control)?;
        let table = monomials.integer_values(point, factor, control)?;
        Ok(BigRational::new_raw(self.dot(&table, control)?, &table[0] * &self.denominator))
    }
}
