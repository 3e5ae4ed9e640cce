//! Allocations that count against the limit, and fail with an error instead of aborting.

use super::budget::{Lease, SPARE_COUNT, SPARE_LEN, refused};
use super::system::prefer_huge_pages;
use super::{Control, Result, lock};
use std::ops::{Deref, DerefMut};

impl Control {
    /// Accounts for `count` items of `size` bytes that are allocated elsewhere, such as big integers.
    pub fn lease(&self, count: usize, size: usize) -> Result<Lease> {
        let mut lease = Lease { budget: self.shared.budget.clone(), bytes: 0 };
        lease.grow(count.saturating_mul(size))?;
        Ok(lease)
    }

    pub fn zeros<T: bytemuck::Zeroable>(&self, len: usize) -> Result<Buffer<T>> {
        let lease = self.lease(len, size_of::<T>())?;
        let mut items = bytemuck::allocation::try_zeroed_vec(len).map_err(|()| refused(lease.bytes))?;
        prefer_huge_pages(&mut items);
        Ok(Buffer { items, lease })
    }

    /// `len` doubles with any values. [`Buffer::recycle`] makes them available again.
    pub fn scratch(&self, len: usize) -> Result<Buffer<f64>> {
        if len >= SPARE_LEN {
            let mut spare = lock(&self.shared.budget.spare);
            let fitting = (0..spare.len()).filter(|&i| spare[i].len() >= len).min_by_key(|&i| spare[i].len());
            match fitting.map(|i| spare.swap_remove(i)) {
                Some(mut items) => {
                    drop(spare);
                    if items.len() - len >= 16 * SPARE_LEN {
                        items.truncate(len);
                        items.shrink_to_fit();
                    }
                    return Ok(Buffer { lease: self.lease(items.capacity(), 8)?, items });
                }
                None => drop(spare.pop()),
            }
        }
        self.zeros(len)
    }

    /// An empty buffer with room for `capacity` items.
    pub fn buffer<T>(&self, capacity: usize) -> Result<Buffer<T>> {
        Ok(Buffer { lease: self.lease(capacity, size_of::<T>())?, items: try_vec(capacity)? })
    }

    pub fn collect<T>(&self, items: impl ExactSizeIterator<Item = T>) -> Result<Buffer<T>> {
        let mut buffer = self.buffer(items.len())?;
        buffer.items.extend(items);
        Ok(buffer)
    }
}

/// A vector whose capacity counts against the limit.
pub(crate) struct Buffer<T> {
    items: Vec<T>,
    lease: Lease,
}

impl<T> Buffer<T> {
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        let spare = self.items.capacity() - self.items.len();
        if more > spare {
            let more = more.max(self.items.len() / 8).max(32);
            self.lease.grow((more - spare).saturating_mul(size_of::<T>()))?;
            self.items.try_reserve_exact(more).map_err(|_| refused(self.lease.bytes))?;
            prefer_huge_pages(&mut self.items);
        }
        Ok(())
    }

    pub fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    pub fn extend(&mut self, items: impl ExactSizeIterator<Item = T>) -> Result<()> {
        self.reserve(items.len())?;
        self.items.extend(items);
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    /// Hands the items to the caller, out of the call's account.
    pub fn into_vec(self) -> Vec<T> {
        self.items
    }
}

impl Buffer<f64> {
    /// Appends zeros. The threads share the page faults, which are most of the cost.
    pub fn extend_with_zeros(&mut self, more: usize, control: &Control) -> Result<()> {
        self.reserve(more)?;
        if more >= SPARE_LEN {
            control.for_each(
                16 * more,
                self.items.spare_capacity_mut()[..more].chunks_mut(1 << 18),
                |part, _| {
                    part.iter_mut().step_by(512).for_each(|slot| _ = std::hint::black_box(slot.write(0.0)));
                    Ok(())
                },
            )?;
        }
        self.items.resize(self.items.len() + more, 0.0);
        Ok(())
    }

    /// Empties the buffer, and keeps its memory for [`Control::scratch`] until the call ends.
    pub fn recycle(&mut self) {
        if self.items.len() >= SPARE_LEN {
            let mut spare = lock(&self.lease.budget.spare);
            if spare.len() < SPARE_COUNT {
                spare.push(std::mem::take(&mut self.items));
            }
        }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

/// An empty vector with room for `capacity` items, or an error if the system refuses.
pub(crate) fn try_vec<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| refused(capacity.saturating_mul(size_of::<T>())))?;
    prefer_huge_pages(&mut items);
    Ok(items)
}
