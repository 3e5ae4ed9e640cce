//! From an estimated shape to a finding: its equations, their proofs, and NBM's exact result for a chosen input.

mod known;
mod unknown;

mod ranking;
mod tolerance;

mod boxes;
mod found;

mod equations;
mod supports;

pub use known::compute_without_outliers;
pub use unknown::discover;
