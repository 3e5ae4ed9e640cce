//! Terms and polynomials as text, in the dialect of each algebra system.

mod names;
mod print;
mod solved;

pub use names::{Dialect, Names};
