//! What the paper leaves open: whether admissible points really lie on a polynomial like g, and whether O is
//! really stable. Searches are numerical; whatever is called proved is checked exactly or under rigorous bounds.

mod instability;
mod joint;
mod margin;
mod measures;
mod prover;
mod simplest;
mod stability;
mod witness;

pub use joint::JointWitness;
pub use measures::{Measures, PolynomialMeasures};
pub use stability::Stability;
pub(crate) use witness::{Guide, WitnessFinder};

use crate::algebra::Points;
use crate::numbers::{Wide, power_of_two};
use num_rational::BigRational;

/// Admissible points are strictly inside their boxes, so moves go this fraction of the tolerance at most.
const REACH: f64 = 1.0 - power_of_two(-20);

/// A point moved by `fraction(variable)` of the reach on each axis, exactly.
fn moved(points: &Points, index: usize, fraction: impl Fn(usize) -> f64) -> Vec<BigRational> {
    let axes = points.point(index).iter().enumerate();
    let step = |variable: usize| {
        points.tolerance_at(index, variable).to_rational()
            * Wide::from(REACH * fraction(variable)).to_rational()
    };
    axes.map(|(variable, x)| x.to_rational() + step(variable)).collect()
}
