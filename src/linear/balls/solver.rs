//! Least squares in balls, by the normal equations in plain monomials. The precision rises whenever it is not enough.
//!
//! One far point would swamp the normal equations, and each degree would add its digits to the precision. So the far
//! points stay out of the Gram matrix N, and come back by Woodbury's identity: if their rows are A and their values v,
//!
//! α = α₀ + N⁻¹·Aᵀ·λ, where (I + A·N⁻¹·Aᵀ)·λ = v − A·α₀ and α₀ is the fit at the other points.
//!
//! λ is the residual at the far points, with no cancellation. Where N is singular without them, a diagonal entry is
//! added to it and taken out again in the same way, as a row of A with the weight −1.

use super::Ball;
use super::far::far_points;
use super::gram::Gram;
use super::table::{BallTable, PointValues, ball_bytes, work};
use crate::algebra::{Monomials, Points, Term};
use crate::numbers::Wide;
use crate::runtime::{Control, Lease, Result};
use rustc_hash::FxHashMap;
use std::iter::once;

const FIRST_PRECISION: u64 = 256;

/// What is fitted.
#[derive(Clone, Copy)]
pub(crate) enum Vector<'a> {
    /// The term at this place, which borders O.
    Term(usize),
    /// These values at these points, ascending, and 0 at the others.
    Values(&'a [(usize, Wide)]),
    /// Nothing, but with the right-hand side −eⱼ: the residual polynomial has column j of (MᵀM)⁻¹ for coefficients.
    Dual(usize),
}

/// The residual polynomial of a fit: the vector, plus `tail` times O's terms.
pub(crate) struct BallFit<'a> {
    vector: Vector<'a>,
    pub tail: Vec<Ball>,
    /// Its values at the far points.
    pub(super) far: Vec<Ball>,
    _room: Lease,
}

/// A row of A: a far point, or a diagonal entry to take out.
struct Update {
    weight: Ball,
    /// Wᵀ times the row.
    coordinates: Vec<Ball>,
    row: Vec<Ball>,
}

pub(crate) struct Balls<'a> {
    pub(super) points: &'a Points,
    pub(super) precision: u64,
    pub(super) far: Vec<usize>,
    pub(super) gram: Gram,
    table: BallTable<'a>,
    /// Sums of terms over the near points. In few variables, most entries of N share one.
    moments: FxHashMap<Term, Ball>,
    /// The far points first.
    updates: Vec<Update>,
    room: Lease,
}

impl<'a> Balls<'a> {
    pub fn new(points: &'a Points, control: &Control) -> Result<Self> {
        Self::starting_at(FIRST_PRECISION, points, control)
    }

    pub fn starting_at(precision: u64, points: &'a Points, control: &Control) -> Result<Self> {
        let far = far_points(points, control)?;
        let update =
            |_| Update { weight: Ball::exactly(Wide::ONE), coordinates: Vec::new(), row: Vec::new() };
        Ok(Self {
            points,
            precision,
            updates: far.iter().map(update).collect(),
            far,
            gram: Gram::new(precision, control)?,
            table: BallTable::new(points, precision, control)?,
            moments: FxHashMap::default(),
            room: control.lease(0, 0)?,
        })
    }

    /// Starts again with half as many digits more.
    pub fn raise_precision(&mut self, control: &Control) -> Result<()> {
        *self = Self::starting_at(self.precision + self.precision / 2, self.points, control)?;
        Ok(())
    }

    pub fn has_far_points(&self) -> bool {
        !self.far.is_empty()
    }

    /// Accounts for `count` balls.
    pub fn lease(&self, count: usize, control: &Control) -> Result<Lease> {
        control.lease(count, ball_bytes(self.precision))
    }

    pub fn dot<'b>(&self, pairs: impl Iterator<Item = (&'b Ball, &'b Ball)> + Clone) -> Ball {
        Ball::dot(pairs, self.precision)
    }

    /// `first + Σ a·b`.
    fn add_products<'b>(
        &self,
        first: &Ball,
        pairs: impl Iterator<Item = (&'b Ball, &'b Ball)> + Clone,
    ) -> Ball {
        let one = Ball::exactly(Wide::ONE);
        self.dot([(first, &one), (&self.dot(pairs), &one)].into_iter())
    }

    /// The vector's entry at point `i`.
    fn entry(vector: Vector, monomials: &Monomials, size: usize, i: usize, row: &PointValues) -> Ball {
        match vector {
            Vector::Term(0) => Ball::exactly(Wide::ONE),
            Vector::Term(place) => row.head(monomials, size, place),
            Vector::Values(values) => Ball::exactly(
                values.binary_search_by_key(&i, |x| x.0).map_or(Wide::ZERO, |found| values[found].1),
            ),
            Vector::Dual(_) => Ball::exactly(Wide::ZERO),
        }
    }

    /// Over the near points, the products of `vector` with the terms at `places`, or past `size` with itself.
    fn products(
        &self,
        monomials: &Monomials,
        size: usize,
        vector: Vector,
        places: &[usize],
        control: &Control,
    ) -> Result<Vec<Ball>> {
        let mut sums = vec![Ball::exactly(Wide::ZERO); places.len()];
        let bands: Vec<_> = match vector {
            Vector::Values(few) if few.len() <= self.far.len() + 1 => {
                few.iter().map(|x| x.0..x.0 + 1).collect()
            }
            _ => self.table.bands(size).collect(),
        };
        for band in bands {
            let (rows, _room) = self.table.rows(monomials, size, band.clone(), control)?;
            let (_room, mut near) = (self.lease(rows.len() + places.len(), control)?, Vec::new());
            for (i, row) in band.zip(rows.iter()).filter(|pair| !self.far.contains(&pair.0)) {
                near.push((row, Self::entry(vector, monomials, size, i, row)));
                control.poll_at(i)?;
            }
            let work = work(near.len() * places.len(), self.precision);
            control.for_each(work, sums.iter_mut().zip(places), |(sum, &j), _| {
                let pairs = near.iter().map(|(row, x)| (if j < size { &row.values[j] } else { x }, x));
                *sum = self.add_products(sum, pairs);
                Ok(())
            })?;
        }
        Ok(sums)
    }

    /// The products of the term at `place` with the first `size` terms, and last with itself.
    pub(super) fn moments(
        &mut self,
        monomials: &Monomials,
        size: usize,
        place: usize,
        control: &Control,
    ) -> Result<Vec<Ball>> {
        let terms: Vec<Term> =
            (0..size).chain([place]).map(|j| monomials[j].product(&monomials[place])).collect();
        let missing: Vec<usize> = (0..=size).filter(|&j| !self.moments.contains_key(&terms[j])).collect();
        if !missing.is_empty() {
            self.room.grow(missing.len() * (ball_bytes(self.precision) + 4 * size_of::<(Term, Ball)>()))?;
            let sums = self.products(monomials, size, Vector::Term(place), &missing, control)?;
            self.moments.extend(missing.iter().map(|&j| terms[j].clone()).zip(sums));
        }
        Ok(terms.iter().map(|term| self.moments[term].clone()).collect())
    }

    /// Factors the first `size` terms of O, at whatever precision that takes.
    fn factor(&mut self, monomials: &Monomials, size: usize, control: &Control) -> Result<()> {
        while self.gram.len() < size {
            let (place, zero) = (self.gram.len(), Ball::exactly(Wide::ZERO));
            self.table.extend(monomials, place + 1, control)?;
            let _room = self.lease(4 * place, control)?;
            let mut entries = self.moments(monomials, place, place, control)?;
            self.room.grow(8 * (self.far.len() + 1) * ball_bytes(self.precision))?;
            for (update, &i) in self.updates.iter_mut().zip(&self.far) {
                update.row.push(
                    self.table.rows(monomials, place + 1, i..i + 1, control)?.0[0].values[place].clone(),
                );
            }
            self.updates[self.far.len()..].iter_mut().for_each(|update| update.row.push(zero.clone()));
            let mut factored = self.gram.push(&entries, control)?;
            // Leaving a point out lowers the rank by one at most.
            if !factored && self.updates.len() < 2 * self.far.len() {
                let norm = Some(entries[place].greatest().sqrt()).filter(|norm| !norm.is_zero());
                let root = Ball::exactly(norm.unwrap_or(Wide::ONE));
                entries[place] = self.add_products(&entries[place], once((&root, &root)));
                let coordinates = vec![zero; place];
                let row = coordinates.iter().cloned().chain([root]).collect();
                self.updates.push(Update { weight: Ball::exactly(-Wide::ONE), coordinates, row });
                factored = self.gram.push(&entries, control)?;
            }
            if !factored {
                self.raise_precision(control)?;
                continue;
            }
            for update in &mut self.updates {
                update.coordinates.push(self.gram.coordinate(place, &update.row));
            }
        }
        Ok(())
    }

    /// Fits `vector` by the first `size` of `monomials`, which are O's.
    pub fn fit<'b>(
        &mut self,
        monomials: &Monomials,
        size: usize,
        vector: Vector<'b>,
        control: &Control,
    ) -> Result<BallFit<'b>> {
        loop {
            self.factor(monomials, size, control)?;
            let room = self.lease((4 + self.updates.len()) * size, control)?;
            let products = match vector {
                Vector::Term(place) => self.moments(monomials, size, place, control)?,
                Vector::Values(_) => {
                    self.products(monomials, size, vector, &Vec::from_iter(0..size), control)?
                }
                Vector::Dual(j) => (0..size).map(|l| Ball::exactly((-f64::from(l == j)).into())).collect(),
            };
            let mut values = vec![Ball::exactly(Wide::ZERO); self.updates.len()];
            for (value, &i) in values.iter_mut().zip(&self.far) {
                let (rows, _room) = self.table.rows(monomials, size, i..i + 1, control)?;
                *value = Self::entry(vector, monomials, size, i, &rows[0]);
            }
            let near = self.gram.solve(&self.gram.coordinates(&products[..size], control)?);
            if let Some((y, far)) = self.bring_back(near, &values, control)? {
                return Ok(BallFit { vector, tail: self.gram.combination(&y, control)?, far, _room: room });
            }
            self.raise_precision(control)?;
        }
    }

    /// From α₀ in W's coordinates and v, gives −α and λ; or `None` if the precision is too low.
    fn bring_back(
        &self,
        near: Vec<Ball>,
        values: &[Ball],
        control: &Control,
    ) -> Result<Option<(Vec<Ball>, Vec<Ball>)>> {
        let (size, count) = (near.len(), self.updates.len());
        let near: Vec<Ball> = near.into_iter().map(Ball::negated).collect();
        let solved: Vec<Vec<Ball>> =
            self.updates.iter().map(|a| self.gram.solve(&a.coordinates[..size])).collect();
        let mut system = Vec::with_capacity(count);
        for (a, (update, value)) in self.updates.iter().zip(values).enumerate() {
            let mut row: Vec<Ball> =
                solved.iter().map(|z| self.dot(update.coordinates.iter().zip(z))).collect();
            row[a] = self.add_products(&update.weight, update.coordinates.iter().zip(&solved[a]));
            row.push(self.add_products(value, update.coordinates.iter().zip(&near)));
            system.push(row);
            control.poll()?;
        }
        // Gauss-Jordan. The far points' block is positive and what it leaves is negative, so no pivot is 0.
        for a in 0..count {
            let Some(reciprocal) = system[a][a].reciprocal(self.precision) else { return Ok(None) };
            let pivot_row: Vec<Ball> = system[a].iter().map(|x| self.dot(once((x, &reciprocal)))).collect();
            for row in &mut system {
                let multiple = row[a].clone().negated();
                (a + 1..=count)
                    .for_each(|b| row[b] = self.add_products(&row[b], once((&multiple, &pivot_row[b]))));
            }
            system[a] = pivot_row;
            control.poll()?;
        }
        let far: Vec<Ball> = system.into_iter().filter_map(|mut row| row.pop()).collect();
        let opposite: Vec<Ball> = far.iter().cloned().map(Ball::negated).collect();
        let entry = |l: usize| self.add_products(&near[l], solved.iter().map(|z| &z[l]).zip(&opposite));
        Ok(Some(((0..size).map(entry).collect(), far)))
    }

    /// `f` of each point's index, the residual there, and its slopes along `variables`. Those are only for a corner
    /// or a dual.
    pub fn evaluate<T: Send>(
        &self,
        monomials: &Monomials,
        solution: &BallFit,
        variables: &[usize],
        control: &Control,
        f: impl Fn(usize, Ball, Vec<Ball>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (BallFit { vector, tail, far, .. }, one) = (solution, Ball::exactly(Wide::ONE));
        let (size, count) = (tail.len(), self.points.count());
        let derivative = |&variable: &usize| -> Vec<(Ball, usize)> {
            let terms = monomials.by_variable()[variable].iter().filter_map(|&(place, exponent)| {
                let is_head = matches!(*vector, Vector::Term(head) if head == place);
                let coefficient = tail.get(place).or(is_head.then_some(&one))?;
                let multiple = self.dot(once((coefficient, &Ball::exactly(f64::from(exponent).into()))));
                Some((multiple, monomials.down(place, variable)))
            });
            terms.collect()
        };
        // Solving loses the condition number's digits three times over, and evaluating only once.
        let precision = self.precision / 3 + 16;
        let derivatives: Vec<_> = variables.iter().map(derivative).collect();
        let terms = size + derivatives.iter().map(Vec::len).sum::<usize>();
        let (_room, mut results) = (self.lease(terms, control)?, control.buffer(count)?);
        for band in self.table.bands(size) {
            let (rows, _room) = self.table.rows(monomials, size, band.clone(), control)?;
            let work = work(rows.len() * (terms + 8), self.precision);
            let found = control.map(work, band.zip(rows.iter()), |(i, row), _| {
                let value = match self.far.binary_search(&i) {
                    Ok(found) => far[found].clone(),
                    Err(_) => {
                        let entry = Self::entry(*vector, monomials, size, i, row);
                        Ball::dot(tail.iter().zip(&row.values).chain([(&entry, &one)]), precision)
                    }
                };
                let slope = |terms: &Vec<(Ball, usize)>| {
                    Ball::dot(terms.iter().map(|(c, j)| (c, &row.values[*j])), precision)
                };
                Ok(f(i, value, derivatives.iter().map(slope).collect()))
            })?;
            results.extend(found.into_iter())?;
        }
        Ok(results.into_vec())
    }
}
