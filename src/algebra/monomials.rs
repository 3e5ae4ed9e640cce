//! A list of terms in which every term's divisors come before it.

use super::Term;
use crate::runtime::{Control, Result};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Index;

/// An order ideal in the order that it was built, often with a few candidate terms after it.
#[derive(Clone, Debug)]
pub(crate) struct Monomials {
    entries: Vec<Entry>,
    index: FxHashMap<Term, usize>,
    by_variable: Vec<Multiples>,
}

type Multiples = SmallVec<[(usize, u32); 6]>;

#[derive(Clone, Debug)]
struct Entry {
    term: Term,
    /// Where the term divided by each of its variables is.
    lower: SmallVec<[usize; 3]>,
    recipe: Recipe,
}

/// How a term's Chebyshev polynomial follows from earlier ones.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Recipe {
    One,
    Variable(usize),
    /// `2 · first · previous − before`, where `first` is T₁ of the same variable.
    Recurrence {
        first: usize,
        previous: usize,
        before: usize,
    },
    Product(usize, usize),
}

impl Monomials {
    /// The list {1}.
    pub fn new(dimension: usize) -> Self {
        let by_variable = vec![Multiples::new(); dimension];
        let mut list = Self {
            entries: Vec::with_capacity(14),
            index: FxHashMap::with_capacity_and_hasher(14, Default::default()),
            by_variable,
        };
        list.insert(&Term::default());
        list
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn terms(&self) -> impl DoubleEndedIterator<Item = &Term> + ExactSizeIterator {
        self.entries.iter().map(|entry| &entry.term)
    }

    pub fn position(&self, term: &Term) -> Option<usize> {
        self.index.get(term).copied()
    }

    /// The place of `term`. If it is new, it is appended after those of its divisors that are new too.
    pub fn insert(&mut self, term: &Term) -> usize {
        if let Some(place) = self.position(term) {
            return place;
        }
        let mut waiting = SmallVec::from_buf([term.clone()]);
        while let Some(term) = waiting.pop() {
            let lower: std::result::Result<SmallVec<_>, _> =
                term.predecessors().map(|t| self.position(&t).ok_or(t)).collect();
            match lower {
                Ok(lower) => self.append(term, lower),
                Err(missing) => waiting.extend([term, missing]),
            }
        }
        self.len() - 1
    }

    fn append(&mut self, term: Term, lower: SmallVec<[usize; 3]>) {
        let recipe = match (term.factors().next_back(), &lower[..]) {
            (None, _) => Recipe::One,
            (Some((variable, 1)), [_]) => Recipe::Variable(variable),
            (Some(_), &[previous]) => {
                let first = if let Recipe::Recurrence { first, .. } = self.recipe(previous) {
                    first
                } else {
                    previous
                };
                Recipe::Recurrence { first, previous, before: self.entries[previous].lower[0] }
            }
            (Some((variable, exponent)), _) => Recipe::Product(
                self.index[&term.with_exponent(variable, 0)],
                self.index[&Term::default().with_exponent(variable, exponent)],
            ),
        };
        let place = self.len();
        term.factors().for_each(|(variable, exponent)| self.by_variable[variable].push((place, exponent)));
        self.index.insert(term.clone(), place);
        self.entries.push(Entry { term, lower, recipe });
    }

    pub fn truncate(&mut self, len: usize) {
        for entry in self.entries.drain(len.min(self.entries.len())..) {
            self.index.remove(&entry.term);
            for (variable, _) in entry.term.factors() {
                self.by_variable[variable].pop();
            }
        }
    }

    /// The first `len` terms.
    pub fn prefix(&self, len: usize) -> Self {
        let mut list = self.clone();
        list.truncate(len);
        list
    }

    pub fn recipe(&self, place: usize) -> Recipe {
        self.entries[place].recipe
    }

    /// `(variable, exponent, place of the term divided by that variable)` for each variable of a term.
    pub fn steps_down(&self, place: usize) -> impl Iterator<Item = (usize, u32, usize)> {
        let entry = &self.entries[place];
        entry
            .term
            .factors()
            .zip(&entry.lower)
            .map(|((variable, exponent), &lower)| (variable, exponent, lower))
    }

    /// `(place, variable, lower)` for each term from `start` on but 1: it is the one at `lower` times that variable.
    pub fn factorings(&self, start: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        (start..self.len())
            .filter_map(|place| self.steps_down(place).next().map(|step| (place, step.0, step.2)))
    }

    /// Extends `values`, which start with that of 1, to the first `len` terms. `times` multiplies one by a variable.
    pub fn tabulate<T>(
        &self,
        values: &mut Vec<T>,
        len: usize,
        mut times: impl FnMut(&T, usize) -> Result<T>,
    ) -> Result<()> {
        for (_, variable, lower) in self.factorings(values.len()).take_while(|step| step.0 < len) {
            values.push(times(&values[lower], variable)?);
        }
        Ok(())
    }

    /// The place of a term divided by one of its variables.
    #[inline]
    pub fn down(&self, place: usize, variable: usize) -> usize {
        let entry = &self.entries[place];
        entry.lower
            [entry.term.factors().position(|factor| factor.0 == variable).expect("it divides the term")]
    }

    /// For each variable, `(place, exponent)` of the terms that it divides, ascending.
    pub fn by_variable(&self) -> &[Multiples] {
        &self.by_variable
    }

    /// Each variable's greatest exponent.
    pub fn degrees(&self) -> Vec<u32> {
        self.by_variable.iter().map(|terms| terms.iter().map(|entry| entry.1).max().unwrap_or(0)).collect()
    }

    /// The greatest total degree.
    pub fn degree(&self) -> u32 {
        self.terms().map(Term::degree).max().unwrap_or(0)
    }

    /// What a copy costs, for the memory limit.
    pub fn footprint(&self) -> usize {
        3 * self.terms().map(Term::footprint).sum::<usize>() + size_of_val(&self.by_variable[..])
    }

    /// A number that makes every term an integer at points whose coordinates have these denominators.
    pub fn clearing_factor<'a>(
        &self,
        denominators: impl Iterator<Item = &'a BigInt>,
        control: &Control,
    ) -> Result<BigInt> {
        let (mut product, mut room) = (BigInt::one(), control.lease(0, 0)?);
        for (denominator, degree) in denominators.zip(self.degrees()).filter(|pair| !pair.0.is_one()) {
            room.grow(denominator.bits() as usize / 2 * degree as usize)?;
            for _ in 0..degree {
                product *= denominator;
                if product.bits() > 10_000 {
                    control.poll()?;
                }
            }
        }
        Ok(product)
    }

    /// Every term's value at `point`, times a `factor` from [`Self::clearing_factor`].
    pub fn integer_values(
        &self,
        point: &[BigRational],
        factor: BigInt,
        control: &Control,
    ) -> Result<Vec<BigInt>> {
        let heavy = factor.bits() as usize * self.len() > 1 << 16;
        let _room = control.lease(self.len(), factor.bits() as usize / 4)?;
        let mut values = vec![factor];
        self.tabulate(&mut values, self.len(), |lower, variable| {
            if heavy {
                control.poll()?;
            }
            Ok(lower / point[variable].denom() * point[variable].numer())
        })?;
        Ok(values)
    }
}

impl Index<usize> for Monomials {
    type Output = Term;
    fn index(&self, place: usize) -> &Term {
        &self.entries[place].term
    }
}
