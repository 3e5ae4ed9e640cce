//! The polynomial of a term, once O is known.

mod approximate;
mod job;
mod request;
mod rounding;
mod solver;

pub(crate) use request::{Request, listing};
pub(crate) use rounding::weights;
pub(crate) use solver::Solver;
