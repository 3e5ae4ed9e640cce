//! Makes the greatest of some linear functions least. Two methods do, since they are asked for different things.
//!
//! A law has three unknowns at most, and needs the least level itself, thousands of times a second: `vertex`.
//! A witness has hundreds, and needs a short step to a level below 0, since a long one turns the gradients that chose
//! its corners: `smooth`. The optimal vertex is a long step, and loses most witnesses where points are few.

mod smooth;
mod vertex;

pub(crate) use smooth::below_zero;
pub(crate) use vertex::{Plane, lowest};
