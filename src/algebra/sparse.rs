//! An exact polynomial as a plain sum of terms, and its value at one point: in doubles, in pairs of them, or exactly.

use super::{Fractions, Term};
use crate::numbers::{Number, Pair, UNIT, Wide, euclid, up};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use smallvec::SmallVec;
use std::sync::OnceLock;

/// In pairs of doubles, coefficients stay within 2 to ± this, and so do terms. Then nothing leaves a double's range.
const PAIR_RANGE: i64 = 400;

/// Unlike [`super::Monomials`], it needs no divisors of its terms, so a few terms of high degree stay cheap.
pub(crate) struct Sparse {
    /// By ascending degree. None has the coefficient 0.
    terms: Vec<Term>,
    exact: Fractions,
    rounded: Vec<Wide>,
    /// Made when first needed. `None` if a coefficient is out of their range.
    pairs: OnceLock<Option<Vec<Pair>>>,
    /// The variables that occur, ascending, each with its greatest exponent.
    variables: Vec<(usize, u32)>,
}

impl Sparse {
    pub fn new<'a>(
        terms: impl IntoIterator<Item = (&'a Term, &'a BigRational)>,
        control: &Control,
    ) -> Result<Self> {
        let (terms, values): (Vec<Term>, Vec<BigRational>) =
            terms.into_iter().map(|(term, value)| (term.clone(), value.clone())).unzip();
        let Fractions { numerators, denominator } = Fractions::of(&values, control)?;
        Ok(Self::over(terms.into_iter().zip(numerators), denominator))
    }

    /// From numerators over one positive denominator.
    pub fn over(terms: impl Iterator<Item = (Term, BigInt)>, denominator: BigInt) -> Self {
        let mut listed: Vec<_> = terms.filter(|term| !term.1.is_zero()).collect();
        listed.sort_by_key(|term| term.0.degree());
        let (terms, numerators): (Vec<Term>, Vec<BigInt>) = listed.into_iter().unzip();
        let mut variables: Vec<(usize, u32)> = terms.iter().flat_map(Term::factors).collect();
        variables.sort_unstable_by_key(|&(variable, exponent)| (variable, std::cmp::Reverse(exponent)));
        variables.dedup_by_key(|factor| factor.0);
        let rounded = numerators.iter().map(|n| Wide::from_fraction(n, &denominator)).collect();
        Self {
            terms,
            exact: Fractions { numerators, denominator },
            rounded,
            pairs: OnceLock::new(),
            variables,
        }
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let terms = self.terms.iter().zip(&self.exact.numerators).filter_map(|(term, numerator)| {
            let exponent = term.exponent(variable);
            Some((term.with_exponent(variable, exponent.checked_sub(1)?), numerator * exponent))
        });
        Self::over(terms, self.exact.denominator.clone())
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn degree(&self) -> u32 {
        self.terms.last().map_or(0, Term::degree)
    }

    /// Those that occur.
    pub fn variables(&self) -> impl Iterator<Item = usize> + Clone {
        self.variables.iter().map(|factor| factor.0)
    }

    /// The value, within a few roundings however much its terms cancel.
    pub fn value(&self, point: &[Number], control: &Control) -> Result<Wide> {
        match self.value_in_pairs(point) {
            Some(value) => Ok(value.into()),
            None => self.exact_value(|variable| point[variable].to_rational(), control),
        }
    }

    /// `None` unless the error is below one rounding of the value.
    fn value_in_pairs(&self, point: &[Number]) -> Option<f64> {
        let coefficients = self.pairs.get_or_init(|| {
            let pair =
                |n| Some(Pair::from_fraction(n, &self.exact.denominator)).filter(|x| x.is_within(PAIR_RANGE));
            self.exact.numerators.iter().map(pair).collect()
        });
        let (coefficients, range) = (coefficients.as_ref()?, PAIR_RANGE / i64::from(self.degree().max(1)));
        let mut coordinates: SmallVec<[Pair; 8]> = smallvec::smallvec![Pair::ZERO; point.len()];
        for k in self.variables().filter(|&k| !point[k].is_zero()) {
            coordinates[k] = Some(Pair::from_number(&point[k])).filter(|x| x.is_within(range))?;
        }
        let (mut sum, mut size) = (Pair::ZERO, 0.0);
        for (term, &coefficient) in self.terms.iter().zip(coefficients) {
            let mut value = coefficient;
            for (variable, exponent) in term.factors() {
                (0..exponent).for_each(|_| value = value.times(coordinates[variable]));
            }
            (sum, size) = (sum.plus(value), size + value.0.abs());
        }
        let count = 2.0 * f64::from(self.degree()) + 1.0 + self.terms.len() as f64;
        (up(count * Pair::ERROR * size) <= UNIT * sum.0.abs()).then_some(sum.0)
    }

    /// The value, and a bound on its error. Each coordinate comes with a bound on its magnitude, and is within
    /// `roundings` of that. Multiplying by it adds one, a coefficient is within 3.02, and each addition adds one.
    pub fn rounded_value(&self, coordinate: impl Fn(usize) -> (Wide, Wide), roundings: f64) -> (Wide, Wide) {
        let (mut sum, mut size) = (Wide::ZERO, Wide::ZERO);
        for (term, &coefficient) in self.terms.iter().zip(&self.rounded) {
            let (mut value, mut bound) = (coefficient, coefficient.abs());
            for (variable, exponent) in term.factors() {
                let (x, most) = coordinate(variable);
                (0..exponent).for_each(|_| (value, bound) = (value * x, bound * most));
            }
            (sum, size) = (sum + value, size + bound);
        }
        let count = (roundings + 1.0) * f64::from(self.degree()) + 3.02 + self.terms.len() as f64;
        (sum, size * up(count * UNIT).into())
    }

    /// The exact value, rounded, so its sign is right. The coordinates need not be in lowest terms.
    pub fn exact_value(&self, coordinate: impl Fn(usize) -> BigRational, control: &Control) -> Result<Wide> {
        let point: Vec<BigRational> = self.variables().map(coordinate).collect();
        let common = point.iter().try_fold(BigInt::one(), |d, x| euclid::lcm(&d, x.denom(), control))?;
        let bits = point.iter().map(|x| x.numer().bits()).max().unwrap_or(0) + common.bits();
        let bytes = bits as usize / 8 * self.degree() as usize;
        let _room = control.lease(self.variables.iter().map(|factor| factor.1 as usize + 2).sum(), bytes)?;
        let poll = || if bytes > 1000 { control.poll() } else { Ok(()) };

        let mut powers = Vec::with_capacity(point.len());
        for (x, &(_, greatest)) in point.iter().zip(&self.variables) {
            let mut row = vec![&common / x.denom() * x.numer()];
            while row.len() < greatest as usize {
                row.push(&row[row.len() - 1] * &row[0]);
                poll()?;
            }
            powers.push(row);
        }
        let power = |(variable, exponent): (usize, u32)| {
            &powers[self.variables.partition_point(|factor| factor.0 < variable)][exponent as usize - 1]
        };
        // Horner's rule in the common denominator, which makes the polynomial homogeneous.
        let (mut sum, mut divisor, mut degree) = (BigInt::zero(), self.exact.denominator.clone(), 0);
        for (term, numerator) in self.terms.iter().zip(&self.exact.numerators) {
            while degree < term.degree() {
                (sum, divisor, degree) = (sum * &common, divisor * &common, degree + 1);
                poll()?;
            }
            sum += term.factors().fold(numerator.clone(), |product, factor| product * power(factor));
            poll()?;
        }
        Ok(Wide::from_fraction(&sum, &divisor))
    }
}
