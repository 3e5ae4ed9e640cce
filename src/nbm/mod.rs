//! The Numerical Buchberger-Möller algorithm: its loop, its options and its result.

mod corners;
mod options;
mod outcome;
mod run;

pub use options::{CoefficientKind, Options};
pub use outcome::{Outcome, Verdict};
pub use run::compute;
