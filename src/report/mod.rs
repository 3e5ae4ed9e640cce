//! A finding, and its account in words. The command and the bindings only render these.

mod finding;
mod shape;
mod wording;

pub use finding::{Conclusion, Discovery};
pub use shape::{Alternative, Shape, Standing};
