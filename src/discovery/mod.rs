//! Chooses NBM's input from the data: the points to keep, a tolerance and a greatest degree. The choosing is
//! seeded statistics in floating point. The result is then the exact one for that input.

mod known;
mod unknown;

mod ranking;
mod survey;
mod tolerance;

mod classify;
mod coverage;
mod feet;

mod search;

mod fit;

mod statistics;
mod units;

mod result;

pub use known::compute_without_outliers;
pub use result::{Conclusion, Discovery};
pub use unknown::discover;
