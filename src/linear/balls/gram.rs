//! A basis W in which a Gram matrix N is nearly diagonal, with a proof of how nearly.
//!
//! Eliminating in balls would let the radii compound from row to row. So L, D and W ≈ L⁻ᵀ are *defined* as the exact
//! numbers that rounded elimination gives, and balls only measure what is left:
//!
//! N = L·D·Lᵀ + E and Lᵀ·W = I + F, so Wᵀ·N·W = (I + F)ᵀ·D·(I + F) + Wᵀ·E·W.
//!
//! Scaled by D^(−1/2) on both sides, that is within ω = 2φ + φ² + η·κ of I. Here φ = ‖D^(1/2)·F·D^(−1/2)‖, and for
//! any positive diagonal V, η = ‖V^(−1/2)·E·V^(−1/2)‖ and κ = ‖V^(1/2)·W·D^(−1/2)‖². All are Frobenius norms.

use super::Ball;
use super::table::{ball_bytes, work};
use crate::numbers::{Wide, up};
use crate::runtime::{Control, Lease, Result};
use std::iter::once;

/// A column that would take ω above this is refused.
const MAX_SKEW: f64 = 1e-6;

struct Column {
    /// Its row of −L left of the diagonal, and its column of W.
    lower: Vec<Ball>,
    w: Vec<Ball>,
    pivot: Ball,
    reciprocal: Ball,
    /// Its entry of V: the term's squared norm, or 1 if that is 0.
    scale: Wide,
    /// φ², η² and κ, up to this column.
    sums: [Wide; 3],
}

fn skew([phi_squared, eta_squared, kappa]: [Wide; 3]) -> Wide {
    up(phi_squared.sqrt().shifted(1) + phi_squared + eta_squared.sqrt() * kappa)
}

pub(super) struct Gram {
    precision: u64,
    columns: Vec<Column>,
    room: Lease,
}

impl Gram {
    pub fn new(precision: u64, control: &Control) -> Result<Self> {
        Ok(Self { precision, columns: Vec::new(), room: control.lease(0, 0)? })
    }

    pub fn len(&self) -> usize {
        self.columns.len()
    }

    /// About the norm of a term, and the part of that which the earlier terms leave.
    pub fn norms(&self, place: usize) -> (Wide, Wide) {
        (self.columns[place].scale.sqrt(), self.columns[place].pivot.centre().sqrt())
    }

    /// Appends a row of N, which ends on the diagonal, unless the precision is too low for its pivot.
    pub fn push(&mut self, entries: &[Ball], control: &Control) -> Result<bool> {
        let (size, precision, one) = (self.len(), self.precision, Ball::exactly(Wide::ONE));
        self.room.grow(2 * (size + 2) * ball_bytes(precision))?;
        let scale = Some(entries[size].greatest()).filter(|x| !x.is_zero()).unwrap_or(Wide::ONE);
        let [mut phi_squared, mut eta_squared, mut kappa] =
            self.columns.last().map_or([Wide::ZERO; 3], |c| c.sums);

        // The new row of −L, and that of L·D.
        let (mut lower, mut scaled) = (Vec::with_capacity(size), Vec::with_capacity(size));
        for (column, entry) in self.columns.iter().zip(entries) {
            let rest = Ball::dot(once((entry, &one)).chain(column.lower.iter().zip(&scaled)), precision);
            let multiple =
                Ball::dot(once((&rest.clone().midpoint(), &column.reciprocal)), precision).midpoint();
            scaled.push(Ball::dot(once((&multiple, &column.pivot)), precision));
            let multiple = multiple.negated();
            let error =
                Ball::dot([(&rest, &one), (&multiple, &column.pivot)].into_iter(), precision).greatest();
            eta_squared = eta_squared + (error * error / (scale * column.scale)).shifted(1);
            lower.push(multiple);
            control.poll()?;
        }
        let pivot = Ball::dot(once((&entries[size], &one)).chain(lower.iter().zip(&scaled)), precision);
        let (error, value, pivot) = (pivot.radius() / scale, pivot.centre(), pivot.midpoint());
        let Some(reciprocal) = pivot.reciprocal(precision).filter(|_| value > Wide::ZERO) else {
            return Ok(false);
        };
        (eta_squared, kappa) = (eta_squared + error * error, kappa + scale / value);

        let mut w = vec![one; size + 1];
        for (j, column) in self.columns.iter().enumerate().rev() {
            let later = self.columns[j + 1..].iter().map(|later| &later.lower[j]).chain([&lower[j]]);
            let entry = Ball::dot(later.zip(&w[j + 1..]), precision);
            phi_squared = phi_squared + entry.radius() * entry.radius() * column.pivot.centre() / value;
            kappa = kappa + entry.centre() * entry.centre() * column.scale / value;
            w[j] = entry.midpoint();
            control.poll()?;
        }
        let sums = [phi_squared, eta_squared, kappa];
        let accurate = skew(sums) <= MAX_SKEW.into();
        self.columns.extend(accurate.then_some(Column { lower, w, pivot, reciprocal, scale, sums }));
        Ok(accurate)
    }

    /// One entry of Wᵀ·x.
    pub fn coordinate(&self, place: usize, x: &[Ball]) -> Ball {
        Ball::dot(self.columns[place].w.iter().zip(x), self.precision)
    }

    /// Wᵀ·x.
    pub fn coordinates(&self, x: &[Ball], control: &Control) -> Result<Vec<Ball>> {
        control.map(work(x.len().pow(2) / 2, self.precision), 0..x.len(), |l, _| Ok(self.coordinate(l, x)))
    }

    /// W·y.
    pub fn combination(&self, y: &[Ball], control: &Control) -> Result<Vec<Ball>> {
        control.map(work(y.len().pow(2) / 2, self.precision), 0..y.len(), |j, _| {
            Ok(Ball::dot(self.columns[j..].iter().map(|column| &column.w[j]).zip(&y[j..]), self.precision))
        })
    }

    /// (Wᵀ·N·W)⁻¹·x. Entry l is within ω / (1 − ω) · ‖D^(−1/2)·x‖ / √Dₗ of xₗ / Dₗ.
    pub fn solve(&self, x: &[Ball]) -> Vec<Ball> {
        let (pairs, skew) = (|| x.iter().zip(&self.columns), skew(self.columns[x.len() - 1].sums));
        let square = |(x, column): (&Ball, &Column)| x.greatest() * x.greatest() / column.pivot.centre();
        let error = skew / (Wide::ONE - skew) * pairs().map(square).fold(Wide::ZERO, |a, b| a + b).sqrt();
        let entry = |(x, column): (&Ball, &Column)| {
            Ball::dot(once((x, &column.reciprocal)), self.precision)
                .widened(error / column.pivot.centre().sqrt())
        };
        pairs().map(entry).collect()
    }
}
