//! A polynomial as text that outlives the process, with all that evaluating it takes.
//!
//! The text is hexadecimal integers between spaces. A fraction is two of them. Every later release reads each
//! version of the format, so a change to `write` takes a new `VERSION`, and the old reader stays.

use super::{Coefficient, Coefficients, Fractions, Frame, Monomials, Polynomial, Series, SeriesCoefficients};
use crate::numbers::{BigFloat, Number, Wide};
use crate::runtime::{Control, Error, ErrorKind, Result, fail};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use std::fmt::Write;
use std::sync::Arc;

const VERSION: usize = 1;

/// The kinds of polynomial: exact, or in doubles beside each kind of series.
const EXACT: usize = 0;
const DOUBLE: usize = 1;
const PRECISE: usize = 2;
const MONOMIAL: usize = 3;
/// Exact, and a law that must not be divided when it is solved.
const WITH_POLE: usize = 4;

#[derive(Default)]
struct Writer(String);

impl Writer {
    fn integer(&mut self, n: impl std::fmt::LowerHex) {
        write!(self.0, "{}{n:x}", if self.0.is_empty() { "" } else { " " }).expect("a string takes any text");
    }

    fn fraction(&mut self, x: &BigRational) {
        self.integer(x.numer());
        self.integer(x.denom());
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.integer(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    fn series(&mut self, series: &Series) {
        match &series.coefficients {
            SeriesCoefficients::Double(values) => {
                self.integer(DOUBLE);
                self.list(values, |out, x| out.fraction(&x.to_rational()));
            }
            SeriesCoefficients::Precise { values, precision } => {
                self.integer(PRECISE);
                self.integer(precision);
                self.list(values, |out, x| out.fraction(&x.to_rational()));
            }
            SeriesCoefficients::Monomial(values) => {
                self.integer(MONOMIAL);
                self.integer(&values.denominator);
                self.list(&values.numerators, |out, n| out.integer(n));
            }
        }
        self.integer(series.size);
        self.fraction(&series.scale.to_rational());
        for (origin, offset, radius) in series.frame.parts() {
            [origin.to_rational(), offset.to_rational(), radius.to_rational()]
                .iter()
                .for_each(|x| self.fraction(x));
        }
    }
}

/// Each method gives `None` for text that `Writer` cannot have written.
struct Reader<'a>(std::str::Split<'a, char>);

impl Reader<'_> {
    fn integer(&mut self) -> Option<BigInt> {
        BigInt::parse_bytes(self.0.next()?.as_bytes(), 16)
    }

    fn below(&mut self, bound: usize) -> Option<usize> {
        usize::from_str_radix(self.0.next()?, 16).ok().filter(|&n| n < bound)
    }

    fn fraction(&mut self) -> Option<BigRational> {
        Some(BigRational::new_raw(self.integer()?, self.integer().filter(BigInt::is_positive)?))
    }

    fn wide(&mut self) -> Option<Wide> {
        Some(Wide::from_rational(&self.fraction()?))
    }

    fn list<T>(&mut self, most: usize, mut read: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.below(most + 1)?).map(|_| read(self)).collect()
    }

    fn monomials(&mut self, dimension: usize) -> Option<Monomials> {
        let mut monomials = Monomials::new(dimension);
        for _ in 0..self.below(usize::MAX)? {
            let (variable, lower) = (self.below(dimension)?, self.below(monomials.len())?);
            let term = monomials[lower].times(variable);
            let is_listed = |term: &_| monomials.position(term).is_some();
            if is_listed(&term) || !term.predecessors().all(|divisor| is_listed(&divisor)) {
                return None;
            }
            monomials.insert(&term);
        }
        Some(monomials)
    }

    fn series(&mut self, kind: usize, monomials: &Monomials, head: usize) -> Option<Series> {
        let count = monomials.len();
        let coefficients = match kind {
            DOUBLE => SeriesCoefficients::Double(self.list(count, Self::wide)?),
            PRECISE => {
                let precision = self.below(1 << 28)? as u64;
                let dyadic =
                    |x: BigRational| BigFloat::new(x.numer().clone(), 1 - x.denom().bits() as i64, precision);
                SeriesCoefficients::Precise {
                    values: self.list(count, |r| r.fraction().map(dyadic))?,
                    precision,
                }
            }
            _ => SeriesCoefficients::Monomial(Fractions {
                denominator: self.integer().filter(BigInt::is_positive)?,
                numerators: self.list(count, Self::integer)?,
            }),
        };
        let (size, scale) = (self.below(count + 1)?, self.wide()?);
        let axes = monomials.by_variable().iter().map(|_| {
            let origin = self.fraction()?;
            let origin = Number::from_fraction(origin.numer(), origin.denom()).ok()?;
            Some((origin, self.wide()?, self.wide().filter(|&radius| radius > Wide::ZERO)?))
        });
        let frame = Arc::new(Frame::from_parts(axes.collect::<Option<_>>()?));
        Some(Series { frame, coefficients, scale, head, size })
    }

    fn polynomial(&mut self, dimension: usize) -> Option<Polynomial> {
        let monomials = self.monomials(dimension)?;
        let count = monomials.len();
        let (head, places) = (self.below(count)?, self.list(count, |r| r.below(count))?);
        let values =
            places.iter().map(|_| self.fraction().filter(|x| !x.is_zero())).collect::<Option<Vec<_>>>()?;
        let kind = self.below(WITH_POLE + 1)?;
        let coefficients = match kind {
            EXACT | WITH_POLE => Coefficients::Exact(values),
            _ => {
                let doubles =
                    values.iter().map(|x| Some(Wide::from_rational(x).to_f64()).filter(|x| x.is_finite()));
                Coefficients::Double(doubles.collect::<Option<_>>()?, self.series(kind, &monomials, head)?)
            }
        };
        (places.contains(&head) && self.0.next().is_none()).then(|| {
            Polynomial::new(Arc::new(monomials), head, places, coefficients).with_pole(kind == WITH_POLE)
        })
    }
}

impl Polynomial {
    pub(crate) fn save(&self) -> String {
        let (mut out, monomials) = (Writer::default(), self.monomials());
        let place = |term| monomials.position(term).expect("every term is listed");
        out.integer(VERSION);
        out.integer(self.dimension());
        let steps = (1..monomials.len()).filter_map(|place| monomials.steps_down(place).next());
        out.list(&steps.collect::<Vec<_>>(), |out, &(variable, _, lower)| {
            out.integer(variable);
            out.integer(lower);
        });
        out.integer(place(self.head()));
        out.list(&self.terms().map(|term| place(term.0)).collect::<Vec<_>>(), |out, &n| out.integer(n));
        self.terms().for_each(|(_, coefficient)| match coefficient {
            Coefficient::Exact(x) => out.fraction(x),
            Coefficient::Double(x) => out.fraction(&Wide::from(x).to_rational()),
        });
        match self.series() {
            Some((series, _)) => out.series(series),
            None => out.integer(if self.has_pole() { WITH_POLE } else { EXACT }),
        }
        out.0
    }

    pub(crate) fn load(text: &str) -> Result<Self> {
        let damaged = || Error::new(ErrorKind::Data, "the text is not that of a saved polynomial".to_owned());
        let mut reader = Reader(text.split(' '));
        let version = reader.below(usize::MAX).ok_or_else(damaged)?;
        if version > VERSION {
            fail!(Data, "the polynomial was saved in format {version}; this release reads up to {VERSION}");
        }
        let dimension = reader.below(u32::MAX as usize).filter(|&n| n > 0).ok_or_else(damaged)?;
        let _room = Control::unlimited().lease(dimension.saturating_add(text.len()), 128)?;
        reader.polynomial(dimension).ok_or_else(damaged)
    }
}
