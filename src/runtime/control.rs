//! Progress reports and cancellation for one call.

use super::budget::Budget;
use super::{Result, fail};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Between reports, the callback is polled this often.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// The part of the work that a [`Progress`] report is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Trying terms. `done` counts the terms of O, and `total` is the most there can be.
    Terms,
    /// Solving for coefficients, counted in polynomials.
    Coefficients,
    /// Looking for witnesses or simplest forms, counted in polynomials.
    Witness,
    /// Looking for a joint witness, counted in steps.
    JointWitness,
    /// Deciding stability, counted in steps.
    Stability,
    /// Computing measures, counted in terms and then in polynomials.
    Measures,
    /// Thinning, counted in points.
    Thinning,
    /// Searching for relations and outliers, counted in degrees.
    Discovery,
    /// Looking for laws, counted in steps.
    Laws,
}

/// How far a call has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What is being done.
    pub phase: Phase,
    /// How much of it is done.
    pub done: usize,
    /// An upper bound on `done`.
    pub total: usize,
}

type Callback = dyn Fn(Progress) -> bool + Send + Sync;

/// What a caller grants to each call.
#[derive(Clone, Default)]
pub(crate) struct Resources {
    /// 0 means one per core.
    pub threads: usize,
    pub memory_limit: Option<usize>,
    pub progress: Option<Arc<Callback>>,
}

/// The state of one call on one thread.
pub(crate) struct Control {
    pub(super) resources: Resources,
    pub(super) shared: Arc<Shared>,
    pub(super) threads: Cell<usize>,
    only: Option<Phase>,
    progress: Cell<Progress>,
    reported: Cell<Option<Instant>>,
}

pub(super) struct Shared {
    pub budget: Arc<Budget>,
    pub stopped: AtomicBool,
}

impl Control {
    pub fn new(resources: &Resources) -> Self {
        let budget = Arc::new(Budget::new(resources.memory_limit));
        Self::sharing(resources.clone(), Arc::new(Shared { budget, stopped: AtomicBool::new(false) }))
    }

    /// For work that has no options to take limits from.
    pub fn unlimited() -> Self {
        Self::new(&Resources { threads: 1, ..Resources::default() })
    }

    pub(super) fn sharing(resources: Resources, shared: Arc<Shared>) -> Self {
        Self {
            threads: Cell::new(resources.threads),
            resources,
            shared,
            progress: Cell::new(Progress { phase: Phase::Terms, done: 0, total: 0 }),
            only: None,
            reported: Cell::new(None),
        }
    }

    /// Reports from other phases only poll from now on: they are parts of this one.
    pub fn within(self, phase: Phase) -> Self {
        self.progress.set(Progress { phase, done: 0, total: 0 });
        Self { only: Some(phase), ..self }
    }

    /// Tells the callback of a step forward.
    pub fn report(&self, phase: Phase, done: usize, total: usize) -> Result<()> {
        if self.only.is_none_or(|only| only == phase) {
            self.progress.set(Progress { phase, done, total });
            self.reported.set(None);
        }
        self.poll()
    }

    /// Lets the caller cancel. Every loop that can run for milliseconds calls this.
    pub fn poll(&self) -> Result<()> {
        let stopped = &self.shared.stopped;
        if let Some(callback) = &self.resources.progress
            && !stopped.load(Ordering::Relaxed)
            && self.reported.get().is_none_or(|time| time.elapsed() >= POLL_INTERVAL)
        {
            if !callback(self.progress.get()) {
                stopped.store(true, Ordering::Relaxed);
            }
            self.reported.set(Some(Instant::now()));
        }
        if stopped.load(Ordering::Relaxed) {
            fail!(Cancelled, "cancelled by the progress callback");
        }
        Ok(())
    }

    /// [`Self::poll`] for loops whose steps are too short to read the clock in each.
    pub fn poll_at(&self, step: usize) -> Result<()> {
        if step % 1024 == 1023 { self.poll() } else { Ok(()) }
    }
}
