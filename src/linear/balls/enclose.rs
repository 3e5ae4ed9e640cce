//! A fit in balls with enough digits to be evaluated by plain monomials, however much they cancel.

use super::table::{PointValues, ball_bytes};
use super::{Ball, Balls, Vector};
use crate::algebra::{Fractions, Monomials};
use crate::numbers::{Estimate, Wide};
use crate::runtime::{Control, Result};

/// The values are right to this many bits below the least residual of O's own terms.
const SPARE_BITS: i64 = 53;

/// A fit, as the monomial coefficients of its tail.
pub(crate) struct Enclosed {
    pub values: Vec<Wide>,
    pub errors: Vec<Wide>,
    /// With every digit, and with the head after the tail.
    pub polynomial: Fractions,
}

impl Balls<'_> {
    /// Fits the last of `monomials`, whose size at the points is `weight`, by the first `size`.
    /// `None` if that needs more precision.
    pub fn enclose(
        &mut self,
        monomials: &Monomials,
        size: usize,
        weight: Wide,
        control: &Control,
    ) -> Result<Option<Enclosed>> {
        let head = monomials.len() - 1;
        let mut fit = self.fit(monomials, size, Vector::Term(head), control)?;
        let own = self.moments(monomials, size, head, control)?[size].greatest().sqrt();
        let norms = || (0..size).map(|place| self.gram.norms(place));
        let sum: Estimate =
            fit.tail.iter().zip(norms()).map(|(c, n)| c.estimate() * Estimate::exact(n.0)).sum();
        let least = norms().map(|(whole, left)| left / whole).fold(Wide::ONE, Wide::min);
        let allowed =
            (least * sum.low(0.0).max(if own.is_zero() { weight } else { own })).shifted(-SPARE_BITS);
        if sum.error > allowed {
            return Ok(None);
        }
        let (values, errors) = fit.tail.iter().map(|x| (x.centre(), x.radius())).unzip();
        let mut polynomial: Vec<Ball> = fit.tail.drain(..).map(Ball::midpoint).collect();
        polynomial.resize(head, Ball::exactly(Wide::ZERO));
        polynomial.push(Ball::exactly(Wide::ONE));
        self.settle_far_values(monomials, size, &mut polynomial, &fit.far, allowed, control)?;
        Ok(Some(Enclosed { values, errors, polynomial: Ball::centres(&polynomial) }))
    }

    /// At a far point the terms cancel by far more digits than the fit has. Iterative refinement supplies those, until
    /// the polynomial is within `allowed` of its `residuals` there. It moves the coefficients within their radii.
    fn settle_far_values(
        &mut self,
        monomials: &Monomials,
        size: usize,
        polynomial: &mut [Ball],
        residuals: &[Ball],
        allowed: Wide,
        control: &Control,
    ) -> Result<()> {
        let (points, far, one) = (self.points, self.far.clone(), Ball::exactly(Wide::ONE));
        let rows = |precision: u64| -> Result<Vec<PointValues>> {
            let row = |&i: &usize| {
                let mut row = PointValues::new(points, i, precision);
                row.extend(monomials, monomials.len(), control).map(|()| row)
            };
            far.iter().map(row).collect()
        };
        let largest = |row: &PointValues| {
            polynomial
                .iter()
                .zip(&row.values)
                .map(|(c, x)| c.greatest() * x.greatest())
                .fold(allowed, Wide::max)
        };
        let top = rows(64)?.iter().map(largest).fold(allowed, Wide::max);
        let precision = self.precision.max((top / allowed).log2() as u64 + 64);
        let _room = control.lease((far.len() + 2) * monomials.len(), ball_bytes(precision))?;
        let (rows, mut last) = (rows(precision)?, top.shifted(64));
        // `gap + Σ coefficient·value − residual` at each far point. Each step is short, so this is linear in the precision.
        let add = |gaps: &mut [Ball], coefficients: &[Ball], residuals: &[Ball]| {
            for ((gap, row), residual) in gaps.iter_mut().zip(&rows).zip(residuals) {
                let opposite = residual.clone().midpoint().negated();
                let products = coefficients.iter().zip(&row.values).chain([(&*gap, &one), (&opposite, &one)]);
                *gap = Ball::dot(products, precision).midpoint();
            }
        };
        let mut gaps = vec![Ball::exactly(Wide::ZERO); far.len()];
        add(&mut gaps, polynomial, residuals);
        loop {
            let widest = gaps.iter().map(Ball::greatest).fold(Wide::ZERO, Wide::max);
            if widest <= allowed || widest > last.shifted(-8) {
                return Ok(());
            }
            last = widest;
            let values: Vec<(usize, Wide)> = far.iter().copied().zip(gaps.iter().map(Ball::centre)).collect();
            let mut step = self.fit(monomials, size, Vector::Values(&values), control)?;
            let changes: Vec<Ball> = step.tail.drain(..).map(Ball::midpoint).collect();
            add(&mut gaps, &changes, &step.far);
            for (x, change) in polynomial.iter_mut().zip(&changes) {
                *x = Ball::dot([(&*x, &one), (change, &one)].into_iter(), precision).midpoint();
            }
        }
    }
}
