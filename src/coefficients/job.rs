//! What each level does towards double coefficients.

use super::approximate::{Approximation, Block, RowNorms, Wanted};
use super::rounding::{Rounded, Rounder, Shape, certify, round_exact};
use super::{Request, listing};
use crate::algebra::{Fractions, Frame, Monomials, Polynomial, SeriesCoefficients};
use crate::decide::Floats;
use crate::linear::balls::Balls;
use crate::linear::dense::Matrix;
use crate::linear::exact::Solution;
use crate::linear::floating::{Head, Space};
use crate::numbers::Wide;
use crate::runtime::{Control, Lease, Result};
use std::sync::Arc;

/// The double coefficients of some requests.
pub(super) struct Job<'a> {
    pub order_ideal: &'a Monomials,
    pub requests: &'a [Request],
    /// O and the requests' terms, with their sizes at the points.
    pub all: &'a Monomials,
    pub weights: &'a [Wide],
    pub frame: &'a Arc<Frame>,
    pub check_range: bool,
    pub rounder: Rounder<'a>,
    pub row_norms: RowNorms,
    pub found: Vec<Option<Polynomial>>,
    pub room: Lease,
}

impl<'a> Job<'a> {
    pub fn head_weight(&self, request: &Request) -> Wide {
        self.weights[self.all.position(&request.term).expect("the head is listed")]
    }

    fn shape<'b>(&self, request: &Request, monomials: &'b Monomials) -> Shape<'b>
    where
        'a: 'b,
    {
        let (head, head_weight) =
            (monomials.position(&request.term).expect("the head is listed"), self.head_weight(request));
        Shape {
            monomials,
            head,
            head_weight,
            weights: &self.weights[..request.size],
            check_range: self.check_range,
        }
    }

    /// Runs a `step` in doubles or limbs on the `open` requests, and hands on its tails of those that it leaves open.
    pub fn in_floats<'b>(
        &mut self,
        Floats { space, basis, .. }: &mut Floats<'b>,
        open: &[usize],
        control: &Control,
        step: impl FnOnce(
            &Block,
            &mut Space<'b>,
            &Control,
        ) -> Result<(Vec<Option<Approximation>>, Option<Matrix>)>,
    ) -> Result<Option<Matrix>> {
        let members = || open.iter().map(|&i| &self.requests[i]);
        let size = members().map(|request| request.size).max().unwrap_or(1);
        let monomials = Arc::new(listing(&self.order_ideal.prefix(size), members(), control)?);
        let wanted = members().map(|request| {
            let shape = self.shape(request, &monomials);
            let is_corner = monomials.steps_down(shape.head).all(|step| step.2 < request.size);
            Wanted {
                shape,
                head: if is_corner {
                    Head::Corner(shape.head)
                } else {
                    Head::Border { place: shape.head, size }
                },
            }
        });
        let wanted: Vec<Wanted> = wanted.collect();
        self.room.grow(monomials.footprint())?;
        let block = Block::new(basis, self.frame, &self.rounder, &wanted, &mut self.row_norms, control)?;
        let (found, tails) = step(&block, space, control)?;
        for (&i, found) in open.iter().zip(found) {
            self.found[i] = found.map(|found| self.requests[i].in_doubles(&monomials, self.frame, found));
        }
        Ok(tails)
    }

    pub fn in_balls(&mut self, balls: &mut Balls, index: usize, control: &Control) -> Result<()> {
        let request = &self.requests[index];
        let monomials = request.monomials(self.order_ideal, control)?;
        let shape = self.shape(request, &monomials);
        loop {
            if let Some(fit) = balls.enclose(&monomials, request.size, shape.head_weight, control)?
                && let Some(rounded) = certify(shape, Wide::ONE, &fit.values, &fit.errors)?
            {
                return self.keep(index, &monomials, rounded, fit.polynomial);
            }
            balls.raise_precision(control)?;
        }
    }

    pub fn round(&mut self, index: usize, solution: &Solution, control: &Control) -> Result<()> {
        let monomials = self.requests[index].monomials(self.order_ideal, control)?;
        let shape = self.shape(&self.requests[index], &monomials);
        self.keep(index, &monomials, round_exact(shape, &solution.tail)?, solution.with_head(shape.head))?;
        control.poll()
    }

    /// Keeps a polynomial that is evaluated by its monomial coefficients with all their `digits`.
    fn keep(
        &mut self,
        index: usize,
        monomials: &Arc<Monomials>,
        rounded: Rounded,
        digits: Fractions,
    ) -> Result<()> {
        self.room.grow(monomials.footprint() + monomials.len() * digits.denominator.bits() as usize / 4)?;
        let found = (rounded, SeriesCoefficients::Monomial(digits));
        self.found[index] = Some(self.requests[index].in_doubles(monomials, self.frame, found));
        Ok(())
    }
}
