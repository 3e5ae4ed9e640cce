//! Integers from their residues, by Garner's form of the Chinese remainder theorem.

use super::prime::Field;
use crate::runtime::{Buffer, Control, Result};
use num_bigint::{BigInt, BigUint};

/// Each integer is `d₀ + d₁·p₀ + d₂·p₀·p₁ + …`, less the modulus if that makes it smaller.
pub(super) struct MixedRadix {
    fields: Vec<Field>,
    digits: Buffer<u64>,
    pub modulus: BigInt,
}

/// 1, p₀, p₀·p₁, … and last the product of all, in `field`.
fn radices(primes: &[Field], field: &Field) -> Vec<u64> {
    let mut radices = vec![field.element(1)];
    for (i, other) in primes.iter().enumerate() {
        radices.push(field.mul(radices[i], field.element(other.prime)));
    }
    radices
}

impl MixedRadix {
    /// `residue(p, i)` is the plain residue of integer `i` in `fields[p]`.
    pub fn new(
        fields: &[Field],
        count: usize,
        residue: impl Fn(usize, usize) -> u64 + Sync,
        control: &Control,
    ) -> Result<Self> {
        const GROUP: usize = 128;
        let len = fields.len();
        let mut digits = control.zeros::<u64>(count * len)?;
        control.for_each(
            4 * count * len * (len + 20),
            digits.chunks_mut(GROUP * len).enumerate(),
            |(group, digits), control| {
                for (p, field) in fields.iter().enumerate() {
                    let radices = radices(&fields[..p], field);
                    let inverse = field.invert(radices[p]).expect("the primes differ");
                    for (i, digits) in digits.chunks_mut(len).enumerate() {
                        let missing =
                            field.sub(residue(p, GROUP * group + i), field.dot(&digits[..p], &radices));
                        digits[p] = field.mul(missing, inverse);
                    }
                    control.poll()?;
                }
                Ok(())
            },
        )?;
        let mut modulus = BigInt::from(1);
        for (p, field) in fields.iter().enumerate() {
            modulus *= field.prime;
            control.poll_at(p)?;
        }
        Ok(Self { fields: fields.to_vec(), digits, modulus })
    }

    fn is_negative(&self, digits: &[u64]) -> bool {
        digits[digits.len() - 1] > self.fields[digits.len() - 1].prime / 2
    }

    pub fn integer(&self, index: usize, control: &Control) -> Result<BigInt> {
        let digits = &self.digits[index * self.fields.len()..][..self.fields.len()];
        let mut value = BigUint::ZERO;
        for (p, (&digit, field)) in digits.iter().zip(&self.fields).rev().enumerate() {
            value *= field.prime;
            value += digit;
            control.poll_at(p)?;
        }
        Ok(if self.is_negative(digits) { BigInt::from(value) - &self.modulus } else { value.into() })
    }

    /// Every integer in another field, up to one common factor.
    pub fn reduce(&self, field: &Field, control: &Control) -> Result<Buffer<u64>> {
        let radices = radices(&self.fields, field);
        let modulus = field.plain(radices[self.fields.len()]);
        control.collect(self.digits.chunks(self.fields.len()).map(|digits| {
            field.sub(field.dot(digits, &radices), if self.is_negative(digits) { modulus } else { 0 })
        }))
    }
}
