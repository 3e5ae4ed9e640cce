//! The Numerical Buchberger-Möller algorithm: its loop, its options and its result.

mod corners;
mod options;
mod outcome;
mod rule;
mod run;

pub use options::{CoefficientKind, Options};
pub use outcome::{Outcome, Verdict};
pub use rule::Rule;
pub(crate) use rule::{Judge, PapersTest, Trial};
pub(crate) use run::run;
