//! What the paper leaves open: whether admissible points really lie on a polynomial like g, and whether O is
//! really stable. Searches are numerical; whatever is called proved is checked exactly or under rigorous bounds.

mod instability;
mod joint;
mod margin;
mod measures;
mod simplest;
mod stability;
mod witness;

pub use joint::JointWitness;
pub(crate) use measures::MANY_POINTS;
pub use measures::{Measures, PolynomialMeasures};
pub use stability::Stability;
pub(crate) use witness::WitnessFinder;
