//! Power products.

use smallvec::SmallVec;

/// A power product such as x²y. Only the variables that occur are stored.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Term {
    /// `(variable, exponent)`, by ascending variable, with no zero exponent.
    factors: SmallVec<[(u32, u32); 3]>,
}

impl Term {
    /// The total degree.
    pub fn degree(&self) -> u32 {
        self.factors.iter().map(|factor| factor.1).sum()
    }

    /// The exponent of one variable, counted from 0.
    pub fn exponent(&self, variable: usize) -> u32 {
        self.factors().find(|factor| factor.0 == variable).map_or(0, |factor| factor.1)
    }

    /// The exponents of the first `dimension` variables.
    pub fn exponents(&self, dimension: usize) -> Vec<u32> {
        let mut exponents = vec![0; dimension];
        self.write_exponents(&mut exponents);
        exponents
    }

    pub(crate) fn write_exponents(&self, exponents: &mut [u32]) {
        exponents.fill(0);
        for (variable, exponent) in self.factors() {
            if let Some(slot) = exponents.get_mut(variable) {
                *slot = exponent;
            }
        }
    }

    /// `(variable, exponent)` for each variable that occurs, ascending.
    pub(crate) fn factors(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, u32)> + ExactSizeIterator + Clone {
        self.factors.iter().map(|&(variable, exponent)| (variable as usize, exponent))
    }

    pub(crate) fn with_exponent(&self, variable: usize, exponent: u32) -> Self {
        let (mut factors, factor) = (SmallVec::from_slice(&self.factors), (variable as u32, exponent));
        match factors.binary_search_by_key(&factor.0, |factor: &(u32, u32)| factor.0) {
            Ok(place) if exponent == 0 => _ = factors.remove(place),
            Ok(place) => factors[place] = factor,
            Err(place) if exponent > 0 => factors.insert(place, factor),
            Err(_) => {}
        }
        Self { factors }
    }

    pub(crate) fn times(&self, variable: usize) -> Self {
        self.with_exponent(variable, self.exponent(variable) + 1)
    }

    pub(crate) fn product(&self, other: &Self) -> Self {
        let raise = |term: Self, (variable, a)| term.with_exponent(variable, term.exponent(variable) + a);
        other.factors().fold(self.clone(), raise)
    }

    /// The term divided by each of its variables, in the order of [`Self::factors`].
    pub(crate) fn predecessors(&self) -> impl Iterator<Item = Self> {
        self.factors().map(|(variable, exponent)| self.with_exponent(variable, exponent - 1))
    }

    /// What a term costs in a collection, for the memory limit.
    pub(crate) fn footprint(&self) -> usize {
        96 + 8 * self.factors.len()
    }
}
