//! The result of a run.

use super::Options;
use super::run::Search;
use crate::algebra::{Monomials, Order, Points, Polynomial, Term};
use crate::coefficients::{Request, Solver};
use crate::decide::Precision;
use crate::runtime::{Control, Result, fail};
use std::collections::{HashMap, HashSet};

/// What became of one tried term.
///
/// Under [`Rule::Witnessed`](super::Rule::Witnessed), a term for which no witness was found is accepted with the
/// point and the ratio that would have rejected it. Under [`Rule::Soi`](super::Rule::Soi), the point is where |ρ| is
/// greatest, and the ratio is the least move's norm over its limit; above 1 it may be a lower bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The term.
    pub term: Term,
    /// Whether it joined O. Otherwise it leads a polynomial of G.
    pub accepted: bool,
    /// A point where |ρ| > b if it was accepted, and otherwise the closest of those that were examined.
    /// `None` if ρ was proved to be 0 at every point.
    pub point: Option<usize>,
    /// |ρ| / b at that point, rounded: above 1 exactly if it was accepted, and infinite where b is 0.
    pub ratio: f64,
    /// The arithmetic that made the verdict certain.
    pub precision: Precision,
    /// The number of terms that O had at the time.
    pub(crate) size: usize,
    /// The one that its rule found, if that looked.
    pub(crate) witness: Option<Polynomial>,
}

/// The order ideal O, the polynomials G, and how each term was decided.
#[derive(Clone)]
pub struct Outcome {
    pub(crate) points: Points,
    pub(crate) order_ideal: Monomials,
    /// `None` for a comparison of the caller's.
    order: Option<Order>,
    polynomials: Vec<Polynomial>,
    verdicts: Vec<Verdict>,
    exact: bool,
    is_basis: bool,
    skipped_by_degree: bool,
    stopped_early: bool,
}

impl Outcome {
    pub(super) fn new(
        points: &Points,
        options: &Options,
        search: Search,
        is_basis: bool,
        solver: Solver,
    ) -> Result<Self> {
        let Search { order_ideal, verdicts, skipped_by_degree, stopped_early } = search;
        let (points, order, exact) =
            (points.clone(), options.order.term_order(), options.wants_exact(points));
        let mut outcome = Self {
            points,
            order_ideal,
            order,
            polynomials: Vec::new(),
            verdicts,
            exact,
            is_basis,
            skipped_by_degree,
            stopped_early,
        };
        outcome.polynomials = outcome.solve(solver, &outcome.requests())?;
        Ok(outcome)
    }

    /// One for each polynomial of G.
    pub(crate) fn requests(&self) -> Vec<Request> {
        let rejected = self.verdicts.iter().filter(|verdict| !verdict.accepted);
        rejected
            .map(|verdict| Request { term: verdict.term.clone(), size: verdict.size, below: verdict.size })
            .collect()
    }

    fn solve(&self, solver: Solver, requests: &[Request]) -> Result<Vec<Polynomial>> {
        if self.exact {
            solver.exact(&self.order_ideal, requests)
        } else {
            solver.doubles(&self.order_ideal, requests)
        }
    }

    /// The points that it was computed for.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// The terms of O in the order that they joined, which for a term order is ascending. The first is 1.
    pub fn order_ideal(&self) -> impl DoubleEndedIterator<Item = &Term> + ExactSizeIterator {
        self.order_ideal.terms()
    }

    /// G, in the order that the leading terms were tried.
    pub fn polynomials(&self) -> &[Polynomial] {
        &self.polynomials
    }

    /// One for each tried term, in order.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// Whether a corner went untried because of [`Options::max_degree`].
    pub fn skipped_by_degree(&self) -> bool {
        self.skipped_by_degree
    }

    /// Whether a corner went untried because of [`Options::max_polynomials`].
    pub fn stopped_early(&self) -> bool {
        self.stopped_early
    }

    /// Whether O has one term for each distinct point.
    pub fn has_border_basis(&self) -> bool {
        self.is_basis
    }

    /// Computes the O-border basis of the points' ideal, ascending by border term, with coefficients of G's kind.
    pub fn border_basis(&self, options: &Options) -> Result<Vec<Polynomial>> {
        if !self.is_basis {
            fail!(
                Unavailable,
                "there is no border basis: O has {} terms, fewer than there are distinct points",
                self.order_ideal.len()
            );
        }
        let (control, dimension) = (Control::new(&options.resources), self.points.dimension());
        let (mut border, mut room) = (HashSet::new(), control.lease(0, 0)?);
        for term in self.order_ideal() {
            room.grow(3 * dimension * term.footprint())?;
            border.extend(
                (0..dimension)
                    .map(|variable| term.times(variable))
                    .filter(|t| self.order_ideal.position(t).is_none()),
            );
            control.poll()?;
        }
        let (order, terms) = (self.order.clone().unwrap_or_default(), self.order_ideal().collect::<Vec<_>>());
        let mut border: Vec<Term> = border.into_iter().collect();
        border.sort_unstable_by(|a, b| order.compare(a, b, dimension));
        let request = |term: Term| {
            let below = terms.partition_point(|other| {
                self.order.is_none() || order.compare(other, &term, dimension).is_lt()
            });
            Request { term, size: terms.len(), below }
        };
        // The polynomials of G that were fitted by all of O are border polynomials already.
        let fitted =
            self.requests().into_iter().zip(&self.polynomials).filter(|pair| pair.0.size == terms.len());
        let known: HashMap<Term, &Polynomial> = fitted.map(|(request, g)| (request.term, g)).collect();
        let requests: Vec<Request> =
            border.iter().filter(|term| !known.contains_key(term)).cloned().map(request).collect();
        let mut solved = self.solve(Solver::new(&self.points, &control), &requests)?.into_iter();
        Ok(border
            .iter()
            .filter_map(|term| known.get(term).copied().cloned().or_else(|| solved.next()))
            .collect())
    }
}
