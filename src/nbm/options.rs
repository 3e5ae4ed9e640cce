//! What to compute, and what a call may use.

use super::Rule;
use crate::algebra::{Order, Points};
use crate::runtime::{Progress, Resources};
use std::sync::Arc;

/// The kind of coefficient to give. It never changes O.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CoefficientKind {
    /// Exact for exact points, and doubles for doubles.
    #[default]
    LikeInput,
    /// Rationals in lowest terms. They can have thousands of digits.
    Exact,
    /// Within 1e-9 of the exact ones, relative to the largest, each weighted by its term's size at the points.
    Double,
}

/// Options of a call. The default is DegLex, no limits, and coefficients like the input.
///
/// Calls on an [`Outcome`](crate::Outcome) use only the threads, the memory limit and the progress callback.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) order: Order,
    /// Whether the caller chose the order. Otherwise discovery may.
    pub(crate) has_order: bool,
    pub(crate) rule: Rule,
    /// Whether the paper's test gives each rejected term its greatest ratio, which spares a second pass for that.
    pub(crate) measures_rejections: bool,
    pub(crate) max_degree: Option<u32>,
    pub(crate) max_polynomials: Option<usize>,
    pub(crate) coefficients: CoefficientKind,
    pub(crate) resources: Resources,
}

impl Options {
    /// The order in which terms are tried.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, has_order: true, ..self }
    }

    /// What decides whether a term joins O. [`discover`](crate::discover) always takes the paper's test.
    #[must_use]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Skips the terms of higher degree.
    #[must_use]
    pub fn max_degree(self, max_degree: Option<u32>) -> Self {
        Self { max_degree, ..self }
    }

    /// Stops when G has this many polynomials.
    #[must_use]
    pub fn max_polynomials(self, max_polynomials: Option<usize>) -> Self {
        Self { max_polynomials, ..self }
    }

    /// Exact or double coefficients.
    #[must_use]
    pub fn coefficients(self, coefficients: CoefficientKind) -> Self {
        Self { coefficients, ..self }
    }

    /// The most threads to use, the caller's included. 0, the default, means one per core.
    /// Small inputs start none, and no result depends on the number.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.resources.threads = threads;
        self
    }

    /// The most bytes that a call may allocate, beyond its input.
    #[must_use]
    pub fn memory_limit(mut self, bytes: Option<usize>) -> Self {
        self.resources.memory_limit = bytes;
        self
    }

    /// Runs on the calling thread at each step, and every few milliseconds between steps.
    /// Returning false cancels the call.
    #[must_use]
    pub fn progress(mut self, callback: impl Fn(Progress) -> bool + Send + Sync + 'static) -> Self {
        self.resources.progress = Some(Arc::new(callback));
        self
    }

    pub(crate) fn wants_exact(&self, points: &Points) -> bool {
        match self.coefficients {
            CoefficientKind::LikeInput => !points.are_doubles(),
            kind => kind == CoefficientKind::Exact,
        }
    }
}
