//! Least squares in doubles and limbs, with rigorous error bounds.

mod basis;
pub(crate) mod bounds;
mod columns;
mod fit;
pub(crate) mod projector;
mod refine;
mod space;
mod table;

pub(crate) use basis::{Appended, Basis, Corner};
pub(crate) use bounds::{Bounds, TINY};
pub(crate) use columns::Columns;
pub(crate) use fit::{Fit, Joining, fit};
pub(crate) use refine::{Entries, Head, Pass, Refinement};
pub(crate) use space::Space;
pub(crate) use table::tabulate;

/// How many columns of `count` rows to work on together: enough for fast products, in bounded memory.
pub(crate) fn block_width(count: usize) -> usize {
    (6_000_000 / count).clamp(2, 48)
}
#[cfg(test)]
pub(crate) mod tests;
