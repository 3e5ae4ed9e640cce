//! Proves a zero in every point's box. Most boxes are settled a band at a time, by the signs of a Chebyshev series at
//! two corners; [`has_zero`] takes the rest.

use super::zero::{REACH, finds_zero, has_zero};
use crate::algebra::{Expansion, Monomials, Points, Polynomial, Sparse, roundings};
use crate::linear::dense::{Matrix, band_height};
use crate::linear::floating::{Columns, Space, TINY, tabulate};
use crate::numbers::{BigFloat, Float, Wide};
use crate::runtime::{Control, Result};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The coefficients of a monic polynomial, without its leading one.
pub(crate) type Tail = Vec<BigRational>;

/// Past this many terms, a box whose two corners have one sign is given up: searching it exactly is too slow.
const SEARCHED_TERMS: usize = 40;

/// For each exact polynomial, whether it is proved to have a zero strictly inside every point's own box.
pub(crate) fn has_zeros(polynomials: &[Polynomial], points: &Points, control: &Control) -> Result<Vec<bool>> {
    let space = Space::new(points, true, control)?;
    let proves = |polynomial: &Polynomial| {
        let (monomials, mut tail) = polynomial.dense().expect("only exact polynomials are proved");
        let _room = control.lease(1, 2 * monomials.footprint())?;
        // The last term divides no other, so it serves as the head, and a multiple has the same zeros.
        let last = tail.pop().expect("1 is always listed");
        if last.is_zero() {
            return Ok(true);
        }
        if !last.is_one() {
            tail.iter_mut().try_for_each(|c| control.poll().map(|()| *c /= &last))?;
        }
        Prover { persists: true, ..Prover::new(&space, &monomials) }.proves(&tail, control)
    };
    polynomials.iter().map(proves).collect()
}

/// For polynomials whose head is the last of `monomials`.
pub(crate) struct Prover<'a> {
    /// Padded, so that the boxes are inside its frame.
    pub space: &'a Space<'a>,
    pub monomials: &'a Monomials,
    expansion: Option<(u64, Expansion<BigFloat>)>,
    /// Points that refuted earlier polynomials, and are tried first.
    hard: Vec<usize>,
    /// Whether a box is searched at length before it refutes. That suits an answer, and not a candidate.
    persists: bool,
}

/// A series, and the corners of each box where to first order it is highest and lowest.
pub(crate) struct Extremes<'a> {
    prover: &'a Prover<'a>,
    z: &'a Columns,
    slopes: Vec<(usize, Columns)>,
}

impl Extremes<'_> {
    /// The Chebyshev values at the high corners of some points, those at the low corners, and the directions
    /// of the high ones.
    pub fn tables(&self, rows: &[usize], control: &Control) -> Result<[Matrix; 3]> {
        let (normalized, monomials) = (&self.prover.space.normalized, self.prover.monomials);
        let dimension = normalized.tolerance.len();
        let mut directions = Matrix::zeros(rows.len(), dimension, control)?;
        let table = |directions: &Matrix, side: f64| -> Result<Matrix> {
            let mut coordinates = Matrix::zeros(rows.len(), dimension, control)?;
            for (variable, column) in coordinates.columns_mut().into_iter().enumerate() {
                for ((u, &i), direction) in column.iter_mut().zip(rows).zip(directions.column(variable)) {
                    let tolerance = normalized.tolerance_at(i, variable);
                    let step = if tolerance > TINY { side * REACH * tolerance } else { 0.0 };
                    *u = normalized.axis(variable)[i] + step * direction;
                }
            }
            let mut table = Matrix::zeros(rows.len(), monomials.len(), control)?;
            tabulate(monomials, |variable| coordinates.column(variable), &mut table);
            Ok(table)
        };
        let centre = table(&directions, 0.0)?;
        for (variable, slope) in &self.slopes {
            let values =
                centre.view().columns(0..slope.doubles.rows()).times(slope.doubles.view(), control)?;
            directions
                .column_mut(*variable)
                .iter_mut()
                .zip(values.column(0))
                .for_each(|(d, v)| *d = 1f64.copysign(*v));
        }
        Ok([table(&directions, 1.0)?, table(&directions, -1.0)?, directions])
    }

    /// Calls `visit(point, high value, low value, direction of each axis)` for some points.
    pub fn visit(
        &self,
        rows: &[usize],
        control: &Control,
        mut visit: impl FnMut(usize, f64, f64, &dyn Fn(usize) -> f64) -> Result<()>,
    ) -> Result<()> {
        let [high, low, directions] = self.tables(rows, control)?;
        let (high, low) = (
            high.view().times(self.z.doubles.view(), control)?,
            low.view().times(self.z.doubles.view(), control)?,
        );
        rows.iter().enumerate().try_for_each(|(j, &i)| {
            visit(i, high[(j, 0)], low[(j, 0)], &|variable| directions[(j, variable)])
        })
    }

    /// The points in bands, and the work of visiting them all.
    pub fn bands(&self) -> (usize, impl ExactSizeIterator<Item = Vec<usize>> + Send + use<>) {
        let (count, len) = (self.prover.space.count(), self.prover.monomials.len());
        let height = band_height(len);
        (
            40 * count * len,
            (0..count).step_by(height).map(move |start| (start..count.min(start + height)).collect()),
        )
    }
}

impl<'a> Prover<'a> {
    pub fn new(space: &'a Space<'a>, monomials: &'a Monomials) -> Self {
        Self { space, monomials, expansion: None, hard: Vec::new(), persists: false }
    }

    /// The Chebyshev series of a positive multiple of the monic polynomial with this tail. Its head is about 1,
    /// and beyond the rounding of each entry its 1-norm error is below 2⁻⁶⁰.
    pub fn series(&mut self, tail: &[BigRational], control: &Control) -> Result<Columns> {
        let (frame, monomials) = (&self.space.frame, self.monomials);
        let unit = frame.monic_scale(&monomials[tail.len()]).magnitude();
        let coefficients: Vec<BigRational> = tail.iter().cloned().chain([BigRational::one()]).collect();
        // A monomial's Chebyshev coefficients add up to its extent.
        let sizes = coefficients
            .iter()
            .zip(monomials.terms())
            .map(|(c, term)| Wide::from_rational(c).log2() + frame.log_extent(term));
        let cancellation = sizes.fold(f64::NEG_INFINITY, f64::max) - unit as f64;
        let needed = (cancellation + (roundings(monomials.degree()) * monomials.len() as f64).log2()).max(0.0)
            as u64
            + 70;
        if self.expansion.as_ref().is_none_or(|known| known.0 < needed) {
            self.expansion =
                Some((needed + 32, Expansion::inverse(frame, &monomials.degrees(), needed + 32, control)?));
        }
        let (precision, expansion) = self.expansion.as_ref().expect("it was just set");
        let mut series: Vec<BigFloat> =
            coefficients.iter().map(|c| BigFloat::from_rational(c, *precision)).collect();
        expansion.apply(monomials, &mut series, control)?;
        Columns::new(
            Matrix::from_fn(series.len(), 1, control, |i, _| series[i].to_wide().shifted(-unit).to_f64())?,
            None,
            control,
        )
    }

    pub fn extremes<'b>(&'b self, z: &'b Columns, control: &Control) -> Result<Extremes<'b>> {
        let slopes =
            self.movable().map(|variable| Ok((variable, z.derivative(self.monomials, variable, control)?)));
        Ok(Extremes { prover: self, z, slopes: slopes.collect::<Result<_>>()? })
    }

    /// Roughly how much the tolerance changes a polynomial's values.
    pub fn effect(&self) -> Wide {
        let head = &self.monomials[self.monomials.len() - 1];
        self.space.frame.monic_scale(head) * self.space.slope(head).max(1e-12).into()
    }

    /// The variables that have a tolerance and occur.
    fn movable(&self) -> impl Iterator<Item = usize> {
        self.space.points.moving_variables(self.monomials).into_iter()
    }

    /// Whether the proof goes through for the monic polynomial with this tail.
    pub fn proves(&mut self, tail: &[BigRational], control: &Control) -> Result<bool> {
        let z = self.series(tail, control)?;
        let error = self.space.errors(self.monomials, &z)[0].0 / (self.space.count() as f64).sqrt();
        let one = BigRational::one();
        let exact = Sparse::new(self.monomials.terms().zip(tail.iter().chain([&one])), control)?;
        let (extremes, refuted) = (self.extremes(&z, control)?, AtomicUsize::new(usize::MAX));
        let check = |rows: Vec<usize>, control: &Control| {
            if refuted.load(Relaxed) != usize::MAX {
                return Ok(());
            }
            extremes.visit(&rows, control, |i, high, low, direction| {
                let crosses = (high > error && low < -error) || (high < -error && low > error);
                let corner = |side: usize, variable: usize| [1.0, -1.0][side] * direction(variable);
                if !crosses
                    && refuted.load(Relaxed) == usize::MAX
                    && ((exact.terms().len() > SEARCHED_TERMS && high.abs().min(low.abs()) > error)
                        || !has_zero(&exact, self.space.points, i, corner, control)?)
                    && !(self.persists && finds_zero(&exact, self.space.points, i, control)?)
                {
                    refuted.store(i, Relaxed);
                }
                if crosses { Ok(()) } else { control.poll() }
            })
        };
        if !self.hard.is_empty() {
            check(self.hard.clone(), control)?;
        }
        let (work, bands) = extremes.bands();
        control.for_each(work, bands, check)?;
        let refuted = refuted.into_inner();
        if refuted != usize::MAX && !self.hard.contains(&refuted) {
            self.hard.push(refuted);
        }
        Ok(refuted == usize::MAX)
    }
}
