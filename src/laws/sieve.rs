//! Enumerates the supports of one degree, and drops those that a few points rule out.
//!
//! If K terms fit, then for any K points the matrix of their values is singular somewhere in the boxes. The
//! cofactors of all but one term are shared by many supports, so each costs one short product of intervals.

use super::support::rounding_error;
use super::table::{Table, draw_distinct};
use crate::algebra::Term;
use crate::numbers::Random;
use crate::runtime::{Buffer, Control, Result};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The sets of K points that a support must pass.
const PROBES: usize = 32;

#[derive(Clone, Copy, Default)]
struct Interval {
    middle: f64,
    radius: f64,
}

impl Interval {
    #[inline]
    fn plus_product(self, sign: f64, a: Self, b: Self) -> Self {
        Self {
            middle: self.middle + sign * a.middle * b.middle,
            radius: self.radius + (a.middle.abs() + a.radius) * b.radius + a.radius * b.middle.abs(),
        }
    }
}

/// The number of ways to choose `k` of `n`.
pub(super) fn binomial(n: f64, k: usize) -> f64 {
    (0..k).map(|i| (n - i as f64) / (i + 1) as f64).product()
}

/// How many terms have at most this degree.
pub(super) fn terms_up_to(degree: u32, variables: usize) -> f64 {
    binomial(variables as f64 + f64::from(degree), degree as usize)
}

pub(super) struct Sieve<const K: usize> {
    /// By rising degree.
    terms: Vec<Term>,
    /// Where the greatest degree starts.
    first: usize,
    /// The variables of each term, as bits.
    masks: Vec<u64>,
    /// For each probe and each term, its values over the K boxes.
    values: Buffer<[Interval; K]>,
}

impl<const K: usize> Sieve<K> {
    pub fn new(
        table: &Table,
        variables: &[usize],
        degree: u32,
        factor: f64,
        control: &Control,
    ) -> Result<Self> {
        let count = terms_up_to(degree, variables.len()).round() as usize;
        let mut values = control.buffer(count.saturating_mul(PROBES))?;
        let (mut terms, mut masks, mut first) = (vec![Term::default()], vec![0u64], 0);
        for _ in 0..degree {
            for lower in std::mem::replace(&mut first, terms.len())..terms.len() {
                let last = masks[lower].checked_ilog2().unwrap_or(0) as usize;
                for (place, &variable) in variables.iter().enumerate().skip(last) {
                    if terms[lower].exponent(variable) < table.most_powers[variable] {
                        terms.push(terms[lower].times(variable));
                        masks.push(masks[lower] | 1 << place);
                    }
                }
            }
        }
        let range = |term: &Term, point: usize| {
            let (mut low, mut high) = (1.0, 1.0);
            for (variable, exponent) in term.factors() {
                let cell = table.row(point)[variable];
                let (a, b) = (cell.value - factor * cell.reach, cell.value + factor * cell.reach);
                for _ in 0..exponent {
                    let ends = [low * a, low * b, high * a, high * b];
                    (low, high) =
                        ends.iter().fold((ends[0], ends[0]), |so_far, x| (x.min(so_far.0), x.max(so_far.1)));
                }
            }
            // This also covers the rounding in the determinant.
            let noise = 2.0 * rounding_error(degree) * f64::max(-low, high);
            Interval { middle: 0.5 * (high + low), radius: 0.5 * (high - low) + noise }
        };
        let mut random = Random::new();
        for _ in 0..PROBES {
            let points = draw_distinct::<K>(&mut random, &table.sample);
            values.extend(terms.iter().map(|term| points.map(|point| range(term, point))))?;
            control.poll()?;
        }
        Ok(Self { terms, first, masks, values })
    }

    pub fn terms(&self, support: &[u32; K]) -> Vec<Term> {
        support.iter().map(|&term| self.terms[term as usize].clone()).collect()
    }

    /// The supports that pass, have no common factor, and have two variables or more. `None` if there are more
    /// than `most`.
    pub fn survivors(&self, most: usize, control: &Control) -> Result<Option<Vec<[u32; K]>>> {
        let work = 10.0 * (binomial(self.terms.len() as f64, K) - binomial(self.first as f64, K));
        let found = AtomicUsize::new(0);
        let lists = control.map(work as usize, self.first..self.terms.len(), |greatest, control| {
            let mut walk = Walk {
                sieve: self,
                support: [greatest as u32; K],
                left: Vec::new(),
                found: &found,
                most,
                control,
            };
            let mut passed = control.buffer(0)?;
            walk.descend(1, &mut passed).map(|()| passed)
        })?;
        Ok((found.into_inner() <= most).then(|| lists.iter().flat_map(|list| list.iter().copied()).collect()))
    }

    /// The cofactors of a last column, beside these K − 1 columns.
    #[inline]
    fn cofactors(columns: &[[Interval; K]], chosen: &[u32; K]) -> [Interval; K] {
        let sign = |place: usize| if place.is_multiple_of(2) { 1.0 } else { -1.0 };
        let column = |j: usize| &columns[chosen[j] as usize];
        let pair = |a: usize, b: usize| {
            Interval::default().plus_product(1.0, column(0)[a], column(1)[b]).plus_product(
                -1.0,
                column(0)[b],
                column(1)[a],
            )
        };
        std::array::from_fn(|row| {
            let other = |i: usize| i + usize::from(i >= row);
            let minor = match K {
                2 => column(0)[other(0)],
                3 => pair(other(0), other(1)),
                _ => [(0, 1, 2), (1, 0, 2), (2, 0, 1)]
                    .into_iter()
                    .fold(Interval::default(), |sum, (i, a, b)| {
                        sum.plus_product(sign(i), column(2)[other(i)], pair(other(a), other(b)))
                    }),
            };
            Interval { middle: sign(row) * minor.middle, ..minor }
        })
    }
}

/// The supports with one greatest term.
struct Walk<'a, const K: usize> {
    sieve: &'a Sieve<K>,
    /// Descending.
    support: [u32; K],
    /// The last terms that no probe has ruled out yet.
    left: Vec<u32>,
    found: &'a AtomicUsize,
    most: usize,
    control: &'a Control,
}

impl<const K: usize> Walk<'_, K> {
    fn descend(&mut self, depth: usize, passed: &mut Buffer<[u32; K]>) -> Result<()> {
        if self.found.load(Relaxed) > self.most {
            return Ok(());
        }
        if depth == K - 1 {
            return self.finish(passed);
        }
        for term in 0..self.support[depth - 1] {
            self.support[depth] = term;
            self.descend(depth + 1, passed)?;
            if depth + 2 < K || term % 64 == 63 {
                self.control.poll()?;
            }
        }
        Ok(())
    }

    fn finish(&mut self, passed: &mut Buffer<[u32; K]>) -> Result<()> {
        let Sieve { masks, values, .. } = self.sieve;
        let chosen = self.support[..K - 1].iter().map(|&term| masks[term as usize]);
        let (common, used) = chosen.fold((u64::MAX, 0), |(all, any), mask| (all & mask, any | mask));
        self.left.clear();
        self.left.extend(0..self.support[K - 2]);
        keep(&mut self.left, |term| masks[term] & common == 0);
        for columns in values.chunks(masks.len()) {
            if self.left.is_empty() {
                return Ok(());
            }
            let cofactors = Sieve::cofactors(columns, &self.support);
            keep(&mut self.left, |term| {
                let products = cofactors.iter().zip(&columns[term]);
                let determinant =
                    products.fold(Interval::default(), |sum, (a, b)| sum.plus_product(1.0, *a, *b));
                // One that overflowed or underflowed rules nothing out.
                let is_regular = determinant.middle.abs() > determinant.radius + f64::MIN_POSITIVE;
                !is_regular
            });
        }
        keep(&mut self.left, |term| (masks[term] | used).count_ones() > 1);
        self.found.fetch_add(self.left.len(), Relaxed);
        passed.extend(self.left.iter().map(|&term| {
            self.support[K - 1] = term;
            self.support
        }))
    }
}

/// `retain` without a branch, which would be mispredicted.
#[inline]
fn keep(terms: &mut Vec<u32>, passes: impl Fn(usize) -> bool) {
    let (mut kept, list) = (0, terms.as_mut_slice());
    for i in 0..list.len() {
        let term = list[i];
        list[kept] = term;
        kept += usize::from(passes(term as usize));
    }
    terms.truncate(kept);
}
