//! Polynomials that almost vanish on measured points.
//!
//! This is the Numerical Buchberger-Möller algorithm of C. Fassino, *Almost Vanishing Polynomials for Sets of
//! Limited Precision Points*. It decides in doubles under rigorous error bounds, and goes to more precision where
//! those do not suffice, so the answer is always the one that exact arithmetic gives.
//!
//! ```
//! use nbm::{Dialect, Names, Options, Points};
//!
//! let points = Points::from_strings(&["1", "1", "3", "2", "5.1", "3"], &["0.15", "0"])?;
//! let outcome = nbm::compute(&points, &Options::default())?;
//! let names = Names::standard(2, Dialect::Text);
//! assert_eq!(outcome.polynomials()[0].to_text(&names), "x - 41/20*y + 16/15");
//! # Ok::<(), nbm::Error>(())
//! ```

// Each module uses only those below it.
mod ffi;

mod discovery;
mod laws;

mod report;

mod estimate;

mod model;

mod rules;

mod analysis;
mod thinning;

mod certify;

mod nbm;

mod coefficients;

mod decide;

mod linear;

mod printing;

mod algebra;

mod numbers;

mod runtime;

pub use algebra::{Coefficient, Order, Points, Polynomial, Term, Tolerance};
pub use analysis::{JointWitness, Measures, PolynomialMeasures, Stability};
pub use decide::Precision;
pub use discovery::{compute_without_outliers, discover};
pub use laws::{Laws, laws, rank_laws};
pub use nbm::{CoefficientKind, Options, Outcome, Rule, Verdict};
pub use numbers::Number;
pub use printing::{Dialect, Names};
pub use report::{Alternative, Conclusion, Discovery, Shape, Standing};
pub use rules::compute;
pub use runtime::{Error, ErrorKind, Phase, Progress, Result};
pub use thinning::{Thinned, Thinning};
