//! What witnesses, laws and discovery share: the proof of a zero in a box, and the meaning of "simple".

mod length;
mod near;
mod prover;
#[cfg(test)]
mod tests;
mod zero;

pub(crate) use prover::{Prover, Tail};
pub(crate) use zero::{REACH, has_zero, moved};
#[allow(unused_imports, reason = "for discovery")]
pub(crate) use {length::length, near::simple_near, prover::has_zeros};
