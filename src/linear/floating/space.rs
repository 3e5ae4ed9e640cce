//! Values of Chebyshev series at the points, in doubles or in limbs, and their error bounds.
//!
//! In doubles, the matrix of Chebyshev values is never stored. It is made again a band of rows at a time, in cache.

use super::Columns;
use super::bounds::{TINY, double_roundings, greatest_slope, limb_roundings, value_roundings, values_error};
use super::columns::derivative;
use super::table::{LimbTable, TABLE_EXPONENT, tabulate};
use crate::algebra::{Frame, Monomials, Normalized, Points, Term};
use crate::linear::dense::kernels::{multiply_add, sum_by, vectorized};
use crate::linear::dense::{Accumulator, Limbs, Matrix, band_height, clear, limb_unit};
use crate::numbers::UNIT;
use crate::runtime::{Control, Result};
use std::sync::Arc;

/// The points in their frame.
pub(crate) struct Space<'a> {
    pub points: &'a Points,
    pub frame: Arc<Frame>,
    pub normalized: Normalized,
    table: LimbTable,
}

impl<'a> Space<'a> {
    /// `padded` is for work inside the tolerance boxes.
    pub fn new(points: &'a Points, padded: bool, control: &Control) -> Result<Self> {
        let (frame, normalized) = Frame::fit(points, padded, control)?;
        Ok(Self { points, frame: Arc::new(frame), normalized, table: LimbTable::default() })
    }

    pub fn count(&self) -> usize {
        self.points.count()
    }

    /// Roughly how much the tolerance changes a term's Chebyshev polynomial.
    pub fn slope(&self, term: &Term) -> f64 {
        term.factors().map(|(variable, a)| self.normalized.tolerance[variable] * f64::from(a)).sum()
    }

    /// For each column, bounds in the 2-norm on the errors of [`Self::values`] and of [`Self::sensitivity`].
    /// Rounding limbs to doubles is left out: it is relative to each entry.
    pub fn errors(&self, monomials: &Monomials, z: &Columns) -> Vec<(f64, f64)> {
        let len = z.doubles.rows();
        let (unit, depth) = match &z.limbs {
            Some(limbs) => (limb_unit(limbs.planes.len()), limb_roundings(len)),
            None => (UNIT, double_roundings(len, monomials.degree())),
        };
        let weights: Vec<f64> = monomials.terms().map(|term| value_roundings(term) + depth).collect();
        let slopes: Vec<f64> = monomials
            .terms()
            .map(|term| greatest_slope(term, &self.normalized.tolerance, TINY / unit))
            .collect();
        let errors = (0..z.doubles.cols()).map(|j| {
            let column = z.doubles.column(j);
            let error = values_error(unit, self.count(), sum_by(column, &weights, |z, w| z.abs() * w));
            let used = column.iter().zip(&slopes).filter(|pair| *pair.0 != 0.0 || z.limbs.is_some());
            (error, error * used.fold(0.0, |most, pair| pair.1.max(most)) + TINY)
        });
        errors.collect()
    }

    /// Each column's polynomial at every point.
    pub fn values(&mut self, monomials: &Monomials, z: &Columns, control: &Control) -> Result<Matrix> {
        if let Some(limbs) = &z.limbs {
            return self.precise_values(monomials, limbs, control)?.to_doubles(control);
        }
        let z = z.doubles.view();
        // A fit starts from its heads alone.
        let first = |j: usize| z.column(j).iter().position(|&x| x != 0.0);
        let used = (0..z.cols).filter_map(first).min().unwrap_or(0)..z.rows;
        self.by_bands(monomials, z.rows, z.cols, used.len(), control, |_, table, out, _| {
            multiply_add(out, table.view().columns(used.clone()), z.rows(used.clone()));
            Ok(())
        })
    }

    /// `Σ εₖ |∂ₖ g|` for each column's polynomial g, at every point.
    pub fn sensitivity(&mut self, monomials: &Monomials, z: &Columns, control: &Control) -> Result<Matrix> {
        let (axes, cols) = (self.points.moving_variables(monomials), z.doubles.cols());
        if z.limbs.is_some() {
            let mut sum = Matrix::zeros(self.count(), cols, control)?;
            for variable in axes {
                let slopes = self.values(monomials, &z.derivative(monomials, variable, control)?, control)?;
                (0..cols).for_each(|j| self.add_effect(sum.column_mut(j), slopes.column(j), variable, 0));
            }
            return Ok(sum);
        }
        let derivatives = axes
            .iter()
            .map(|&variable| derivative(monomials, variable, &z.doubles, control))
            .collect::<Result<Vec<_>>>()?;
        let len = derivatives.iter().map(Matrix::rows).max().unwrap_or(1);
        let work = derivatives.iter().map(|derivative| derivative.rows() + 8).sum();
        self.by_bands(monomials, len, cols, work, control, |first, table, out, control| {
            let mut slopes = Matrix::zeros(table.rows(), cols, control)?;
            let mut slopes = slopes.columns_mut();
            for (derivative, &variable) in derivatives.iter().zip(&axes) {
                multiply_add(&mut slopes, table.view().columns(0..derivative.rows()), derivative.view());
                for (sum, slopes) in out.iter_mut().zip(&mut slopes) {
                    self.add_effect(sum, slopes, variable, first);
                    slopes.fill(0.0);
                }
            }
            Ok(())
        })
    }

    /// Adds ε·|∂g| along one variable, from twice the slopes at the points from `first` on.
    fn add_effect(&self, sum: &mut [f64], slopes: &[f64], variable: usize, first: usize) {
        let (pairs, half) = (sum.iter_mut().zip(slopes), 0.5 * self.normalized.tolerance[variable]);
        vectorized(
            #[inline(always)]
            || match self.normalized.varying_tolerance(variable) {
                None => pairs.for_each(|(sum, slope)| *sum += half * slope.abs()),
                Some(each) => {
                    pairs.zip(&each[first..]).for_each(|((sum, slope), e)| *sum += 0.5 * e * slope.abs())
                }
            },
        );
    }

    /// Fills a matrix of `cols` columns band by band, from its first row and the values of the first `len` terms.
    fn by_bands(
        &self,
        monomials: &Monomials,
        len: usize,
        cols: usize,
        work: usize,
        control: &Control,
        fill: impl Fn(usize, &Matrix, &mut [&mut [f64]], &Control) -> Result<()> + Sync,
    ) -> Result<Matrix> {
        let height = band_height(len).min(self.count());
        let (mut result, normalized) = (Matrix::scratch(self.count(), cols, control)?, &self.normalized);
        let start = |control: &Control| Matrix::zeros(height, len, control);
        if height == self.count() {
            let (mut table, mut out) = (start(control)?, result.columns_mut());
            tabulate(monomials, |variable| normalized.axis(variable), &mut table);
            clear(&mut out);
            fill(0, &table, &mut out, control)?;
            drop(out);
            return Ok(result);
        }
        control.fold(
            self.count() * (work * cols + 8 * len),
            result.bands(height),
            start,
            |table, (rows, mut out), control| {
                table.reshape(rows.len(), len, control)?;
                tabulate(monomials, |variable| &normalized.axis(variable)[rows.clone()], table);
                clear(&mut out);
                fill(rows.start, table, &mut out, control)
            },
        )?;
        Ok(result)
    }

    /// Each column's polynomial at every point, at the precision of `z`.
    pub fn precise_values(&mut self, monomials: &Monomials, z: &Limbs, control: &Control) -> Result<Limbs> {
        let (count, len, planes) = (self.count(), z.rows(), z.planes.len());
        let height = self.table.prepare((self.points, &self.frame), monomials, len, planes, control)?;
        let mut values = Accumulator::zeros(count, z.cols(), planes, control)?;
        let (work, bands) = (limb_work(count, len, z.cols(), planes), values.bands(height).enumerate());
        control.fold(
            work,
            bands,
            |_| Ok(None),
            |spare, (index, (rows, mut band)), control| {
                let table = self.table.band(monomials, (len, planes), (index, rows), spare, control)?;
                band.add_product(&table, &z.views(|plane| plane), control)
            },
        )?;
        let exponents: Vec<i64> = z.exponents.iter().map(|exponent| exponent + TABLE_EXPONENT).collect();
        values.finish(&exponents, planes, control)
    }

    /// The products of each column of `values` with the first `len` terms, at `planes`.
    pub fn correlations(
        &mut self,
        monomials: &Monomials,
        len: usize,
        values: &Limbs,
        planes: usize,
        control: &Control,
    ) -> Result<Limbs> {
        let count = self.count();
        let height = self.table.prepare((self.points, &self.frame), monomials, len, planes, control)?;
        let start = |control: &Control| Ok((None, Accumulator::zeros(len, values.cols(), planes, control)?));
        let (work, bands) =
            (limb_work(count, len, values.cols(), planes), (0..count).step_by(height).enumerate());
        let mut parts = control.fold(work, bands, start, |(spare, sum), (index, first), control| {
            let rows = first..count.min(first + height);
            let table = self.table.band(monomials, (len, planes), (index, rows.clone()), spare, control)?;
            sum.whole().add_transposed_product(
                &table,
                &values.views(|plane| plane.rows(rows.clone())),
                control,
            )
        })?;
        let (_, mut sum) = parts.pop().expect("one thread at least");
        parts.iter().for_each(|part| sum.absorb(&part.1));
        let exponents: Vec<i64> = values.exponents.iter().map(|exponent| exponent + TABLE_EXPONENT).collect();
        sum.finish(&exponents, planes, control)
    }
}

/// The cost of a product with the table in limbs.
fn limb_work(count: usize, len: usize, cols: usize, planes: usize) -> usize {
    count * len * (cols + 8) * planes * planes / 2
}
