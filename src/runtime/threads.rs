//! Parallel loops. Threads live for one loop, so none outlives a call or is missed after `fork`.

use super::system::{alongside, has_address_space};
use super::{Control, ErrorKind, Resources, Result, lock};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::Ordering;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

/// The multiplications that repay the start of one thread.
const WORK_PER_THREAD: usize = 3_000_000;
/// A thread's stack, and what glibc maps to give it a heap. A thread that gets no heap takes a whole page for each
/// small allocation, which no account foresees, and the first to fail aborts.
const ADDRESS_SPACE_PER_THREAD: usize = 132 << 20;

impl Control {
    /// Runs `task` on every item. `work` estimates the whole loop, in multiplications.
    pub fn for_each<I: Send>(
        &self,
        work: usize,
        items: impl ExactSizeIterator<Item = I> + Send,
        task: impl Fn(I, &Control) -> Result<()> + Sync,
    ) -> Result<()> {
        if work < 2 * WORK_PER_THREAD {
            return { items }.try_for_each(|item| task(item, self).and_then(|()| self.poll()));
        }
        self.fold(work, items, |_| Ok(()), |(), item, control| task(item, control)).map(drop)
    }

    /// The results of `task`, in the order of the items.
    pub fn map<I: Send, T: Send>(
        &self,
        work: usize,
        items: impl ExactSizeIterator<Item = I> + Send,
        task: impl Fn(I, &Control) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        if work < 2 * WORK_PER_THREAD {
            return items.map(|item| self.poll().and_then(|()| task(item, self))).collect();
        }
        let mut results = self.collect((0..items.len()).map(|_| None))?;
        self.for_each(work, items.zip(results.iter_mut()), |(item, slot), control| {
            *slot = Some(task(item, control)?);
            Ok(())
        })?;
        Ok(results.into_vec().into_iter().map(|slot| slot.expect("every task ran")).collect())
    }

    /// Gives each thread a state from `start`, runs `task` on every item, and returns the states.
    /// Which thread takes which item varies, so a result must not depend on it.
    pub fn fold<I: Send, S: Send>(
        &self,
        work: usize,
        items: impl ExactSizeIterator<Item = I> + Send,
        start: impl Fn(&Control) -> Result<S> + Sync,
        task: impl Fn(&mut S, I, &Control) -> Result<()> + Sync,
    ) -> Result<Vec<S>> {
        let threads = self.threads_for((work / WORK_PER_THREAD).min(items.len()));
        let queue = Mutex::new(items);
        let drain = |control: &Control| {
            let mut state = start(control)?;
            loop {
                let Some(item) = lock(&queue).next() else { return Ok(state) };
                task(&mut state, item, control)?;
                control.poll()?;
            }
        };
        if threads <= 1 {
            return Ok(vec![drain(self)?]);
        }
        // A task's own loops stay on its thread.
        let allowed = self.threads.replace(1);
        let results = self.on_threads(threads - 1, drain);
        self.threads.set(allowed);

        // One thread's failure stops the others, which then say that they were cancelled.
        let mut errors = results.iter().filter_map(|result| result.as_ref().err());
        match errors.find(|error| error.kind() != ErrorKind::Cancelled) {
            Some(error) => Err(error.clone()),
            None => results.into_iter().collect(),
        }
    }

    fn threads_for(&self, useful: usize) -> usize {
        if useful <= 1 {
            return 1;
        }
        if self.threads.get() == 0 {
            self.threads.set(thread::available_parallelism().map_or(1, usize::from));
        }
        // What has been leased may not be allocated yet.
        let (mut helpers, leased) = (useful.min(self.threads.get()) - 1, self.shared.budget.used());
        while helpers > 0
            && !has_address_space(helpers.saturating_mul(ADDRESS_SPACE_PER_THREAD).saturating_add(leased))
        {
            helpers /= 2;
        }
        helpers + 1
    }

    /// Runs `job` here and on up to `helpers` new threads: as many as the system will start.
    fn on_threads<S: Send>(
        &self,
        helpers: usize,
        job: impl Fn(&Control) -> Result<S> + Sync,
    ) -> Vec<Result<S>> {
        let shared = &self.shared;
        let run =
            |control: &Control| job(control).inspect_err(|_| shared.stopped.store(true, Ordering::Relaxed));
        let (finished, changed) = (Mutex::new(Vec::with_capacity(helpers)), Condvar::new());
        let helper = || {
            let resources = Resources { threads: 1, ..Resources::default() };
            let result = catch_unwind(AssertUnwindSafe(|| run(&Control::sharing(resources, shared.clone()))));
            lock(&finished).push(result);
            changed.notify_one();
        };
        let mut results = alongside(helpers, &helper, |started| {
            let own = run(self);
            let busy = || {
                let waited =
                    changed.wait_timeout_while(lock(&finished), Duration::from_millis(5), |results| {
                        results.len() < started
                    });
                waited.unwrap_or_else(PoisonError::into_inner).0.len() < started
            };
            // Only this thread may run the callback, so it keeps polling while it waits.
            while busy() && self.poll().is_ok() {}
            vec![own]
        });
        results.extend(
            lock(&finished).drain(..).map(|result| result.unwrap_or_else(|panic| resume_unwind(panic))),
        );
        results.extend(self.poll().err().map(Err));
        results
    }
}
