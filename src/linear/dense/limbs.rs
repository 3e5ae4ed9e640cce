//! Matrices of any precision, multiplied by the kernels for doubles.
//!
//! An entry is `2^exponent · Σ limbₗ · 2^(−22 l)`, with one exponent per column. Limbs are integers of at
//! most 21 bits and a sign, held in doubles, so 2000 products of them add up with no rounding at all. The only
//! errors are the limbs that are cut off, and no result depends on the order of a sum.

use super::kernels::{largest, vectorized};
use super::{Accumulator, Matrix, Slices, View};
use crate::numbers::{BigFloat, Wide, power_of_two};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_traits::Signed;
use std::ops::Range;

pub(crate) const LIMB_BITS: i64 = 22;
/// Error bounds are doubles, so the precision stops where their range does.
pub(crate) const MAX_PLANES: usize = 42;
const BASE: f64 = power_of_two(LIMB_BITS);

/// The error of one product at this many planes, relative to its factors' columns.
pub(crate) fn limb_unit(planes: usize) -> f64 {
    (planes + 3) as f64 * power_of_two(-LIMB_BITS * planes as i64)
}

/// The fewest planes whose unit is at most `unit`, if there is such a number.
pub(crate) fn planes_for(unit: f64) -> Option<usize> {
    (3..=MAX_PLANES).find(|&planes| limb_unit(planes) <= unit)
}

/// The nearest integer, for |x| < 2^51.
#[inline(always)]
fn round(x: f64) -> f64 {
    const SHIFT: f64 = 1.5 * power_of_two(52);
    (x + SHIFT) - SHIFT
}

/// Moves all but one limb's worth of `low` into `high`.
#[inline(always)]
pub(super) fn carry(high: &mut [f64], low: &mut [f64]) {
    for (high, low) in high.iter_mut().zip(low) {
        let excess = round(*low * (1.0 / BASE));
        *low -= excess * BASE;
        *high += excess;
    }
}

/// Carries through `len`-long planes that lie one after another, most significant first.
#[inline(always)]
fn carry_planes(planes: &mut [f64], len: usize) {
    for plane in (1..planes.len() / len).rev() {
        let (high, low) = planes[(plane - 1) * len..(plane + 1) * len].split_at_mut(len);
        carry(high, low);
    }
}

/// The limbs of `n`, most significant first. All that is left over goes into the first.
pub(crate) fn split_integer(n: &BigInt, limbs: &mut [f64]) {
    let (mut words, mut held, mut bits) = (n.iter_u32_digits(), 0u64, 0);
    for (plane, limb) in limbs.iter_mut().enumerate().rev() {
        if bits < 32 {
            held |= u64::from(words.next().unwrap_or(0)) << bits;
            bits += 32;
        }
        let magnitude = (if plane == 0 { held } else { held % (1 << LIMB_BITS) }) as f64;
        *limb = if n.is_negative() { -magnitude } else { magnitude };
        (held, bits) = (held >> LIMB_BITS, bits - LIMB_BITS);
    }
    carry_planes(limbs, 1);
}

pub(crate) struct Limbs {
    /// Most significant first.
    pub planes: Vec<Matrix>,
    pub exponents: Vec<i64>,
}

/// Column `j` of a table becomes `a · b`, or `2 · a · b − c`, entry by entry, from earlier columns.
/// All are about within [−1, 1], with exponent −21. `scratch` has room for one plane more than the table.
#[inline(always)]
pub(crate) fn multiply_entries(
    table: &mut [Matrix],
    j: usize,
    [a, b]: [usize; 2],
    c: Option<usize>,
    scratch: &mut [f64],
) {
    let (rows, planes) = (table[0].rows(), table.len());
    let scratch = &mut scratch[..rows * (planes + 1)];
    scratch.fill(0.0);
    // The product's exponent is −42, which is −21 one limb down and doubled.
    let factor = if c.is_some() { 4.0 } else { 2.0 };
    for (level, sums) in scratch.chunks_exact_mut(rows).skip(1).enumerate() {
        for i in 0..=level {
            for ((sum, x), y) in sums.iter_mut().zip(table[i].column(a)).zip(table[level - i].column(b)) {
                *sum += x * y * factor;
            }
        }
    }
    if let Some(c) = c {
        for (sums, plane) in scratch.chunks_exact_mut(rows).zip(&*table) {
            sums.iter_mut().zip(plane.column(c)).for_each(|(sum, x)| *sum -= x);
        }
    }
    carry_planes(scratch, rows);
    for (sums, plane) in scratch.chunks_exact(rows).zip(table) {
        plane.column_mut(j).copy_from_slice(sums);
    }
}

impl Limbs {
    pub fn zeros(rows: usize, cols: usize, planes: usize, control: &Control) -> Result<Self> {
        let planes = (0..planes).map(|_| Matrix::zeros(rows, cols, control)).collect::<Result<_>>()?;
        Ok(Self { planes, exponents: vec![ZERO_EXPONENT; cols] })
    }

    pub fn rows(&self) -> usize {
        self.planes[0].rows()
    }

    pub fn cols(&self) -> usize {
        self.planes[0].cols()
    }

    /// A column that is not finite, or is vanishingly small, becomes 0.
    pub fn from_doubles(matrix: View, planes: usize, control: &Control) -> Result<Self> {
        let mut limbs = Self::zeros(matrix.rows, matrix.cols, planes, control)?;
        let mut rest = control.zeros::<f64>(matrix.rows)?;
        for j in 0..matrix.cols {
            let top = largest(matrix.column(j));
            if !(1e-300..1e300).contains(&top) {
                continue;
            }
            limbs.exponents[j] = Wide::from(top).magnitude() - 20;
            let scale = power_of_two(-limbs.exponents[j]);
            vectorized(
                #[inline(always)]
                || {
                    rest.iter_mut().zip(matrix.column(j)).for_each(|(rest, x)| *rest = x * scale);
                    for plane in &mut limbs.planes {
                        for (limb, rest) in plane.column_mut(j).iter_mut().zip(rest.iter_mut()) {
                            *limb = round(*rest);
                            *rest = (*rest - *limb) * BASE;
                        }
                    }
                },
            );
            control.poll_at(16 * j + 15)?;
        }
        Ok(limbs)
    }

    /// Each column is given by its entries other than 0, as `(row, value)`.
    pub fn from_entries(
        rows: usize,
        columns: &[Vec<(usize, BigFloat)>],
        planes: usize,
        control: &Control,
    ) -> Result<Self> {
        let mut limbs = Self::zeros(rows, columns.len(), planes, control)?;
        let mut digits = vec![0.0; planes];
        for (j, entries) in columns.iter().enumerate() {
            let top = entries.iter().fold(Wide::ZERO, |top, entry| top.max(entry.1.to_wide().abs()));
            if top.is_zero() {
                continue;
            }
            limbs.exponents[j] = top.magnitude() - 20;
            for (row, value) in entries {
                split_integer(
                    &value.in_units(limbs.exponents[j] - LIMB_BITS * (planes as i64 - 1)),
                    &mut digits,
                );
                limbs.planes.iter_mut().zip(&digits).for_each(|(plane, &digit)| plane[(*row, j)] = digit);
            }
        }
        Ok(limbs)
    }

    /// Each entry within 4 roundings, unless it is out of a double's range.
    pub fn to_doubles(&self, control: &Control) -> Result<Matrix> {
        let mut matrix = Matrix::zeros(self.rows(), self.cols(), control)?;
        for (j, &exponent) in self.exponents.iter().enumerate() {
            let (column, scale) = (matrix.column_mut(j), Wide::ONE.shifted(exponent).to_f64());
            vectorized(
                #[inline(always)]
                || {
                    for plane in self.planes.iter().rev() {
                        column
                            .iter_mut()
                            .zip(plane.column(j))
                            .for_each(|(x, limb)| *x = *x * (1.0 / BASE) + limb);
                    }
                    column.iter_mut().for_each(|x| *x *= scale);
                },
            );
            if self.rows() > 1000 {
                control.poll()?;
            }
        }
        Ok(matrix)
    }

    /// One entry, exactly.
    pub fn entry(&self, i: usize, j: usize, precision: u64) -> BigFloat {
        let integer =
            self.planes.iter().fold(BigInt::ZERO, |n, plane| (n << LIMB_BITS) + plane[(i, j)] as i64);
        let bits = LIMB_BITS * (self.planes.len() as i64 - 1);
        BigFloat::new(integer, self.exponents[j] - bits, precision.max(bits as u64 + 32))
    }

    /// Sets column `j` from planes of any integers below 2^53. `scratch` holds them from its third plane on,
    /// where `exponent` applies, and 0 before. Afterwards the largest entry nearly fills the first limb.
    fn set_column(&mut self, j: usize, scratch: &mut [f64], exponent: i64) {
        let rows = self.rows();
        vectorized(
            #[inline(always)]
            || {
                carry_planes(scratch, rows);
                let Some(first) =
                    scratch.chunks_exact(rows).position(|plane| plane.iter().any(|&x| x != 0.0))
                else {
                    self.planes.iter_mut().for_each(|plane| plane.column_mut(j).fill(0.0));
                    self.exponents[j] = ZERO_EXPONENT;
                    return;
                };
                let scratch = &mut scratch[first * rows..];
                let (high, low) = scratch.split_at(rows);
                let size = |i: usize| (high[i] + low.get(i).unwrap_or(&0.0) / BASE).abs().to_bits();
                let shift = (20
                    - Wide::from(f64::from_bits((0..rows).map(size).fold(0, u64::max))).magnitude())
                .max(0);
                scratch.iter_mut().for_each(|x| *x *= power_of_two(shift));
                carry_planes(scratch, rows);
                let mut sources = scratch.chunks_exact(rows);
                for plane in &mut self.planes {
                    match sources.next() {
                        Some(source) => plane.column_mut(j).copy_from_slice(source),
                        None => plane.column_mut(j).fill(0.0),
                    }
                }
                self.exponents[j] = exponent + LIMB_BITS * (2 - first as i64) - shift;
            },
        );
    }

    /// The matrix whose `raw` planes hold any integers below 2^53, cut to `planes`.
    pub fn normalized(raw: &[Matrix], exponents: &[i64], planes: usize, control: &Control) -> Result<Self> {
        let rows = raw[0].rows();
        let mut limbs = Self::zeros(rows, exponents.len(), planes, control)?;
        let mut scratch = control.zeros::<f64>(rows * (raw.len() + 2))?;
        for (j, &exponent) in exponents.iter().enumerate() {
            scratch[..2 * rows].fill(0.0);
            for (target, plane) in scratch.chunks_exact_mut(rows).skip(2).zip(raw) {
                target.copy_from_slice(plane.column(j));
            }
            limbs.set_column(j, &mut scratch, exponent);
            control.poll()?;
        }
        Ok(limbs)
    }

    /// The sum at `planes`. The shorter matrix counts as padded with rows of 0.
    pub fn plus(&self, other: &Self, planes: usize, control: &Control) -> Result<Self> {
        let rows = self.rows().max(other.rows());
        let mut sum = Self::zeros(rows, self.cols(), planes, control)?;
        let mut scratch = control.zeros::<f64>(rows * (planes + 5))?;
        for j in 0..self.cols() {
            let exponent = self.exponents[j].max(other.exponents[j]);
            scratch.fill(0.0);
            for part in [self, other] {
                let gap = (exponent - part.exponents[j]) as u64;
                let skipped = gap.div_ceil(LIMB_BITS as u64);
                let factor = power_of_two((skipped * LIMB_BITS as u64 - gap) as i64);
                for (target, plane) in
                    scratch.chunks_exact_mut(rows).skip(2 + skipped as usize).zip(&part.planes)
                {
                    target.iter_mut().zip(plane.column(j)).for_each(|(total, x)| *total += x * factor);
                }
            }
            sum.set_column(j, &mut scratch, exponent);
            control.poll()?;
        }
        Ok(sum)
    }

    /// `self[.., ..y.rows] · y`, at `planes`. A `triangular` matrix is 0 below its diagonal.
    pub fn times(&self, y: View, triangular: bool, planes: usize, control: &Control) -> Result<Self> {
        // Our columns' exponents move into y's rows.
        let scaled = |i: usize, j: usize| Wide::new(y.column(j)[i], self.exponents[i]).to_f64();
        let y =
            Self::from_doubles(Matrix::from_fn(y.rows, y.cols, control, scaled)?.view(), planes, control)?;
        let rows = if triangular { y.rows() } else { self.rows() };
        let mut product = Accumulator::zeros(rows, y.cols(), planes, control)?;
        let work = rows * y.rows() * (y.cols() + 8) * planes * planes / 4;
        control.for_each(work, product.bands(32), |(rows, mut band), control| {
            let inner = if triangular { rows.start } else { 0 }..y.rows();
            let a = self.views(|plane| plane.rows(rows.clone()).columns(inner.clone()));
            band.add_product(&a, &y.views(|plane| plane.rows(inner.clone())), control)
        })?;
        product.finish(&y.exponents, planes, control)
    }

    /// `Uᵀ · b` for the upper triangular `U = self[..b.rows, ..b.rows]`, at `planes`, as doubles.
    pub fn triangular_transpose_times(&self, b: &Self, planes: usize, control: &Control) -> Result<Matrix> {
        let mut product = Accumulator::zeros(b.rows(), b.cols(), planes, control)?;
        let work = b.rows() * b.rows() * (b.cols() + 8) * planes * planes / 4;
        control.for_each(work, product.bands(32), |(columns, mut band), control| {
            let a = self.views(|plane| plane.rows(0..columns.end).columns(columns.clone()));
            band.add_transposed_product(&a, &b.views(|plane| plane.rows(0..columns.end)), control)
        })?;
        let mut product = product.finish(&b.exponents, planes, control)?;
        let exponents = std::mem::replace(&mut product.exponents, vec![0; b.cols()]);
        let product = product.to_doubles(control)?;
        let entry = |i, j| Wide::new(product[(i, j)], exponents[j] + self.exponents[i]).to_f64();
        Matrix::from_fn(b.rows(), b.cols(), control, entry)
    }

    pub fn bands(
        &mut self,
        height: usize,
    ) -> impl ExactSizeIterator<Item = (Range<usize>, Vec<Slices<'_>>)> + Send {
        bands(&mut self.planes, height)
    }

    /// The same part of every plane.
    pub fn views<'a>(&'a self, part: impl Fn(View<'a>) -> View<'a>) -> Vec<View<'a>> {
        self.planes.iter().map(|plane| part(plane.view())).collect()
    }
}

/// [`Matrix::bands`] of every plane at once.
pub(super) fn bands(
    planes: &mut [Matrix],
    height: usize,
) -> impl ExactSizeIterator<Item = (Range<usize>, Vec<Slices<'_>>)> + Send {
    let mut planes: Vec<_> = planes.iter_mut().map(|plane| plane.bands(height)).collect();
    (0..planes[0].len()).map(move |_| {
        let (mut rows, bands): (Vec<_>, _) = planes.iter_mut().filter_map(Iterator::next).unzip();
        (rows.swap_remove(0), bands)
    })
}

/// The exponent of a column of zeros: below any other, so that sums ignore it.
const ZERO_EXPONENT: i64 = -(1 << 40);

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;

    fn exact(limbs: &Limbs, i: usize, j: usize) -> BigRational {
        limbs.entry(i, j, 0).to_rational().reduced()
    }

    fn top(limbs: &Limbs, j: usize) -> f64 {
        largest(limbs.to_doubles(&Control::unlimited()).unwrap().column(j))
    }

    #[test]
    fn sums_and_products_stay_within_their_bounds() {
        let (mut random, control) = (fastrand::Rng::with_seed(5), Control::unlimited());
        for (planes, inner) in [(2, 1100), (3, 5), (4, 600), (9, 300), (MAX_PLANES, 60)] {
            // Thirds fill every limb; equal signs make the sums as large as they get.
            let mut column = |rows: usize| -> Vec<(usize, BigFloat)> {
                let shift = random.i64(-20..20);
                let third = |n: u32| BigFloat::from_fraction(&n.into(), &3.into(), 1000).shifted(shift);
                (0..rows).map(|i| (i, third(random.u32(1 << 31..)))).collect()
            };
            let columns: Vec<_> = (0..inner).map(|_| column(3)).collect();
            let a = Limbs::from_entries(3, &columns, planes, &control).unwrap();
            let y = Matrix::from_fn(inner, 2, &control, |_, _| random.f64()).unwrap();
            let product = a.times(y.view(), false, planes, &control).unwrap();
            let sum = product.plus(&a, planes, &control).unwrap();
            for (i, j) in [(0, 0), (1, 1), (2, 0)] {
                let term = |k: usize| exact(&a, i, k) * Wide::from(y[(k, j)]).to_rational();
                let error = exact(&product, i, j) - (0..inner).map(term).sum::<BigRational>();
                let scale = (0..inner).map(|k| top(&a, k) * y[(k, j)]).fold(0.0, f64::max);
                assert!(
                    Wide::from_rational(&error).abs().to_f64()
                        <= 8.0 * inner as f64 * limb_unit(planes) * scale
                );
                let error = exact(&sum, i, j) - exact(&product, i, j) - exact(&a, i, j);
                let scale = top(&product, j).max(top(&a, j));
                assert!(Wide::from_rational(&error).abs().to_f64() <= 2.0 * limb_unit(planes) * scale);
            }
        }
    }
}
