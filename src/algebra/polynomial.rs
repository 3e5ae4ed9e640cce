//! A polynomial of a result.

use super::{Monomials, Series, Term};
use crate::runtime::{Result, fail};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use std::sync::Arc;

/// A monic polynomial, with exact or double coefficients. Cloning shares the data.
#[derive(Clone, Debug)]
pub struct Polynomial(Arc<Data>);

#[derive(Debug)]
struct Data {
    monomials: Arc<Monomials>,
    /// Where each term is in `monomials`, greatest term first.
    places: Vec<usize>,
    /// Where the term that it was solved for is in `monomials`.
    head: usize,
    coefficients: Coefficients,
    /// Solving it for its last variable would divide by something that can be 0 at its points.
    has_pole: bool,
}

#[derive(Debug)]
pub(crate) enum Coefficients {
    Exact(Vec<BigRational>),
    Double(Vec<f64>, Series),
}

/// One coefficient of a [`Polynomial`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coefficient<'a> {
    /// In lowest terms.
    Exact(&'a BigRational),
    /// Finite.
    Double(f64),
}

impl Polynomial {
    pub(crate) fn new(
        monomials: Arc<Monomials>,
        head: usize,
        places: Vec<usize>,
        coefficients: Coefficients,
    ) -> Self {
        Self(Arc::new(Data { monomials, places, head, coefficients, has_pole: false }))
    }

    /// `terms` are distinct and in lowest terms, greatest first, and `head` is among them. Those that are 0 are dropped.
    pub(crate) fn from_exact_terms(dimension: usize, terms: Vec<(Term, BigRational)>, head: &Term) -> Self {
        let mut monomials = Monomials::new(dimension);
        let head = monomials.insert(head);
        let terms = terms.into_iter().filter(|term| !term.1.is_zero());
        let (places, values) = terms.map(|(term, value)| (monomials.insert(&term), value)).unzip();
        Self::new(Arc::new(monomials), head, places, Coefficients::Exact(values))
    }

    /// For one that has just been made.
    pub(crate) fn with_pole(mut self, has_pole: bool) -> Self {
        Arc::get_mut(&mut self.0).expect("it is not shared yet").has_pole = has_pole;
        self
    }

    pub(crate) fn has_pole(&self) -> bool {
        self.0.has_pole
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.0.monomials.by_variable().len()
    }

    /// The term outside O, whose coefficient is 1. In G it is the leading term; in a border basis it is the
    /// border term, which need not be the greatest.
    pub fn head(&self) -> &Term {
        &self.0.monomials[self.0.head]
    }

    /// The terms whose coefficient is not 0, greatest first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Term, Coefficient<'_>)> {
        self.0.places.iter().enumerate().map(|(i, &place)| {
            let coefficient = match &self.0.coefficients {
                Coefficients::Exact(values) => Coefficient::Exact(&values[i]),
                Coefficients::Double(values, _) => Coefficient::Double(values[i]),
            };
            (&self.0.monomials[place], coefficient)
        })
    }

    /// Whether the coefficients are exact.
    pub fn is_exact(&self) -> bool {
        matches!(self.0.coefficients, Coefficients::Exact(_))
    }

    pub(super) fn monomials(&self) -> &Monomials {
        &self.0.monomials
    }

    /// If it is exact: its terms with their divisors, and a coefficient for each.
    pub(crate) fn dense(&self) -> Option<(Monomials, Vec<BigRational>)> {
        let Coefficients::Exact(coefficients) = &self.0.coefficients else { return None };
        let mut monomials = Monomials::new(self.dimension());
        let places: Vec<usize> = self.terms().map(|(term, _)| monomials.insert(term)).collect();
        let mut dense = vec![BigRational::zero(); monomials.len()];
        places.into_iter().zip(coefficients).for_each(|(place, x)| dense[place] = x.clone());
        Some((monomials, dense))
    }

    pub(crate) fn series(&self) -> Option<(&Series, &Monomials)> {
        match &self.0.coefficients {
            Coefficients::Double(_, series) => Some((series, &self.0.monomials)),
            Coefficients::Exact(_) => None,
        }
    }

    /// The coefficients as doubles. An exact one that a double cannot hold is an error.
    pub fn to_doubles(&self) -> Result<Vec<f64>> {
        let rounded = |(i, x): (usize, &BigRational)| match x.to_f64() {
            Some(double) if double.is_normal() => Ok(double),
            _ => fail!(
                Range,
                "coefficient {} is out of a double's range; read it as exact text or integers",
                i + 1
            ),
        };
        match &self.0.coefficients {
            Coefficients::Exact(values) => values.iter().enumerate().map(rounded).collect(),
            Coefficients::Double(values, _) => Ok(values.clone()),
        }
    }
}
