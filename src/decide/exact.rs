//! The exact level of a run: the questions that the floating-point levels leave to it.

use super::Finding;
use super::rationals::decide;
use crate::algebra::{DistinctPoints, Monomials, Points, Term};
use crate::linear::exact::{Probe, Solution, Target, solve};
use crate::runtime::{Buffer, Control, Result};
use std::collections::HashMap;

pub(crate) struct Exact<'a> {
    pub points: &'a Points,
    probe: Option<Probe<'a>>,
    first_prime: usize,
    /// The exact fits that verdicts needed.
    pub solved: HashMap<Term, Solution>,
    /// Rejected because their residual is 0 modulo the prime, and still to be checked.
    unconfirmed: Vec<(Target, usize)>,
}

impl<'a> Exact<'a> {
    pub fn new(points: &'a Points) -> Self {
        Self { points, probe: None, first_prime: 0, solved: HashMap::new(), unconfirmed: Vec::new() }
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

    pub fn probe(&mut self, control: &Control) -> Result<&mut Probe<'a>> {
        if self.probe.is_none() {
            self.probe = Some(Probe::new(self.points, self.first_prime, control)?);
        }
        Ok(self.probe.as_mut().expect("it was just set"))
    }

    fn fit(&mut self, order_ideal: &Monomials, term: &Term, control: &Control) -> Result<&Solution> {
        if !self.solved.contains_key(term) {
            let target = [(Target::Term(term.clone()), order_ideal.len())];
            self.solved.insert(term.clone(), solve(self.points, order_ideal, &target, control)?.remove(0));
        }
        Ok(&self.solved[term])
    }

    /// Buchberger-Möller: b is 0, so any residual that is not 0 accepts.
    pub fn decide_without_tolerance(
        &mut self,
        order_ideal: &Monomials,
        term: &Term,
        control: &Control,
    ) -> Result<Finding> {
        let point = self.probe(control)?.point_off(order_ideal, term, control)?;
        if point.is_none() {
            self.unconfirmed.push((Target::Term(term.clone()), order_ideal.len()));
            return Ok(Finding::VANISHING);
        }
        Ok(Finding { accepted: true, point, ratio: f64::INFINITY })
    }

    pub fn vanishes(&mut self, order_ideal: &Monomials, term: &Term, control: &Control) -> Result<bool> {
        Ok(self.probe(control)?.point_off(order_ideal, term, control)?.is_none()
            && self.fit(order_ideal, term, control)?.vanishes)
    }

    /// Those of `rows` whose row of C is exactly 0.
    pub fn isolated(
        &mut self,
        order_ideal: &Monomials,
        rows: &[usize],
        control: &Control,
    ) -> Result<Vec<usize>> {
        let mut likely = Vec::new();
        for &i in rows {
            likely.extend(self.probe(control)?.may_be_isolated(order_ideal, i, control)?.then_some(i));
            control.poll()?;
        }
        let targets: Vec<_> = likely.iter().map(|&i| (Target::Point(i), order_ideal.len())).collect();
        let solutions = solve(self.points, order_ideal, &targets, control)?;
        Ok(likely.into_iter().zip(solutions).filter(|pair| pair.1.vanishes).map(|pair| pair.0).collect())
    }

    /// Equal points have the same ρ and b.
    pub fn without_repeats(&self, rows: &[usize], control: &Control) -> Result<Buffer<usize>> {
        let (mut distinct, mut kept) = (DistinctPoints::new(self.points, control)?, control.buffer(0)?);
        for (step, &i) in rows.iter().enumerate() {
            if distinct.is_new(i)? {
                kept.push(i)?;
            }
            control.poll_at(step)?;
        }
        Ok(kept)
    }

    pub fn decide(
        &mut self,
        order_ideal: &Monomials,
        term: &Term,
        rows: &[usize],
        factor: f64,
        control: &Control,
    ) -> Result<Finding> {
        let (points, rows) = (self.points, self.without_repeats(rows, control)?);
        decide(points, order_ideal, term, self.fit(order_ideal, term, control)?, &rows, factor, control)
    }
}
