//! What is exactly 0, which no rounded arithmetic can show. One prime suggests it, and an exact fit proves it.

use super::Precision;
use super::question::{Answer, Inquiry, Question};
use crate::algebra::{DistinctPoints, Monomials, Points, Term};
use crate::linear::exact::{Probe, Solution, Target, solve};
use crate::runtime::{Buffer, Control, Result};
use std::collections::{HashMap, HashSet};

pub(super) struct Zeros<'a> {
    pub points: &'a Points,
    probe: Option<Probe<'a>>,
    first_prime: usize,
    /// The exact fits that verdicts needed.
    pub solved: HashMap<Term, Solution>,
    /// Points whose row of C is 0. They stay so as O grows.
    pub isolated: HashSet<usize>,
    /// Rejected because their residual is 0 modulo the prime, and still to be checked.
    unconfirmed: Vec<(Target, usize)>,
}

impl<'a> Zeros<'a> {
    pub fn new(points: &'a Points) -> Self {
        let (solved, isolated) = Default::default();
        Self { points, probe: None, first_prime: 0, solved, isolated, unconfirmed: Vec::new() }
    }

    /// Proves the rejections that were made modulo a prime, all in one solve. If the prime misled, this returns
    /// false and moves to another, and the run must start again.
    pub fn confirm(&mut self, order_ideal: &Monomials, control: &Control) -> Result<bool> {
        let targets = std::mem::take(&mut self.unconfirmed);
        let probe = self.probe.take().map(|probe| probe.attempt());
        let solutions = solve(self.points, order_ideal, &targets, control)?;
        if solutions.iter().any(|solution| !solution.vanishes) {
            self.first_prime = probe.unwrap_or(0) + 1;
            return Ok(false);
        }
        for ((target, _), solution) in targets.into_iter().zip(solutions) {
            if let Target::Term(term) = target {
                self.solved.insert(term, solution);
            }
        }
        Ok(true)
    }

    fn probe(&mut self, control: &Control) -> Result<&mut Probe<'a>> {
        if self.probe.is_none() {
            self.probe = Some(Probe::new(self.points, self.first_prime, control)?);
        }
        Ok(self.probe.as_mut().expect("it was just set"))
    }

    /// The exact fit.
    pub fn fit(
        &mut self,
        Question { order_ideal, term, .. }: Question,
        control: &Control,
    ) -> Result<&Solution> {
        if !self.solved.contains_key(term) {
            let target = [(Target::Term(term.clone()), order_ideal.len())];
            self.solved.insert(term.clone(), solve(self.points, order_ideal, &target, control)?.remove(0));
        }
        Ok(&self.solved[term])
    }

    /// Buchberger-Möller: b is 0, so any residual that is not 0 accepts. A rejection waits for [`Self::confirm`].
    pub fn answer_without_tolerance(&mut self, question: Question, control: &Control) -> Result<Answer> {
        let point = self.probe(control)?.point_off(question.order_ideal, question.term, control)?;
        if point.is_none() {
            self.unconfirmed.push((Target::Term(question.term.clone()), question.size()));
            return Ok(Answer::vanishing(Precision::Exact));
        }
        Ok(Answer { accepted: true, point, ratio: f64::INFINITY, precision: Precision::Exact })
    }

    /// Answers the inquiry if ρ is 0 at every point, and says whether it is.
    pub fn vanishes(&mut self, inquiry: &mut Inquiry, control: &Control) -> Result<bool> {
        let question = inquiry.question;
        let vanishes =
            self.probe(control)?.point_off(question.order_ideal, question.term, control)?.is_none()
                && self.fit(question, control)?.vanishes;
        if vanishes {
            inquiry.answer = Answer::vanishing(Precision::Exact);
        }
        Ok(vanishes)
    }

    /// Whether ρ may be 0 at one point. No precision would settle that row if b is 0 too.
    pub fn may_vanish_at(&mut self, inquiry: &Inquiry, point: usize, control: &Control) -> Result<bool> {
        self.probe(control)?.may_vanish_at(
            inquiry.question.order_ideal,
            inquiry.question.term,
            point,
            control,
        )
    }

    /// The inquiry's open rows, without those that repeat another in point and box, and without those among the
    /// `faint` ones whose row of C is 0.
    pub fn take_open(
        &mut self,
        inquiry: &mut Inquiry,
        faint: impl Fn(usize) -> bool,
        control: &Control,
    ) -> Result<Buffer<usize>> {
        let (points, order_ideal) = (self.points, inquiry.question.order_ideal);
        let open = inquiry.open.take().map_or_else(|| control.collect(0..points.count()), Ok)?;
        let (mut distinct, mut kept) = (DistinctPoints::new(points, control)?, control.buffer(0)?);
        let mut likely = Vec::new();
        for (step, &i) in open.iter().enumerate() {
            let first = distinct.first_equal(i)?;
            let same = |k: usize| points.tolerance_at(i, k).minus(&points.tolerance_at(first, k)).is_zero();
            if self.isolated.contains(&i) {
                inquiry.record(i, false, 0.0);
            } else if first == i || !(0..points.dimension()).all(same) {
                kept.push(i)?;
                if faint(i) && self.probe(control)?.may_be_isolated(order_ideal, i, control)? {
                    likely.push(i);
                }
            }
            control.poll_at(64 * step + 63)?;
        }
        let targets: Vec<_> = likely.iter().map(|&i| (Target::Point(i), order_ideal.len())).collect();
        for (i, row) in likely.into_iter().zip(solve(points, order_ideal, &targets, control)?) {
            if row.vanishes {
                self.isolated.insert(i);
                inquiry.record(i, false, 0.0);
                inquiry.uses(Precision::Exact);
            }
        }
        kept.retain(|i| !self.isolated.contains(i));
        Ok(kept)
    }
}
