//! The values of O's terms at the points, in balls.

use super::Ball;
use crate::algebra::{Monomials, Points};
use crate::numbers::Wide;
use crate::runtime::{Control, Lease, Result};
use std::borrow::Cow;
use std::iter::once;
use std::ops::Range;

/// A table of more bytes than this is not kept, and is made again in bands.
const MOST_BYTES: usize = 128 << 20;
const BAND_BYTES: usize = 16 << 20;

/// The bytes of one ball, with what the allocator takes.
pub(super) fn ball_bytes(precision: u64) -> usize {
    size_of::<Ball>() + if precision < 400 { 0 } else { precision as usize / 8 + 48 }
}

/// The cost of some products of balls, in multiplications of doubles.
pub(super) fn work(products: usize, precision: u64) -> usize {
    products.saturating_mul(400 + (precision as usize).pow(2) / 400)
}

/// One point.
#[derive(Clone)]
pub(super) struct PointValues {
    coordinates: Vec<Ball>,
    precision: u64,
    /// Of O's first terms.
    pub values: Vec<Ball>,
}

impl PointValues {
    pub fn new(points: &Points, index: usize, precision: u64) -> Self {
        let coordinates =
            points.point(index).iter().map(|x| Ball::from_rational(&x.to_rational(), precision));
        Self { coordinates: coordinates.collect(), precision, values: vec![Ball::exactly(Wide::ONE)] }
    }

    pub fn extend(&mut self, monomials: &Monomials, len: usize, control: &Control) -> Result<()> {
        let Self { coordinates, precision, values } = self;
        monomials.tabulate(values, len, |lower, variable| {
            if *precision > 4096 {
                control.poll()?;
            }
            Ok(Ball::dot(once((lower, &coordinates[variable])), *precision))
        })
    }

    /// The value of a term that is one step above the first `size`.
    pub fn head(&self, monomials: &Monomials, size: usize, place: usize) -> Ball {
        let (variable, _, lower) =
            monomials.steps_down(place).find(|step| step.2 < size).expect("it borders O");
        Ball::dot(once((&self.values[lower], &self.coordinates[variable])), self.precision)
    }
}

pub(super) struct BallTable<'a> {
    points: &'a Points,
    precision: u64,
    /// Every point, or none.
    kept: Vec<PointValues>,
    room: Lease,
}

impl<'a> BallTable<'a> {
    pub fn new(points: &'a Points, precision: u64, control: &Control) -> Result<Self> {
        Ok(Self { points, precision, kept: Vec::new(), room: control.lease(0, 0)? })
    }

    fn row_bytes(&self, len: usize) -> usize {
        (len + self.points.dimension()) * ball_bytes(self.precision)
    }

    /// Makes the first `len` terms available.
    pub fn extend(&mut self, monomials: &Monomials, len: usize, control: &Control) -> Result<()> {
        let (points, precision) = (self.points, self.precision);
        let known = self.kept.first().map(|row| row.values.len());
        if known >= Some(len) {
            return Ok(());
        }
        if self.row_bytes(len).saturating_mul(points.count()) > MOST_BYTES {
            *self = Self::new(points, precision, control)?;
            return Ok(());
        }
        // Twice, since vectors grow by doubling.
        self.room.grow(
            2 * points.count() * (self.row_bytes(len) - known.map_or(0, |known| self.row_bytes(known))),
        )?;
        let work = work(4 * points.count() * (len - known.unwrap_or(0)), precision);
        if known.is_none() {
            self.kept =
                control.map(work, 0..points.count(), |i, _| Ok(PointValues::new(points, i, precision)))?;
        }
        control.for_each(work, self.kept.iter_mut(), |row, control| row.extend(monomials, len, control))
    }

    /// The points, cut into parts whose rows can be held together.
    pub fn bands(&self, len: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.points.count();
        let height = if self.kept.is_empty() { BAND_BYTES / self.row_bytes(len) + 1 } else { count };
        (0..count).step_by(height).map(move |start| start..count.min(start + height))
    }

    /// The rows of some points, with at least `len` values.
    pub fn rows(
        &self,
        monomials: &Monomials,
        len: usize,
        points: Range<usize>,
        control: &Control,
    ) -> Result<(Cow<'_, [PointValues]>, Lease)> {
        if !self.kept.is_empty() {
            return Ok((Cow::Borrowed(&self.kept[points]), control.lease(0, 0)?));
        }
        let room = control.lease(points.len(), 2 * self.row_bytes(len))?;
        let rows = control.map(work(4 * points.len() * len, self.precision), points, |i, control| {
            let mut row = PointValues::new(self.points, i, self.precision);
            row.extend(monomials, len, control).map(|()| row)
        })?;
        Ok((Cow::Owned(rows), room))
    }
}
