//! An exact polynomial as a plain sum of terms, and its value at one point: rounded with a bound, or exact.

use super::{Fractions, Term};
use crate::numbers::{UNIT, Wide, euclid, up};
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// Unlike [`super::Monomials`], it needs no divisors of its terms, so a few terms of high degree stay cheap.
pub(crate) struct Sparse {
    /// By ascending degree. None has the coefficient 0.
    terms: Vec<Term>,
    exact: Fractions,
    rounded: Vec<Wide>,
    /// The variables that occur, ascending, each with its greatest exponent.
    variables: Vec<(usize, u32)>,
}

impl Sparse {
    pub fn new<'a>(
        terms: impl IntoIterator<Item = (&'a Term, &'a BigRational)>,
        control: &Control,
    ) -> Result<Self> {
        let mut pairs: Vec<_> = terms.into_iter().filter(|pair| !pair.1.is_zero()).collect();
        pairs.sort_by_key(|pair| pair.0.degree());
        let (terms, values): (Vec<Term>, Vec<BigRational>) =
            pairs.into_iter().map(|(term, value)| (term.clone(), value.clone())).unzip();
        let mut variables: Vec<(usize, u32)> = terms.iter().flat_map(Term::factors).collect();
        variables.sort_unstable_by_key(|&(variable, exponent)| (variable, std::cmp::Reverse(exponent)));
        variables.dedup_by_key(|factor| factor.0);
        let rounded = values.iter().map(Wide::from_rational).collect();
        Ok(Self { terms, exact: Fractions::of(&values, control)?, rounded, variables })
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
