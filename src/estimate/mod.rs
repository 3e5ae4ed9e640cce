//! Estimates the shape that most of some points lie on. It is seeded statistics in doubles, and proves nothing.
//!
//! `survey` draws a sample. For each family of polynomials, `propose` takes sets of points from `cores`, and `refine`
//! grows each into a candidate by `taubin`'s fit. `score` says how much shorter a candidate makes the points' description
//! than the `background` does, and `select` takes the best. Then `polish` fits that by orthogonal distance, and `pattern`,
//! `aside`, `forms` and `coverage` look for reasons to doubt it.

mod survey;

mod aside;
mod attempt;
mod coverage;
mod steady;

mod forms;
mod select;

mod propose;

mod score;

mod polish;
mod sheets;

mod cores;
mod refine;

mod background;
mod blobs;
mod crowding;
mod doubt;
mod mixture;
mod pattern;
mod residuals;
mod taubin;

pub(crate) use aside::continues_the_shape;
pub(crate) use attempt::Known;
pub(crate) use doubt::Doubt;
pub(crate) use forms::Form;
pub(crate) use select::Reach;
pub(crate) use survey::{Estimate, estimate};
