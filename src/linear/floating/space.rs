//! Values of Chebyshev series at the points, in doubles or in limbs, and their error bounds.
//!
//! The matrix of Chebyshev values is never stored. It is made again a band of rows at a time, in cache.

use super::columns::derivative;
use super::{Columns, TINY, UNIT};
use crate::algebra::{Frame, Monomials, Normalized, Points, Recipe, Term, roundings};
use crate::linear::dense::kernels::{DEPTH, multiply_add, sum_by, vectorized};
use crate::linear::dense::{
    Accumulator, LIMB_BITS, Limbs, Matrix, band_height, clear, limb_unit, multiply_entries, split_integer,
};
use crate::numbers::{BigFloat, power_of_two};
use crate::runtime::{Control, Result};
use std::ops::Range;
use std::sync::Arc;

/// The exponent of Chebyshev values as limbs.
const TABLE_EXPONENT: i64 = 1 - LIMB_BITS;

/// The error of a Chebyshev product's value, in units of the arithmetic.
pub(super) fn value_roundings(term: &Term) -> f64 {
    12.0 * term.factors().map(|(_, exponent)| f64::from(exponent).powi(2)).sum::<f64>()
}

/// The roundings of a sum of `len` products in limbs.
pub(super) fn limb_roundings(len: usize) -> f64 {
    8.0 * len as f64 + 8.0
}

/// The points in their frame.
pub(crate) struct Space<'a> {
    pub points: &'a Points,
    pub frame: Arc<Frame>,
    pub normalized: Normalized,
    /// The coordinates at the most planes asked for so far.
    precise: Option<Limbs>,
}

impl<'a> Space<'a> {
    /// `padded` is for work inside the tolerance boxes.
    pub fn new(points: &'a Points, padded: bool, control: &Control) -> Result<Self> {
        let (frame, normalized) = Frame::fit(points, padded, control)?;
        Ok(Self { points, frame: Arc::new(frame), normalized, precise: None })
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
            None => (UNIT, (len.min(DEPTH) + len / DEPTH) as f64 + roundings(monomials.degree())),
        };
        let weights: Vec<f64> = monomials.terms().map(|term| value_roundings(term) + depth).collect();
        // Markov's inequality: |Tₐ′| ≤ a² on [−1, 1].
        let slope = |(variable, a): (usize, u32)| {
            (self.normalized.tolerance[variable] + TINY / unit) * f64::from(a).powi(2)
        };
        let slopes: Vec<f64> = monomials.terms().map(|term| term.factors().map(slope).sum()).collect();
        let errors = (0..z.doubles.cols()).map(|j| {
            let column = z.doubles.column(j);
            let error =
                1.02 * unit * (self.count() as f64).sqrt() * sum_by(column, &weights, |z, w| z.abs() * w)
                    + TINY;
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
        self.by_bands(monomials, z.rows, z.cols, z.rows, control, |table, out, _| {
            multiply_add(out, table.view(), z);
            Ok(())
        })
    }

    /// `Σ εₖ |∂ₖ g|` for each column's polynomial g, at every point.
    pub fn sensitivity(&mut self, monomials: &Monomials, z: &Columns, control: &Control) -> Result<Matrix> {
        let axes: Vec<(usize, f64)> = (self.normalized.tolerance.iter().enumerate())
            .filter(|&(variable, &tolerance)| {
                tolerance > 0.0 && !monomials.by_variable()[variable].is_empty()
            })
            .map(|(variable, tolerance)| (variable, 0.5 * tolerance))
            .collect();
        let cols = z.doubles.cols();
        let add = |sum: &mut [f64], slopes: &[f64], weight: f64| {
            vectorized(
                #[inline(always)]
                || sum.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += weight * slope.abs()),
            );
        };
        if z.limbs.is_some() {
            let mut sum = Matrix::zeros(self.count(), cols, control)?;
            for (variable, weight) in axes {
                let slopes = self.values(monomials, &z.derivative(monomials, variable, control)?, control)?;
                (0..cols).for_each(|j| add(sum.column_mut(j), slopes.column(j), weight));
            }
            return Ok(sum);
        }
        let derivatives = axes
            .iter()
            .map(|axis| derivative(monomials, axis.0, &z.doubles, control))
            .collect::<Result<Vec<_>>>()?;
        let len = derivatives.iter().map(Matrix::rows).max().unwrap_or(1);
        let work = derivatives.iter().map(|derivative| derivative.rows() + 8).sum();
        self.by_bands(monomials, len, cols, work, control, |table, out, control| {
            let mut slopes = Matrix::zeros(table.rows(), cols, control)?;
            let mut slopes = slopes.columns_mut();
            for (derivative, &(_, weight)) in derivatives.iter().zip(&axes) {
                multiply_add(&mut slopes, table.view().columns(0..derivative.rows()), derivative.view());
                for (sum, slopes) in out.iter_mut().zip(&mut slopes) {
                    add(sum, slopes, weight);
                    slopes.fill(0.0);
                }
            }
            Ok(())
        })
    }

    /// Fills a matrix of `cols` columns band by band, from the values of the first `len` terms.
    fn by_bands(
        &self,
        monomials: &Monomials,
        len: usize,
        cols: usize,
        work: usize,
        control: &Control,
        fill: impl Fn(&Matrix, &mut [&mut [f64]], &Control) -> Result<()> + Sync,
    ) -> Result<Matrix> {
        let height = band_height(len).min(self.count());
        let (mut result, normalized) = (Matrix::scratch(self.count(), cols, control)?, &self.normalized);
        let start = |control: &Control| Matrix::zeros(height, len, control);
        if height == self.count() {
            let (mut table, mut out) = (start(control)?, result.columns_mut());
            tabulate(monomials, |variable| normalized.axis(variable), &mut table);
            clear(&mut out);
            fill(&table, &mut out, control)?;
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
                fill(table, &mut out, control)
            },
        )?;
        Ok(result)
    }

    /// Each column's polynomial at every point, at the precision of `z`.
    pub fn precise_values(&mut self, monomials: &Monomials, z: &Limbs, control: &Control) -> Result<Limbs> {
        let (planes, count) = (z.planes.len(), self.count());
        let coordinates = self.coordinates(planes, control)?;
        let mut values = Accumulator::zeros(count, z.cols(), planes, control)?;
        let (height, work) = precise_bands(count, z.rows(), z.cols(), planes);
        let start = |control: &Control| Limbs::zeros(height, z.rows(), planes, control);
        control.fold(work, values.bands(height), start, |table, (rows, mut band), control| {
            tabulate_precisely(monomials, coordinates, rows, table, control)?;
            band.add_product(&table.views(|plane| plane), &z.views(|plane| plane), control)
        })?;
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
        let coordinates = self.coordinates(planes, control)?;
        let (height, work) = precise_bands(count, len, values.cols(), planes);
        let start = |control: &Control| {
            Ok((
                Limbs::zeros(height, len, planes, control)?,
                Accumulator::zeros(len, values.cols(), planes, control)?,
            ))
        };
        let mut parts =
            control.fold(work, (0..count).step_by(height), start, |(table, sum), first, control| {
                let rows = first..count.min(first + height);
                tabulate_precisely(monomials, coordinates, rows.clone(), table, control)?;
                let values = values.views(|plane| plane.rows(rows.clone()));
                sum.whole().add_transposed_product(&table.views(|plane| plane), &values, control)
            })?;
        let (_, mut sum) = parts.pop().expect("one thread at least");
        parts.iter().for_each(|part| sum.absorb(&part.1));
        let exponents: Vec<i64> = values.exponents.iter().map(|exponent| exponent + TABLE_EXPONENT).collect();
        sum.finish(&exponents, planes, control)
    }

    fn coordinates(&mut self, planes: usize, control: &Control) -> Result<&Limbs> {
        if self.precise.as_ref().is_none_or(|known| known.planes.len() < planes) {
            let (points, planes) = (self.points, planes + planes / 2);
            let mut limbs = Limbs::zeros(points.count(), points.dimension(), planes, control)?;
            let maps: Vec<_> =
                (0..points.dimension()).map(|variable| self.frame.exact_map(variable)).collect();
            let last = TABLE_EXPONENT - LIMB_BITS * (planes as i64 - 1);
            control.for_each(
                8000 * points.count() * maps.len(),
                limbs.bands(64),
                |(rows, mut band), control| {
                    let mut digits = vec![0.0; planes];
                    for (i, point) in rows.map(|row| points.point(row)).enumerate() {
                        for (variable, (x, map)) in point.iter().zip(&maps).enumerate() {
                            let u = map(&x.to_rational());
                            split_integer(
                                &BigFloat::from_fraction(u.numer(), u.denom(), last.unsigned_abs() + 4)
                                    .in_units(last),
                                &mut digits,
                            );
                            band.iter_mut()
                                .zip(&digits)
                                .for_each(|(plane, &digit)| plane[variable][i] = digit);
                        }
                        control.poll()?;
                    }
                    Ok(())
                },
            )?;
            self.precise = Some(limbs);
        }
        Ok(self.precise.as_ref().expect("it was just set"))
    }
}

/// The height of a band, and the work of a product with the table.
fn precise_bands(count: usize, len: usize, cols: usize, planes: usize) -> (usize, usize) {
    (count.min(if len * planes > 10_000 { 32 } else { 128 }), count * len * (cols + 8) * planes * planes / 2)
}

/// Fills `table` with the Chebyshev values of its first terms, at the points that `axis` gives.
pub(crate) fn tabulate<'a>(monomials: &Monomials, axis: impl Fn(usize) -> &'a [f64], table: &mut Matrix) {
    vectorized(
        #[inline(always)]
        || {
            for place in 0..table.cols() {
                let (known, column) = table.split_at_column(place);
                match monomials.recipe(place) {
                    Recipe::One => column.fill(1.0),
                    Recipe::Variable(variable) => column.copy_from_slice(axis(variable)),
                    Recipe::Recurrence { first, previous, before } => {
                        let inputs =
                            known.column(first).iter().zip(known.column(previous)).zip(known.column(before));
                        column.iter_mut().zip(inputs).for_each(|(x, ((u, a), b))| *x = 2.0 * u * a - b);
                    }
                    Recipe::Product(a, b) => {
                        column
                            .iter_mut()
                            .zip(known.column(a).iter().zip(known.column(b)))
                            .for_each(|(x, (a, b))| *x = a * b);
                    }
                }
            }
        },
    );
}

fn tabulate_precisely(
    monomials: &Monomials,
    coordinates: &Limbs,
    rows: Range<usize>,
    table: &mut Limbs,
    control: &Control,
) -> Result<()> {
    let len = table.cols();
    table.planes.iter_mut().try_for_each(|plane| plane.reshape(rows.len(), len, control))?;
    let (planes, mut scratch) = (&mut table.planes, Vec::new());
    scratch.resize(rows.len() * (planes.len() + 1), 0.0);
    vectorized(
        #[inline(always)]
        || {
            for place in 0..len {
                match monomials.recipe(place) {
                    // The other planes of this column are never written.
                    Recipe::One => planes[0].column_mut(place).fill(power_of_two(-TABLE_EXPONENT)),
                    Recipe::Variable(variable) => {
                        for (plane, source) in planes.iter_mut().zip(&coordinates.planes) {
                            plane.column_mut(place).copy_from_slice(&source.column(variable)[rows.clone()]);
                        }
                    }
                    Recipe::Recurrence { first, previous, before } => {
                        multiply_entries(planes, place, [first, previous], Some(before), &mut scratch);
                    }
                    Recipe::Product(a, b) => multiply_entries(planes, place, [a, b], None, &mut scratch),
                }
            }
        },
    );
    Ok(())
}
