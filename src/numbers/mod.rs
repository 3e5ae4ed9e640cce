//! Exact numbers, floats of any size, and parsing.

mod big_float;
mod estimate;
pub(crate) mod euclid;
mod float;
mod number;
mod pair;
mod parse;
mod random;
mod wide;

pub(crate) use big_float::BigFloat;
pub(crate) use estimate::{Estimate, UNIT, up};
pub(crate) use float::Float;
pub use number::Number;
pub(crate) use number::{Repr, decimal, power_of_ten, round_to_place};
pub(crate) use pair::Pair;
pub(crate) use random::Random;
pub(crate) use wide::{Wide, power_of_two};
