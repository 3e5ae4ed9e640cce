//! Least squares modulo one prime. What is not 0 there is not 0; a 0 is only a strong hint.

use super::ldl::{Ldl, Reduced};
use super::prime::{Field, Reducer};
use crate::algebra::{Monomials, Points, Term};
use crate::runtime::{Buffer, Control, Result};

pub(crate) struct Probe<'a> {
    points: &'a Points,
    field: Field,
    /// How many primes came before this one.
    attempt: usize,
    /// One buffer for each variable, and for each term of O.
    coordinates: Vec<Buffer<u64>>,
    columns: Vec<Buffer<u64>>,
    ldl: Ldl,
    /// The last term fitted, which is likely to join O next.
    last: Option<Projection>,
}

struct Projection {
    term: Term,
    column: Buffer<u64>,
    reduced: Reduced,
    solution: Vec<u64>,
}

impl<'a> Probe<'a> {
    /// Works modulo the first usable prime after `attempt` others.
    pub fn new(points: &'a Points, attempt: usize, control: &Control) -> Result<Self> {
        'primes: for (attempt, field) in Field::all().enumerate().skip(attempt) {
            let (mut reducer, mut coordinates) = (Reducer::new(field), Vec::new());
            for variable in 0..points.dimension() {
                let mut column = control.zeros::<u64>(points.count())?;
                for (i, (slot, point)) in column.iter_mut().zip(points.iter()).enumerate() {
                    let Some(residue) = reducer.number(&point[variable]) else { continue 'primes };
                    *slot = residue;
                    control.poll_at(i)?;
                }
                coordinates.push(column);
            }
            let ldl = Ldl::new(field, 0, control)?;
            return Ok(Self { points, field, attempt, coordinates, columns: Vec::new(), ldl, last: None });
        }
        unreachable!("no input has every prime in its denominators")
    }

    pub fn attempt(&self) -> usize {
        self.attempt
    }

    /// Brings in the terms that have joined O, and moves to another prime if they are dependent modulo this one.
    fn catch_up(&mut self, order_ideal: &Monomials, control: &Control) -> Result<()> {
        while self.ldl.len() < order_ideal.len() {
            let term = &order_ideal[self.ldl.len()];
            let known =
                self.last.take().filter(|fit| fit.term == *term && fit.solution.len() == self.ldl.len());
            let fit = known.map_or_else(|| self.fit(order_ideal, term, control), Ok)?;
            if self.ldl.push(&fit.reduced)? {
                self.columns.push(fit.column);
            } else {
                *self = Self::new(self.points, self.attempt + 1, control)?;
            }
        }
        Ok(())
    }

    fn fit(&self, order_ideal: &Monomials, term: &Term, control: &Control) -> Result<Projection> {
        let (field, count) = (&self.field, self.points.count());
        let column = match term.factors().zip(term.predecessors()).next() {
            None => control.collect(std::iter::repeat_n(field.element(1), count))?,
            Some(((variable, _), lower)) => {
                let lower =
                    &self.columns[order_ideal.position(&lower).expect("a corner's divisors are in O")];
                control.collect(
                    lower.iter().zip(self.coordinates[variable].iter()).map(|(&a, &x)| field.mul(a, x)),
                )?
            }
        };
        let dots = |others: &[Buffer<u64>], _: &Control| {
            Ok(others.iter().map(|other| field.dot(other, &column)).collect::<Vec<_>>())
        };
        let groups = self.columns.chunks((1 << 16) / count + 1);
        let mut products = control.map(8 * count * self.columns.len(), groups, dots)?.concat();
        products.push(field.dot(&column, &column));
        let reduced = self.ldl.reduce(products);
        Ok(Projection { term: term.clone(), column, solution: self.ldl.solve(&reduced), reduced })
    }

    fn fitted(&mut self, order_ideal: &Monomials, term: &Term, control: &Control) -> Result<()> {
        self.catch_up(order_ideal, control)?;
        if self.last.as_ref().is_none_or(|fit| fit.term != *term || fit.solution.len() != order_ideal.len()) {
            self.last = Some(self.fit(order_ideal, term, control)?);
        }
        Ok(())
    }

    fn row(&self, point: usize) -> Vec<u64> {
        self.columns.iter().map(|column| column[point]).collect()
    }

    /// Whether the residual of a corner may be 0 at one point.
    pub fn may_vanish_at(
        &mut self,
        order_ideal: &Monomials,
        term: &Term,
        point: usize,
        control: &Control,
    ) -> Result<bool> {
        self.fitted(order_ideal, term, control)?;
        let fit = self.last.as_ref().expect("it was just fitted");
        Ok(self.field.dot(&self.row(point), &fit.solution) == fit.column[point])
    }

    /// A point where the residual of a corner is certainly not 0, unless it may be 0 everywhere.
    pub fn point_off(
        &mut self,
        order_ideal: &Monomials,
        term: &Term,
        control: &Control,
    ) -> Result<Option<usize>> {
        self.fitted(order_ideal, term, control)?;
        if self.last.as_ref().is_some_and(|fit| fit.reduced.pivot != 0) {
            for point in 0..self.points.count() {
                if !self.may_vanish_at(order_ideal, term, point, control)? {
                    return Ok(Some(point));
                }
                control.poll_at(point)?;
            }
        }
        Ok(None)
    }

    /// Whether a point's row of C may be 0.
    pub fn may_be_isolated(
        &mut self,
        order_ideal: &Monomials,
        point: usize,
        control: &Control,
    ) -> Result<bool> {
        self.catch_up(order_ideal, control)?;
        let mut products = self.row(point);
        products.push(self.field.element(1));
        Ok(self.ldl.reduce(products).pivot == 0)
    }
}
