//! What every computation runs under: errors, a memory budget, threads and cancellation.

mod budget;
mod control;
mod error;
mod memory;
mod system;
mod threads;

pub(crate) use budget::Lease;
pub(crate) use control::{Control, Resources};
pub use control::{Phase, Progress};
pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{excerpt, fail};
pub(crate) use memory::{Buffer, try_vec};
use std::sync::{Mutex, MutexGuard, PoisonError};

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What is in `slot`, made first if need be.
pub(crate) fn made<T>(slot: &mut Option<T>, make: impl FnOnce() -> Result<T>) -> Result<&mut T> {
    match slot {
        Some(known) => Ok(known),
        None => Ok(slot.insert(make()?)),
    }
}
