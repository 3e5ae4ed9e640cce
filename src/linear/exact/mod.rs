//! Exact arithmetic: the normal equations modulo many primes.

mod denominators;
mod ldl;
mod mixed_radix;
mod normal_equations;
mod prime;
mod probe;
mod solve;

pub(crate) use denominators::Denominators;
pub(crate) use normal_equations::Target;
pub(crate) use probe::Probe;
pub(crate) use solve::{Solution, solve};
