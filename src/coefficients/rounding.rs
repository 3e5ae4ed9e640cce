//! From a fitted series to monomial coefficients in doubles, with a proof that they keep the promise:
//! within 1e-9 of the exact ones, relative to the largest, each weighted by its term's size at the points.

use crate::algebra::{Expansion, Fractions, Frame, Monomials, Points, roundings};
use crate::linear::dense::kernels::vectorized;
use crate::linear::dense::{Matrix, band_height};

use crate::numbers::{BigFloat, Float, UNIT, Wide, up};
use crate::runtime::{Control, Result, fail};

/// The promise allows this much for the computed error, and as much again for a coefficient out of range.
const ALLOWED: f64 = 4.5e-10;
/// A coefficient that might be 0 is dropped if it weighs less than this.
const NOISE: f64 = 1e-13;

/// Each term's largest magnitude at the points.
pub(crate) fn weights(points: &Points, monomials: &Monomials, control: &Control) -> Result<Vec<Wide>> {
    let (count, len, dimension) = (points.count(), monomials.len(), points.dimension());
    let height = count.min(band_height(len));
    // Logarithms cannot overflow. The first columns are the variables', and the others the terms'.
    let start = |control: &Control| {
        Ok((Matrix::zeros(height, dimension + len, control)?, vec![f64::NEG_INFINITY; len]))
    };
    let work = count * (400 * dimension + 8 * len);
    let parts = control.fold(work, (0..count).step_by(height), start, |(logs, tops), first, _| {
        tops[0] = 0.0;
        for i in 0..height {
            let point = points.point((first + i).min(count - 1));
            point.iter().enumerate().for_each(|(variable, x)| logs[(i, variable)] = x.to_wide().log2());
        }
        vectorized(
            #[inline(always)]
            || {
                for (place, variable, lower) in monomials.factorings(1) {
                    let ((known, column), top) = (logs.split_at_column(dimension + place), &mut tops[place]);
                    let sums = known
                        .column(dimension + lower)
                        .iter()
                        .zip(known.column(variable))
                        .map(|(a, b)| a + b);
                    column.iter_mut().zip(sums).for_each(|(log, sum)| *log = sum);
                    if column.iter().fold(false, |any, log| any | (log > top)) {
                        *top = column.iter().copied().fold(*top, f64::max);
                    }
                }
            },
        );
        Ok(())
    })?;
    let weight = |place: usize| match parts.iter().map(|part| part.1[place]).fold(f64::NEG_INFINITY, f64::max)
    {
        f64::NEG_INFINITY => Wide::ZERO,
        log => Wide::new(log.fract().exp2(), log.trunc() as i64),
    };
    Ok((0..len).map(weight).collect())
}

/// Which entries of a list make a polynomial.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub monomials: &'a Monomials,
    pub head: usize,
    pub head_weight: Wide,
    /// One for each term of the tail.
    pub weights: &'a [Wide],
    /// Whether a coefficient that matters and is out of range is an error.
    pub check_range: bool,
}

/// The tail's coefficients, some of them 0, and the factor that made the polynomial monic.
pub(super) struct Rounded {
    pub tail: Vec<f64>,
    pub scale: Wide,
}

pub(super) struct Rounder<'a> {
    frame: &'a Frame,
    degrees: Vec<u32>,
    roundings: f64,
    expansion: Expansion<Wide>,
    majorant: Expansion<Wide>,
}

impl<'a> Rounder<'a> {
    /// For polynomials in these terms.
    pub fn new(frame: &'a Frame, monomials: &Monomials, control: &Control) -> Result<Self> {
        let degrees = monomials.degrees();
        let (expansion, majorant) =
            (Expansion::new(frame, &degrees, 0, control)?, Expansion::majorant(frame, &degrees, control)?);
        // Once for a head's coefficients, and once for the expansion.
        Ok(Self { frame, degrees, roundings: 2.0 * roundings(monomials.degree()), expansion, majorant })
    }

    pub fn precise_expansion(&self, precision: u64, control: &Control) -> Result<Expansion<BigFloat>> {
        Expansion::new(self.frame, &self.degrees, precision, control)
    }

    /// `errors` bound the tail of `series`. `None` if they are too large for the promise.
    pub fn round(
        &self,
        shape: Shape,
        series: &[Wide],
        errors: &[f64],
        control: &Control,
    ) -> Result<Option<Rounded>> {
        self.round_with(&self.expansion, UNIT.into(), shape, series, errors, control)
    }

    /// [`Self::round`] at another precision, whose operations err by `unit`.
    pub fn round_with<F: Float>(
        &self,
        expansion: &Expansion<F>,
        unit: Wide,
        shape: Shape,
        series: &[F],
        errors: &[f64],
        control: &Control,
    ) -> Result<Option<Rounded>> {
        let relative = unit * self.roundings.into();
        let error = |(j, z): (usize, &F)| {
            up(z.wide().abs() * relative + errors.get(j).copied().unwrap_or(0.0).into())
        };
        let (mut values, mut errors): (Vec<F>, Vec<Wide>) =
            (series.to_vec(), series.iter().enumerate().map(error).collect());
        expansion.apply(shape.monomials, &mut values, control)?;
        self.majorant.apply(shape.monomials, &mut errors, control)?;
        certify(shape, values[shape.head].wide(), &values.iter().map(F::wide).collect::<Vec<_>>(), &errors)
    }
}

/// Rounds an exact tail.
pub(super) fn round_exact(shape: Shape, tail: &Fractions) -> Result<Rounded> {
    let values: Vec<Wide> = tail.numerators.iter().map(Wide::from_integer).collect();
    let errors = vec![Wide::ZERO; values.len()];
    let rounded = certify(shape, Wide::from_integer(&tail.denominator), &values, &errors)?;
    Ok(Rounded { scale: Wide::ONE, ..rounded.expect("exact values have no error") })
}

/// Rounds the tail `values / head`. `None` if its `errors` are too large for the promise.
pub(super) fn certify(shape: Shape, head: Wide, values: &[Wide], errors: &[Wide]) -> Result<Option<Rounded>> {
    let tail = || {
        values.iter().zip(errors).zip(shape.weights).map(|((&value, &error), &weight)| (value, error, weight))
    };
    let top = tail().fold(head.abs() * shape.head_weight, |top, (value, error, weight)| {
        top.max((value.abs() - error) * weight)
    });
    let allowed = top * ALLOWED.into();
    if !tail()
        .all(|(value, error, weight)| value.is_finite() && error.is_finite() && error * weight <= allowed)
    {
        return Ok(None);
    }
    let round = |(place, (value, error, weight)): (usize, (Wide, Wide, Wide))| {
        let double = Some((value / head).to_f64()).filter(|x| x.is_finite()).unwrap_or(0.0);
        if value.abs() <= error && value.abs() * weight <= top * NOISE.into() {
            return Ok(0.0);
        }
        if shape.check_range && !double.is_normal() && (value - head * double.into()).abs() * weight > allowed
        {
            let dimension = shape.monomials.by_variable().len();
            fail!(
                Range,
                "the coefficient of the term {:?} in the polynomial with the leading term {:?} is about 1e{:.0}, \
                 which no double holds; ask for exact coefficients",
                shape.monomials[place].exponents(dimension),
                shape.monomials[shape.head].exponents(dimension),
                (value / head).log2() * std::f64::consts::LOG10_2
            );
        }
        Ok(double)
    };
    Ok(Some(Rounded { tail: tail().enumerate().map(round).collect::<Result<_>>()?, scale: Wide::ONE / head }))
}
