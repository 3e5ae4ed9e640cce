//! The paper's test: one question (`question.rs`), a file for each level that may answer it, and one policy that picks
//! the next level (`policy.rs`). `ladder.rs` joins them. docs/method.md follows a term through.

mod balls;
mod batch;
mod doubles;
mod exact;
mod floats;
mod ladder;
mod limbs;
mod policy;
mod question;
mod residual;
#[cfg(test)]
mod tests;
mod zeros;

pub(crate) use floats::Floats;
pub(crate) use ladder::Ladder;
pub use policy::Precision;
pub(crate) use policy::{Doubt, Level, climb};
pub(crate) use question::{Goal, Question, beside_one};
