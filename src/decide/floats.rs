//! The points and O's basis in floating point, which the levels below balls share.

use crate::algebra::{Monomials, Points};
use crate::linear::floating::{Basis, Space};
use crate::runtime::{Control, Result};

pub(crate) struct Floats<'a> {
    pub space: Space<'a>,
    pub basis: Basis,
    /// The most terms of O that the range of doubles allows, once that is known.
    pub(super) limit: usize,
}

impl<'a> Floats<'a> {
    pub(super) fn new(points: &'a Points, control: &Control) -> Result<Self> {
        let space = Space::new(points, false, control)?;
        Ok(Self { basis: Basis::new(&space, None, control)?, space, limit: usize::MAX })
    }

    pub fn is_in_limbs(&self) -> bool {
        self.basis.planes().is_some()
    }

    /// Extends the basis towards the first `size` terms of O, and says whether it got there.
    pub fn cover(&mut self, order_ideal: &Monomials, size: usize, control: &Control) -> Result<bool> {
        if !self.basis.extend(&mut self.space, order_ideal, size.min(self.limit), control)? {
            self.limit = self.basis.len();
        }
        Ok(size <= self.limit)
    }

    /// [`Self::cover`], from the start and in limbs.
    pub fn cover_in_limbs(
        &mut self,
        order_ideal: &Monomials,
        size: usize,
        control: &Control,
    ) -> Result<bool> {
        self.basis.promote(&self.space, control)?;
        self.cover(order_ideal, size, control)
    }
}
