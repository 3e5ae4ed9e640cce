//! Floating-point arithmetic with rigorous error bounds. docs/method.md derives them, under the same names.

mod basis;
mod columns;
mod fit;
mod refine;
mod space;

pub(crate) use basis::Basis;
pub(crate) use columns::Columns;
pub(crate) use fit::{Joining, fit};
pub(crate) use refine::{Entries, Head, MOST_PASSES, Pass, Refinement};
pub(crate) use space::{Space, tabulate};

/// The relative error of one operation on doubles.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;
/// Above any error that underflow can cause, and below anything that a verdict relies on.
pub(crate) const TINY: f64 = 1e-290;

/// How many columns of `count` rows to work on together: enough for fast products, in bounded memory.
pub(crate) fn block_width(count: usize) -> usize {
    (6_000_000 / count).clamp(2, 48)
}
