//! Numbers, points, terms, orders and polynomials.

mod big_float;
pub(crate) mod euclid;
mod expansion;
mod float;
mod fractions;
mod frame;
mod monomials;
mod names;
mod number;
mod order;
mod parse;
mod points;
mod polynomial;
mod print;
mod series;
mod term;
mod wide;

pub(crate) use big_float::BigFloat;
pub(crate) use expansion::{Expansion, roundings};
pub(crate) use float::Float;
pub(crate) use fractions::Fractions;
pub(crate) use frame::{Frame, Normalized};
pub(crate) use monomials::{Monomials, Recipe};
pub use names::{Dialect, Names};
pub use number::Number;
pub(crate) use number::{Repr, power_of_ten, round_to_place};
pub use order::Order;
pub use points::Points;
pub(crate) use points::{DistinctPoints, check_shape};
pub(crate) use polynomial::Coefficients;
pub use polynomial::{Coefficient, Polynomial};
pub(crate) use series::{Series, SeriesCoefficients};
pub use term::Term;
pub(crate) use wide::{Wide, power_of_two};
