//! The corners of O that have not been tried, in order.

use crate::algebra::{Monomials, Order, Term};
use crate::runtime::{Control, Lease, Result};
use std::cmp::Ordering;
use std::collections::BTreeSet;

pub(super) struct Corners<'a> {
    waiting: BTreeSet<Ordered<'a>>,
    rules: Rules<'a>,
    skipped: bool,
    room: Lease,
    control: &'a Control,
}

#[derive(Clone, Copy)]
struct Rules<'a> {
    order: &'a Order,
    dimension: usize,
    max_degree: u32,
}

impl<'a> Rules<'a> {
    /// The multiples of `term` that are corners now that it has joined. Each corner comes up once: when the
    /// last of its divisors joins.
    fn multiples(self, term: &Term, joined: impl Fn(&Term) -> bool) -> impl Iterator<Item = Ordered<'a>> {
        let multiples = (0..self.dimension).map(|variable| term.times(variable));
        let is_corner = move |multiple: &Term| {
            multiple.factors().len() == 1 || multiple.predecessors().all(|divisor| joined(&divisor))
        };
        multiples.filter(is_corner).map(move |term| Ordered {
            term,
            order: self.order,
            dimension: self.dimension,
        })
    }
}

impl<'a> Corners<'a> {
    /// The corners of O = {1}.
    pub fn new(
        order_ideal: &Monomials,
        order: &'a Order,
        max_degree: Option<u32>,
        control: &'a Control,
    ) -> Result<Self> {
        let rules = Rules {
            order,
            dimension: order_ideal.by_variable().len(),
            max_degree: max_degree.unwrap_or(u32::MAX),
        };
        let mut corners =
            Self { waiting: BTreeSet::new(), rules, skipped: false, room: control.lease(0, 0)?, control };
        corners.add_multiples(order_ideal, &order_ideal[0])?;
        Ok(corners)
    }

    pub fn pop(&mut self) -> Option<Term> {
        self.waiting.pop_first().map(|least| least.term)
    }

    /// Whether a corner was passed over for its degree.
    pub fn skipped(&self) -> bool {
        self.skipped
    }

    /// After `term` has joined `order_ideal`.
    pub fn add_multiples(&mut self, order_ideal: &Monomials, term: &Term) -> Result<()> {
        let mut multiples = self.rules.multiples(term, |divisor| order_ideal.position(divisor).is_some());
        if term.degree() >= self.rules.max_degree {
            self.skipped = self.skipped || multiples.next().is_some();
            return Ok(());
        }
        for (step, multiple) in multiples.enumerate() {
            // Here, in its verdict, and in O.
            self.room.grow(4 * multiple.term.footprint())?;
            self.waiting.insert(multiple);
            self.control.poll_at(step)?;
        }
        Ok(())
    }

    /// The next `count` terms from `first`, which was just popped, if each of them joins O.
    pub fn lookahead(&self, order_ideal: &Monomials, first: &Term, count: usize) -> Vec<Term> {
        let mut terms = vec![first.clone()];
        let (mut known, mut foreseen) = (self.waiting.iter().peekable(), BTreeSet::new());
        while terms.len() < count {
            let last = &terms[terms.len() - 1];
            if last.degree() < self.rules.max_degree && self.rules.dimension <= 1000 {
                let joined =
                    |divisor: &Term| order_ideal.position(divisor).is_some() || terms.contains(divisor);
                foreseen.extend(self.rules.multiples(last, joined));
            }
            let next = known
                .next_if(|&next| foreseen.first().is_none_or(|other| next < other))
                .map(|next| next.term.clone());
            let Some(next) = next.or_else(|| foreseen.pop_first().map(|next| next.term)) else { break };
            terms.push(next);
        }
        terms
    }
}

struct Ordered<'a> {
    term: Term,
    order: &'a Order,
    dimension: usize,
}

impl Ord for Ordered<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.order.compare(&self.term, &other.term, self.dimension)
    }
}

impl PartialOrd for Ordered<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ordered<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.term == other.term
    }
}

impl Eq for Ordered<'_> {}
