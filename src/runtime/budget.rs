//! The memory limit of a call.

use super::{Error, ErrorKind, Result, fail, lock};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

/// Small allocations abort when they fail. So each time that the call has grown by a quarter of this,
/// we check that the system could still give this much.
const HEADROOM: usize = 4 << 20;

pub(super) struct Budget {
    limit: usize,
    used: AtomicUsize,
    /// The use at which the headroom was last checked.
    checked: AtomicUsize,
    /// Large buffers that are done with. Getting fresh pages from the system costs as much as filling them twice.
    pub spare: Mutex<Vec<Vec<f64>>>,
}

/// The least number of doubles that is worth keeping, and the most buffers to keep.
pub(super) const SPARE_LEN: usize = 1 << 16;
pub(super) const SPARE_COUNT: usize = 4;

impl Budget {
    pub fn new(limit: Option<usize>) -> Self {
        Self {
            limit: limit.unwrap_or(usize::MAX),
            used: AtomicUsize::new(0),
            checked: AtomicUsize::new(0),
            spare: Mutex::default(),
        }
    }

    pub fn used(&self) -> usize {
        self.used.load(Relaxed)
    }
}

/// Bytes counted against the limit until this is dropped.
pub(crate) struct Lease {
    pub(super) budget: Arc<Budget>,
    pub(super) bytes: usize,
}

impl Lease {
    /// Counts `bytes` more, which are about to be allocated, and checks that the system has them.
    pub fn grow(&mut self, bytes: usize) -> Result<()> {
        let budget = &self.budget;
        if bytes > isize::MAX as usize / 2 {
            return Err(refused(bytes));
        }
        let used = budget.used.fetch_add(bytes, Relaxed).saturating_add(bytes);
        self.bytes += bytes;
        if bytes >= SPARE_LEN {
            let mut spare = lock(&budget.spare);
            while used.saturating_add(spare.iter().map(|items| 8 * items.capacity()).sum()) > budget.limit
                && spare.pop().is_some()
            {}
        }
        if used > budget.limit {
            fail!(
                Memory,
                "the job needs at least {}, and the memory limit is {}; raise the limit, or set a greatest degree",
                size(used),
                size(budget.limit)
            );
        }
        if used > budget.checked.load(Relaxed) + HEADROOM / 4 {
            let mut probe = Vec::<u8>::new();
            probe.try_reserve_exact(bytes + HEADROOM).map_err(|_| refused(bytes + HEADROOM))?;
            std::hint::black_box(probe);
            budget.checked.store(used, Relaxed);
        }
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let budget = &self.budget;
        budget.used.fetch_sub(self.bytes, Relaxed);
    }
}

pub(super) fn refused(bytes: usize) -> Error {
    Error::new(ErrorKind::Memory, format!("out of memory: the system refused {}", size(bytes)))
}

fn size(bytes: usize) -> String {
    match bytes {
        0..10_000 => format!("{bytes} bytes"),
        10_000..10_000_000 => format!("{} kB", bytes / 1000),
        _ => format!("{} MB", bytes / 1_000_000),
    }
}
