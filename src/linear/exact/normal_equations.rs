//! The normal equations MᵀM·α = Mᵀt modulo a prime.

use super::prime::{Field, Reducer};
use crate::algebra::{Monomials, Points, Term};
use crate::runtime::{Buffer, Control, Result};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A vector to fit by the terms of O.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    /// A term's values. The residual is ρ.
    Term(Term),
    /// 1 at this point and 0 at the others. The residual is that point's row of C.
    Point(usize),
}

/// An entry of the equations.
#[derive(Clone, Copy)]
enum Entry {
    /// The sum over the points of the product of the terms at two places.
    Moment(u32, u32),
    /// The term at a place, at one point.
    Value(u32, u32),
}

/// For each term of O and then each target, a row: its products with the terms that it is fitted by, and last with
/// itself. In few variables most products are the same term, and share an entry.
pub(super) struct NormalEquations<'a> {
    points: &'a Points,
    pub monomials: Monomials,
    entries: Buffer<Entry>,
    /// The rows one after another, as indices of entries.
    indices: Buffer<usize>,
    /// Each row's part of those, and its place if it is a term.
    rows: Vec<(Range<usize>, Option<usize>)>,
    size: usize,
}

const CHUNK: usize = 256;

/// A number for each term, such that equal products have equal sums, and no others do. `None` for many variables.
fn additive_keys(monomials: &Monomials) -> Option<Vec<u64>> {
    let mut radices = vec![1u64];
    for degree in monomials.degrees() {
        radices.push(radices[radices.len() - 1].checked_mul(2 * u64::from(degree) + 1)?);
    }
    let key = |term: &Term| term.factors().map(|(variable, a)| radices[variable] * u64::from(a)).sum();
    Some(monomials.terms().map(key).collect())
}

impl<'a> NormalEquations<'a> {
    /// Each target comes with the number of terms of `order_ideal` that fit it.
    pub fn new(
        points: &'a Points,
        order_ideal: &Monomials,
        targets: &[(Target, usize)],
        control: &Control,
    ) -> Result<Self> {
        let size = targets.iter().map(|target| target.1).max().unwrap_or(1);
        let mut monomials = order_ideal.prefix(size);
        let targets = targets.iter().map(|(target, size)| match target {
            Target::Term(term) => (Ok(monomials.insert(term)), *size),
            Target::Point(index) => (Err(*index), *size),
        });
        let heads: Vec<_> = (0..size).map(|place| (Ok(place), place)).chain(targets).collect();
        let (keys, mut known, mut room) =
            (additive_keys(&monomials), FxHashMap::default(), control.lease(0, 0)?);
        let (mut entries, mut rows) = (control.buffer(0)?, Vec::with_capacity(heads.len()));
        let mut indices = control.buffer(heads.iter().map(|head| head.1 + 1).sum())?;
        for (head, size) in heads {
            rows.push((indices.len()..indices.len() + size + 1, head.ok()));
            // A point's product with itself is 1, as the first term is.
            for other in (0..size).chain([head.unwrap_or(0)]) {
                let index = match (head, &keys) {
                    (Ok(place), Some(keys)) => {
                        *known.entry(keys[place] + keys[other]).or_insert(entries.len())
                    }
                    _ => entries.len(),
                };
                indices.push(index)?;
                if index == entries.len() {
                    room.grow(if keys.is_some() { 64 } else { 0 })?;
                    entries.push(match head {
                        Ok(place) => Entry::Moment(place as u32, other as u32),
                        Err(point) => Entry::Value(other as u32, point as u32),
                    })?;
                }
            }
            control.poll_at(rows.len() * 32 - 1)?;
        }
        Ok(Self { points, monomials, entries, indices, rows, size })
    }

    /// The number of different entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn term_row(&self, entries: &[u64], place: usize) -> Vec<u64> {
        self.indices[self.rows[place].0.clone()].iter().map(|&index| entries[index]).collect()
    }

    pub fn target_row(&self, entries: &[u64], target: usize) -> Vec<u64> {
        self.term_row(entries, self.size + target)
    }

    /// The place of a target that is a term.
    pub fn place(&self, target: usize) -> Option<usize> {
        self.rows[self.size + target].1
    }

    /// The entries, or `None` if the prime divides a denominator of a variable that occurs.
    pub fn entries(&self, field: &Field, control: &Control) -> Result<Option<Buffer<u64>>> {
        let (count, dimension) = (self.points.count(), self.points.dimension());
        let (mut entries, mut reducer) = (control.zeros::<u64>(self.len())?, Reducer::new(*field));
        let mut coordinates = control.zeros::<u64>(dimension * count.min(CHUNK))?;
        let mut values = control.zeros::<u64>(self.monomials.len() * count.min(CHUNK))?;
        for start in (0..count).step_by(CHUNK) {
            let height = CHUNK.min(count - start);
            for i in 0..height {
                let used = |axis: &(usize, _)| !self.monomials.by_variable()[axis.0].is_empty();
                for (variable, x) in self.points.point(start + i).iter().enumerate().filter(used) {
                    let Some(residue) = reducer.number(x) else { return Ok(None) };
                    coordinates[variable * height + i] = residue;
                }
            }
            values[..height].fill(field.element(1));
            for (place, variable, lower) in self.monomials.factorings(1) {
                let (known, column) = values.split_at_mut(place * height);
                for ((value, &a), &x) in column[..height]
                    .iter_mut()
                    .zip(&known[lower * height..])
                    .zip(&coordinates[variable * height..])
                {
                    *value = field.mul(a, x);
                }
            }
            let column = |place: u32| &values[place as usize * height..][..height];
            for (step, (sum, &entry)) in entries.iter_mut().zip(self.entries.iter()).enumerate() {
                let part = match entry {
                    Entry::Moment(a, b) => field.dot(column(a), column(b)),
                    Entry::Value(place, point) => {
                        *column(place).get((point as usize).wrapping_sub(start)).unwrap_or(&0)
                    }
                };
                *sum = field.add(*sum, part);
                control.poll_at(step)?;
            }
            control.poll()?;
        }
        Ok(Some(entries))
    }
}
