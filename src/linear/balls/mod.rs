//! Ball arithmetic at any precision and exponent, for a basis whose condition number leaves a double's range.
//!
//! It is slower than limbs, but its numbers are about |O| times shorter than the exact ones.

mod ball;
mod factor;

pub(crate) use ball::{Ball, upward};
pub(crate) use factor::Balls;
