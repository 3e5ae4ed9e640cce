//! Exact arithmetic: the normal equations modulo many primes, and what their solutions decide.

mod denominators;
mod ldl;
mod level;
mod mixed_radix;
mod normal_equations;
mod prime;
mod probe;
mod solve;
mod verdict;

pub(crate) use level::Exact;
pub(crate) use normal_equations::Target;
pub(crate) use probe::Probe;
pub(crate) use solve::{Solution, solve};
