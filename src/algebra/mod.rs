//! Points, terms, orders and polynomials.

mod evaluation;
mod expansion;
mod fractions;
mod frame;
mod monomials;
mod order;
mod points;
mod polynomial;
mod series;
mod sparse;
mod stored;
mod term;
mod tolerance;

pub(crate) use expansion::{Expansion, roundings};
pub(crate) use fractions::Fractions;
pub(crate) use frame::{Frame, Normalized};
pub(crate) use monomials::{Monomials, Recipe};
pub use order::Order;
pub use points::Points;
pub(crate) use points::{DistinctPoints, check_shape};
pub(crate) use polynomial::Coefficients;
pub use polynomial::{Coefficient, Polynomial};
pub(crate) use series::{Series, SeriesCoefficients};
pub(crate) use sparse::Sparse;
pub use term::Term;
pub use tolerance::Tolerance;
