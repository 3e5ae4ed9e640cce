//! The polynomial of a term, once O is known.

mod approximate;
mod rounding;
mod solver;

pub(crate) use rounding::weights;
pub(crate) use solver::{Request, Solver, listing};
