//! Exact sums of products of limb matrices.

use super::kernels::{multiply_add, transpose_multiply_add, vectorized};
use super::limbs::{bands, carry};
use super::{LIMB_BITS, Limbs, Matrix, Slices, View};
use crate::runtime::{Control, Result};
use std::ops::Range;

/// The products that one exact sum has room for.
const CAPACITY: usize = 2000;

/// A sum of products. Its first plane takes the carries, and plane `l + 1` the limb products of level `l`.
pub(crate) struct Accumulator {
    planes: Vec<Matrix>,
}

/// Some rows of an [`Accumulator`]: for each plane, its columns.
pub(crate) struct AccumulatorBand<'a>(Vec<Slices<'a>>);

impl Accumulator {
    pub fn zeros(rows: usize, cols: usize, planes: usize, control: &Control) -> Result<Self> {
        Ok(Self { planes: Limbs::zeros(rows, cols, planes + 1, control)?.planes })
    }

    pub fn whole(&mut self) -> AccumulatorBand<'_> {
        AccumulatorBand(self.planes.iter_mut().map(Matrix::columns_mut).collect())
    }

    pub fn bands(
        &mut self,
        height: usize,
    ) -> impl ExactSizeIterator<Item = (Range<usize>, AccumulatorBand<'_>)> + Send {
        bands(&mut self.planes, height).map(|(rows, band)| (rows, AccumulatorBand(band)))
    }

    pub fn absorb(&mut self, other: &Self) {
        self.planes.iter_mut().zip(&other.planes).for_each(|(plane, other)| plane.add(other));
    }

    /// `exponents` are the sums of the factors' exponents.
    pub fn finish(self, exponents: &[i64], planes: usize, control: &Control) -> Result<Limbs> {
        let exponents: Vec<i64> = exponents.iter().map(|exponent| exponent + LIMB_BITS).collect();
        Limbs::normalized(&self.planes, &exponents, planes, control)
    }
}

impl AccumulatorBand<'_> {
    pub fn add_product(&mut self, a: &[View], b: &[View], control: &Control) -> Result<()> {
        self.add(b[0].rows, control, |out, i, j, inner| {
            if let (Some(a), Some(b)) = (a.get(i), b.get(j)) {
                multiply_add(out, a.columns(inner.clone()), b.rows(inner));
            }
        })
    }

    pub fn add_transposed_product(&mut self, a: &[View], b: &[View], control: &Control) -> Result<()> {
        self.add(b[0].rows, control, |out, i, j, inner| {
            if let (Some(a), Some(b)) = (a.get(i), b.get(j)) {
                transpose_multiply_add(out, a.rows(inner.clone()), b.rows(inner));
            }
        })
    }

    fn add(
        &mut self,
        inner: usize,
        control: &Control,
        kernel: impl Fn(&mut [&mut [f64]], usize, usize, Range<usize>),
    ) -> Result<()> {
        let levels = self.0.len() - 1;
        let block = (CAPACITY / levels / 8 * 8).min(256);
        for start in (0..inner).step_by(block) {
            for i in 0..levels {
                for j in 0..levels - i {
                    kernel(&mut self.0[i + j + 1], i, j, start..inner.min(start + block));
                }
            }
            vectorized(
                #[inline(always)]
                || {
                    for plane in (1..=levels).rev() {
                        let (high, low) = self.0.split_at_mut(plane);
                        for (high, low) in high[plane - 1].iter_mut().zip(&mut low[0]) {
                            carry(high, low);
                        }
                    }
                },
            );
            control.poll()?;
        }
        Ok(())
    }
}
