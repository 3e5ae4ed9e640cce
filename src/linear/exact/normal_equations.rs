//! The normal equations MᵀM·α = Mᵀt modulo a prime.

use super::prime::{Field, Reducer};
use crate::algebra::{Monomials, Points, Term};
use crate::runtime::{Buffer, Control, Result};

/// A vector to fit by the terms of O.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    /// A term's values. The residual is ρ.
    Term(Term),
    /// 1 at this point and 0 at the others. The residual is that point's row of C.
    Point(usize),
}

/// One list of entries: for each term of O and then each target, its products with the terms that it is fitted
/// by, and last with itself.
pub(super) struct NormalEquations<'a> {
    points: &'a Points,
    pub monomials: Monomials,
    /// `(place of a term or index of a point, is it a point, how many terms fit it, start of its entries)`.
    rows: Vec<(usize, bool, usize, usize)>,
    size: usize,
    pub len: usize,
}

const CHUNK: usize = 256;

impl<'a> NormalEquations<'a> {
    /// Each target comes with the number of terms of `order_ideal` that fit it.
    pub fn new(points: &'a Points, order_ideal: &Monomials, targets: &[(Target, usize)]) -> Self {
        let size = targets.iter().map(|target| target.1).max().unwrap_or(1);
        let mut monomials = order_ideal.prefix(size);
        let targets = targets.iter().map(|(target, size)| match target {
            Target::Term(term) => (monomials.insert(term), false, *size),
            Target::Point(index) => (*index, true, *size),
        });
        let mut len = 0;
        let rows =
            (0..size).map(|place| (place, false, place)).chain(targets).map(|(index, is_point, size)| {
                len += size + 1;
                (index, is_point, size, len - size - 1)
            });
        let rows = rows.collect();
        Self { points, monomials, rows, size, len }
    }

    pub fn term_row<'b>(&self, entries: &'b [u64], place: usize) -> &'b [u64] {
        let (_, _, size, start) = self.rows[place];
        &entries[start..=start + size]
    }

    pub fn target_row<'b>(&self, entries: &'b [u64], target: usize) -> &'b [u64] {
        self.term_row(entries, self.size + target)
    }

    /// The place of a target that is a term.
    pub fn place(&self, target: usize) -> Option<usize> {
        let (index, is_point, ..) = self.rows[self.size + target];
        (!is_point).then_some(index)
    }

    /// The entries, or `None` if the prime divides a denominator of a variable that occurs.
    pub fn entries(&self, field: &Field, control: &Control) -> Result<Option<Buffer<u64>>> {
        let (count, dimension) = (self.points.count(), self.points.dimension());
        let (mut entries, mut reducer) = (control.zeros::<u64>(self.len)?, Reducer::new(*field));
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
            let column = |place: usize| &values[place * height..][..height];
            for (step, &(index, is_point, size, first)) in self.rows.iter().enumerate() {
                let row = &mut entries[first..=first + size];
                if !is_point {
                    for (entry, other) in row.iter_mut().zip((0..size).chain([index])) {
                        *entry = field.add(*entry, field.dot(column(index), column(other)));
                    }
                } else if (start..start + height).contains(&index) {
                    row.iter_mut()
                        .zip(0..size)
                        .for_each(|(entry, other)| *entry = column(other)[index - start]);
                    row[size] = field.element(1);
                }
                if step % 32 == 0 {
                    control.poll()?;
                }
            }
        }
        Ok(Some(entries))
    }
}
