//! What witnesses, laws and discovery share: the proof of a zero in a box, minimax, and the meaning of "simple".

mod length;
mod minimax;
mod near;
mod prover;
#[cfg(test)]
mod tests;
mod zero;

pub(crate) use length::length;
pub(crate) use minimax::{Plane, below_zero, lowest};
pub(crate) use near::{MOST_DENOMINATOR, neighbours, simple_near};
#[allow(unused_imports, reason = "for discovery")]
pub(crate) use prover::has_zeros;
pub(crate) use prover::{Prover, Tail};
pub(crate) use zero::{REACH, has_zero, moved};
