//! What witnesses, laws and discovery share: the proof of a zero in a box, minimax, and the meaning of "simple".

mod length;
mod minimax;
mod near;
mod prover;
mod rounding;
#[cfg(test)]
mod tests;
mod zero;

pub(crate) use length::length;
pub(crate) use minimax::{Plane, below_zero, lowest};
pub(crate) use near::{MOST_DENOMINATOR, neighbours, simple_near};
pub(crate) use prover::{Prover, Tail, has_zeros};
pub(crate) use rounding::Estimated;
pub(crate) use zero::{REACH, has_zero, moved};
