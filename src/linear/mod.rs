//! Matrices and least squares in doubles, limbs, balls and integers, with their error bounds.

pub(crate) mod balls;
pub(crate) mod dense;
pub(crate) mod exact;
pub(crate) mod floating;
