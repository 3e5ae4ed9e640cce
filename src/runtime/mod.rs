//! What every computation runs under: errors, a memory budget, threads and cancellation.

mod control;
mod error;
mod memory;
mod system;
mod threads;

pub(crate) use control::{Control, Resources};
pub use control::{Phase, Progress};
pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{excerpt, fail};
pub(crate) use memory::{Buffer, Lease, try_vec};
