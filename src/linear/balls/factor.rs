//! Least squares in balls, by LDLᵀ of the normal equations. The precision doubles whenever it is not enough.

use super::Ball;
use crate::algebra::{Fractions, Monomials, Points, Term};
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, Lease, Result};
use num_rational::BigRational;
use rustc_hash::FxHashMap;
use std::iter::once;

const FIRST_PRECISION: u64 = 1024;
/// The bytes of the terms' values that are held at one time.
const TABLE_BYTES: usize = 16 << 20;

pub(crate) struct Balls<'a> {
    pub(crate) points: &'a Points,
    precision: u64,
    one: Ball,
    /// For each term of O so far: its row of −L left of the diagonal, and 1 / D.
    rows: Vec<(Vec<Ball>, Ball)>,
    /// Sums of terms over the points. In few variables, most entries of the normal equations share one.
    moments: FxHashMap<Term, Ball>,
    room: Lease,
}

/// A fit, as the monomial coefficients of its tail.
pub(crate) struct Enclosed {
    pub values: Vec<Wide>,
    pub errors: Vec<Wide>,
    /// With every digit, and with the head after the tail.
    pub polynomial: Fractions,
}

impl<'a> Balls<'a> {
    pub fn new(points: &'a Points, control: &Control) -> Result<Self> {
        let (one, room) = (Ball::exactly(Wide::ONE), control.lease(0, 0)?);
        Ok(Self {
            points,
            precision: FIRST_PRECISION,
            one,
            rows: Vec::new(),
            moments: FxHashMap::default(),
            room,
        })
    }

    /// Starts again at twice the precision.
    pub fn sharpen(&mut self, control: &Control) -> Result<()> {
        *self = Self { precision: 2 * self.precision, ..Self::new(self.points, control)? };
        Ok(())
    }

    fn ball_bytes(&self) -> usize {
        self.precision as usize / 4 + 2 * size_of::<Ball>()
    }

    /// Accounts for `count` balls.
    pub(crate) fn lease(&self, count: usize, control: &Control) -> Result<Lease> {
        control.lease(count, self.ball_bytes())
    }

    fn work(&self, products: usize) -> usize {
        products.saturating_mul(2000 + self.precision as usize)
    }

    pub(crate) fn dot<'b>(
        &self,
        pairs: impl Iterator<Item = (&'b Ball, &'b Ball)> + Clone,
        control: &Control,
    ) -> Result<Ball> {
        Ball::dot(pairs, self.precision, control)
    }

    /// `first + Σ a·b`.
    fn add_products<'b>(
        &'b self,
        first: &'b Ball,
        pairs: impl Iterator<Item = (&'b Ball, &'b Ball)> + Clone,
        control: &Control,
    ) -> Result<Ball> {
        self.dot(once((first, &self.one)).chain(pairs), control)
    }

    /// The values of the first `len` terms at one point.
    fn values(
        &self,
        monomials: &Monomials,
        len: usize,
        point: usize,
        control: &Control,
    ) -> Result<Vec<Ball>> {
        let point: Vec<BigRational> = self.points.point(point).iter().map(Number::to_rational).collect();
        let mut values = Vec::with_capacity(len);
        values.push(self.one.clone());
        for place in 1..len {
            let (variable, _, lower) = monomials.steps_down(place).next().expect("only the first is 1");
            values.push(values[lower].times_fraction(&point[variable], self.precision));
            control.poll()?;
        }
        Ok(values)
    }

    /// `f` of each point's index and its values of the first `len` terms.
    pub(crate) fn at_points<T: Send>(
        &self,
        monomials: &Monomials,
        len: usize,
        control: &Control,
        f: impl Fn(usize, &[Ball], &Control) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let count = self.points.count();
        control.map(self.work(count * len), 0..count, |i, control| {
            let _room = self.lease(len, control)?;
            f(i, &self.values(monomials, len, i, control)?, control)
        })
    }

    /// For each `(j, column)`, the sum over the points of term j times that column. A column is a place among
    /// the terms, or past them the vector of `weights`.
    fn products(
        &self,
        monomials: &Monomials,
        pairs: &[(usize, usize)],
        weights: &[Wide],
        control: &Control,
    ) -> Result<(Vec<Ball>, Lease)> {
        let (count, len) = (self.points.count(), monomials.len());
        let height = (TABLE_BYTES / (len * self.ball_bytes())).clamp(1, count.min(4096));
        let (_room, room) = (self.lease(height * (len + 1), control)?, self.lease(pairs.len(), control)?);
        let mut sums = vec![Ball::exactly(Wide::ZERO); pairs.len()];
        for start in (0..count).step_by(height) {
            let table =
                control.map(self.work(height * len), start..count.min(start + height), |i, control| {
                    let mut values = self.values(monomials, len, i, control)?;
                    values.extend(weights.get(i).copied().map(Ball::exactly));
                    Ok(values)
                })?;
            let work = self.work(height * pairs.len());
            control.for_each(work, sums.iter_mut().zip(pairs), |(sum, &(j, column)), control| {
                *sum = self.add_products(sum, table.iter().map(|row| (&row[j], &row[column])), control)?;
                Ok(())
            })?;
        }
        Ok((sums, room))
    }

    /// [`Self::products`] of terms, computing each moment only once.
    fn normal_entries(
        &mut self,
        monomials: &Monomials,
        pairs: &[(usize, usize)],
        control: &Control,
    ) -> Result<(Vec<Ball>, Lease)> {
        let room = self.lease(2 * pairs.len(), control)?;
        let terms: Vec<Term> = pairs.iter().map(|&(j, l)| monomials[j].product(&monomials[l])).collect();
        let missing: FxHashMap<&Term, &(usize, usize)> =
            terms.iter().zip(pairs).filter(|entry| !self.moments.contains_key(entry.0)).collect();
        if !missing.is_empty() {
            let (missing, pairs): (Vec<&Term>, Vec<(usize, usize)>) =
                missing.into_iter().map(|(term, &pair)| (term, pair)).unzip();
            self.room.grow(pairs.len() * (self.ball_bytes() + 4 * size_of::<(Term, Ball)>()))?;
            let (sums, _room) = self.products(monomials, &pairs, &[], control)?;
            self.moments.extend(missing.into_iter().cloned().zip(sums));
        }
        Ok((terms.iter().map(|term| self.moments[term].clone()).collect(), room))
    }

    /// L⁻¹ times `products`, going on from its first entries `known`.
    fn forward(&self, products: &[Ball], known: &mut Vec<Ball>, control: &Control) -> Result<()> {
        for (product, (row, _)) in products.iter().zip(&self.rows).skip(known.len()) {
            known.push(self.add_products(product, row.iter().zip(known.iter()), control)?);
            control.poll()?;
        }
        Ok(())
    }

    /// −D⁻¹ times `reduced`.
    fn divided(&self, reduced: &[Ball], control: &Control) -> Result<Vec<Ball>> {
        let divide = |(x, row): (_, &(_, Ball))| Ok(self.dot(once((x, &row.1)), control)?.negated());
        reduced.iter().zip(&self.rows).map(divide).collect()
    }

    /// −α, for a vector with these products with O's first terms.
    fn solve(&self, products: &[Ball], control: &Control) -> Result<Vec<Ball>> {
        let (_room, mut reduced) = (self.lease(2 * products.len(), control)?, Vec::new());
        self.forward(products, &mut reduced, control)?;
        let mut tail = self.divided(&reduced, control)?;
        for j in (0..tail.len()).rev() {
            let later = self.rows.iter().zip(&tail).skip(j + 1).map(|((row, _), x)| (&row[j], x));
            tail[j] = self.add_products(&tail[j], later, control)?;
            control.poll()?;
        }
        Ok(tail)
    }

    /// Factors the first `size` terms of O, at whatever precision that takes.
    fn catch_up(&mut self, order_ideal: &Monomials, size: usize, control: &Control) -> Result<()> {
        'factoring: while self.rows.len() < size {
            let start = self.rows.len();
            // In blocks, so that too low a precision shows early.
            let end = size.min(start + 32);
            let pairs: Vec<_> = (start..end).flat_map(|l| (0..=l).map(move |j| (j, l))).collect();
            let (products, _room) = self.normal_entries(&order_ideal.prefix(end), &pairs, control)?;
            let mut rest = &products[..];
            let columns: Vec<&[Ball]> = (start..end).filter_map(|l| rest.split_off(..=l)).collect();
            self.room.grow(2 * pairs.len() * self.ball_bytes())?;
            let reduced =
                control.map(self.work(pairs.len() * start / 2), columns.iter(), |column, control| {
                    let mut reduced = Vec::new();
                    self.forward(column, &mut reduced, control).map(|()| reduced)
                })?;
            for (column, mut reduced) in columns.into_iter().zip(reduced) {
                self.forward(column, &mut reduced, control)?;
                let row = self.divided(&reduced, control)?;
                let pivot = self.add_products(&column[row.len()], row.iter().zip(&reduced), control)?;
                let Some(reciprocal) = pivot.reciprocal(self.precision) else {
                    self.sharpen(control)?;
                    continue 'factoring;
                };
                self.rows.push((row, reciprocal));
            }
        }
        Ok(())
    }

    /// The tail of the term at `place`, fitted by the first `size` of `monomials`, which are O's.
    pub(crate) fn fit_term(
        &mut self,
        monomials: &Monomials,
        place: usize,
        size: usize,
        control: &Control,
    ) -> Result<Vec<Ball>> {
        self.catch_up(monomials, size, control)?;
        // Its product with itself is for when it joins O.
        let pairs: Vec<_> = (0..size).chain([place]).map(|j| (j, place)).collect();
        let (products, _room) = self.normal_entries(monomials, &pairs, control)?;
        self.solve(&products[..size], control)
    }

    /// The least and greatest magnitudes and the sign of each entry of C·`vector`, once O has been factored.
    pub(crate) fn project(
        &self,
        order_ideal: &Monomials,
        vector: &[Wide],
        control: &Control,
    ) -> Result<Vec<(Wide, Wide, bool)>> {
        let size = order_ideal.len();
        let mut support = (0..vector.len()).filter(|&i| !vector[i].is_zero());
        let _room = self.lease(2 * size, control)?;
        let products = match (support.next(), support.next()) {
            (Some(i), None) if vector[i] == Wide::ONE => self.values(order_ideal, size, i, control)?,
            _ => {
                let pairs: Vec<_> = (0..size).map(|j| (j, size)).collect();
                self.products(order_ideal, &pairs, vector, control)?.0
            }
        };
        let tail = self.solve(&products, control)?;
        self.at_points(order_ideal, size, control, |i, values, control| {
            let entry = self.add_products(&Ball::exactly(vector[i]), tail.iter().zip(values), control)?;
            let (least, greatest) = entry.magnitudes();
            Ok((least, greatest, entry.centre < Wide::ZERO))
        })
    }

    /// Fits the term at `head` by as many terms as there are `weights`, which are their sizes at the points.
    /// Its values there are right to 250 bits below the least residual of O's own terms, in proportion to `weight`.
    pub fn enclose(
        &mut self,
        monomials: &Monomials,
        (head, weight): (usize, Wide),
        weights: &[Wide],
        control: &Control,
    ) -> Result<Enclosed> {
        loop {
            let _room = self.lease(2 * monomials.len(), control)?;
            let mut tail = self.fit_term(monomials, head, weights.len(), control)?;
            let error = tail.iter().zip(weights).fold(Wide::ZERO, |sum, (x, &w)| sum + x.radius * w) / weight;
            let condition = self
                .rows
                .iter()
                .zip(weights)
                .fold(Wide::ONE, |most, (row, &w)| most.max(row.1.centre * w * w));
            if error * error * condition < Wide::new(1.0, -500) {
                let values = tail.iter().map(|x| x.centre).collect();
                let errors = tail.iter().map(|x| x.radius).collect();
                tail.resize(head, Ball::exactly(Wide::ZERO));
                tail.push(self.one.clone());
                return Ok(Enclosed { values, errors, polynomial: Ball::centres(&tail) });
            }
            self.sharpen(control)?;
        }
    }
}
