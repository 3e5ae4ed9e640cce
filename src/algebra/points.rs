//! The input: points and their tolerances.

use super::{Monomials, Tolerance};
use crate::numbers::{Number, Wide};
use crate::runtime::{Control, ErrorKind, Lease, Result, fail, try_vec};
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Measured points and their tolerance. Cloning shares the data.
#[derive(Clone, Debug)]
pub struct Points(Arc<Data>);

#[derive(Debug)]
struct Data {
    /// Key-major. Either all are doubles or none is.
    coordinates: Vec<Number>,
    tolerances: Vec<Tolerance>,
    /// The greatest tolerance of each variable.
    greatest: Vec<Number>,
}

impl Points {
    /// `coordinates` is row-major, and `tolerance` has one entry per variable.
    pub fn new(coordinates: Vec<Number>, tolerance: Vec<Number>) -> Result<Self> {
        Self::with_tolerances(coordinates, tolerance.into_iter().map(Tolerance::Absolute).collect())
    }

    /// Both arrays are row-major: each coordinate of each point has its own tolerance.
    pub fn with_tolerance_array(
        coordinates: Vec<Number>,
        tolerances: &[Number],
        dimension: usize,
    ) -> Result<Self> {
        check_shape(coordinates.len().div_ceil(dimension.max(1)), dimension)?;
        if tolerances.len() != coordinates.len() || dimension > coordinates.len() {
            fail!(
                Data,
                "there are {} tolerances for {} coordinates in {dimension} variables",
                tolerances.len(),
                coordinates.len()
            );
        }
        let column = |variable: usize| {
            let mut each = try_vec(tolerances.len() / dimension + 1)?;
            each.extend(tolerances[variable..].iter().step_by(dimension).cloned());
            Ok(Tolerance::PerPoint(each))
        };
        Self::with_tolerances(coordinates, (0..dimension).map(column).collect::<Result<_>>()?)
    }

    /// `coordinates` is row-major, and `tolerances` has one entry per variable, each of its own kind.
    pub fn with_tolerances(mut coordinates: Vec<Number>, tolerances: Vec<Tolerance>) -> Result<Self> {
        let dimension = tolerances.len();
        check_shape(coordinates.len().div_ceil(dimension.max(1)), dimension)?;
        if !coordinates.len().is_multiple_of(dimension) {
            fail!(
                Data,
                "{} coordinates do not make whole points in {dimension} variables",
                coordinates.len()
            );
        }
        let column = |variable: usize| coordinates[variable..].iter().step_by(dimension);
        let greatest = tolerances.iter().enumerate().map(|(k, tolerance)| tolerance.greatest(k, column(k)));
        let greatest = greatest.collect::<Result<_>>()?;
        if !coordinates.iter().all(Number::is_double) {
            for x in coordinates.iter_mut().filter(|x| x.is_double()) {
                *x = Number::from_lowest_terms(x.to_rational());
            }
        }
        Ok(Self(Arc::new(Data { coordinates, tolerances, greatest })))
    }

    /// Takes each double as its exact binary value.
    pub fn from_doubles(coordinates: &[f64], tolerance: &[f64]) -> Result<Self> {
        let number = |&x: &f64| Number::from_f64(x);
        Self::from_slices(coordinates, tolerance, number, |x| number(x).map(Tolerance::Absolute))
    }

    /// Takes each text as an exact rational. A tolerance may be a percentage, such as `0.5%`.
    pub fn from_strings<S: AsRef<str>>(coordinates: &[S], tolerance: &[S]) -> Result<Self> {
        Self::from_slices(coordinates, tolerance, |text| text.as_ref().parse(), |text| text.as_ref().parse())
    }

    /// Converts each entry, and names the place of the first that fails.
    pub(crate) fn from_slices<T>(
        coordinates: &[T],
        tolerance: &[T],
        convert: impl Fn(&T) -> Result<Number>,
        convert_tolerance: impl Fn(&T) -> Result<Tolerance>,
    ) -> Result<Self> {
        let n = tolerance.len();
        check_shape(coordinates.len().div_ceil(n.max(1)), n)?;
        let mut heap = Control::unlimited().lease(0, 0)?;
        let mut numbers = try_vec(coordinates.len())?;
        for (i, entry) in coordinates.iter().enumerate() {
            let place =
                |error: crate::Error| error.at(format_args!("point {}, coordinate {}", i / n + 1, i % n + 1));
            let number = convert(entry).map_err(place)?;
            if number.heap_bytes() > 0 {
                heap.grow(number.heap_bytes())?;
            }
            numbers.push(number);
        }
        Self::with_tolerances(numbers, Tolerance::row(tolerance, convert_tolerance)?)
    }

    /// The number of points, repeats included.
    pub fn count(&self) -> usize {
        self.0.coordinates.len() / self.dimension()
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.0.tolerances.len()
    }

    /// The coordinates of one point. Panics if there is no such point.
    pub fn point(&self, index: usize) -> &[Number] {
        &self.0.coordinates[index * self.dimension()..][..self.dimension()]
    }

    /// One entry per variable: its greatest tolerance, if that differs from point to point.
    pub fn tolerance(&self) -> &[Number] {
        &self.0.greatest
    }

    /// One entry per variable, as it was given.
    pub fn tolerances(&self) -> &[Tolerance] {
        &self.0.tolerances
    }

    /// The tolerance of one coordinate. Panics if there is no such coordinate.
    pub fn tolerance_at(&self, point: usize, variable: usize) -> Number {
        self.0.tolerances[variable].at(point, &self.point(point)[variable])
    }

    /// [`Self::tolerance_at`], within 8.04 roundings and without big numbers.
    #[inline]
    pub(crate) fn rounded_tolerance_at(&self, point: usize, variable: usize) -> Wide {
        self.0.tolerances[variable].rounded_at(point, &self.point(point)[variable])
    }

    /// Whether each variable was given one tolerance for all points.
    pub fn has_uniform_tolerance(&self) -> bool {
        self.0.tolerances.iter().all(|tolerance| matches!(tolerance, Tolerance::Absolute(_)))
    }

    /// The error of `work` that cannot use each point's own box.
    pub(crate) fn require_uniform_tolerance(&self, work: &str) -> Result<()> {
        if !self.has_uniform_tolerance() {
            fail!(
                Unavailable,
                "{work} needs one tolerance for each variable, and these differ from point to point"
            );
        }
        Ok(())
    }

    /// Other points, with boxes of the same sizes as these.
    pub(crate) fn moved_to(&self, coordinates: Vec<Number>) -> Result<Self> {
        let absolute = |(variable, tolerance): (usize, &Tolerance)| {
            if let Tolerance::Absolute(_) = tolerance {
                return Ok(tolerance.clone());
            }
            let mut each = try_vec(self.count())?;
            each.extend((0..self.count()).map(|i| self.tolerance_at(i, variable)));
            Ok(Tolerance::PerPoint(each))
        };
        Self::with_tolerances(
            coordinates,
            self.tolerances().iter().enumerate().map(absolute).collect::<Result<_>>()?,
        )
    }

    /// The variables that have a tolerance at some point and occur in `monomials`.
    pub(crate) fn moving_variables(&self, monomials: &Monomials) -> Vec<usize> {
        let moves = |&k: &usize| !self.tolerance()[k].is_zero() && !monomials.by_variable()[k].is_empty();
        (0..self.dimension()).filter(moves).collect()
    }

    /// The points at `indices`, each with its own tolerance. Panics if there is no such point.
    pub fn select(&self, indices: &[usize]) -> Result<Self> {
        self.select_under(indices, &Control::unlimited())
    }

    /// [`Self::select`] that can be cancelled.
    pub(crate) fn select_under(&self, indices: &[usize], control: &Control) -> Result<Self> {
        let selected = |tolerance: &Tolerance| {
            let Tolerance::PerPoint(all) = tolerance else { return Ok(tolerance.clone()) };
            let mut each = try_vec(indices.len())?;
            each.extend(indices.iter().map(|&i| all[i].clone()));
            Ok(Tolerance::PerPoint(each))
        };
        self.select_with(indices, self.tolerances().iter().map(selected).collect::<Result<_>>()?, control)
    }

    /// The points at `indices`, with other tolerances.
    pub(crate) fn select_with(
        &self,
        indices: &[usize],
        tolerances: Vec<Tolerance>,
        control: &Control,
    ) -> Result<Self> {
        let mut coordinates = try_vec(indices.len().saturating_mul(self.dimension()))?;
        for (step, &i) in indices.iter().enumerate() {
            coordinates.extend_from_slice(self.point(i));
            control.poll_at(step)?;
        }
        Self::with_tolerances(coordinates, tolerances)
    }

    /// Key-major.
    pub(crate) fn coordinates(&self) -> &[Number] {
        &self.0.coordinates
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, Number> {
        self.0.coordinates.chunks_exact(self.dimension())
    }

    pub(crate) fn are_doubles(&self) -> bool {
        self.0.coordinates[0].is_double()
    }

    pub(crate) fn have_zero_tolerance(&self) -> bool {
        self.tolerance().iter().all(Number::is_zero)
    }
}

pub(crate) fn check_shape(count: usize, dimension: usize) -> Result<()> {
    if dimension == 0 {
        fail!(Data, "there are no variables: the dimension is 0");
    }
    if count == 0 {
        fail!(Data, "there are no points");
    }
    if count.max(dimension) > u32::MAX as usize {
        fail!(
            Limit,
            "at most {} points and as many variables are supported; thin or split the data",
            u32::MAX
        );
    }
    Ok(())
}

struct Key<'a>(&'a [Number]);

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(a, b)| a.0 == b.0)
    }
}

impl Eq for Key<'_> {}

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|x| x.0.hash(state));
    }
}

/// Tells repeated points from new ones. It reads only as many as the questions need.
pub(crate) struct DistinctPoints<'a> {
    points: &'a Points,
    seen: HashMap<Key<'a>, usize>,
    next: usize,
    lease: Lease,
}

impl<'a> DistinctPoints<'a> {
    pub fn new(points: &'a Points, control: &Control) -> Result<Self> {
        Ok(Self { points, seen: HashMap::new(), next: 0, lease: control.lease(0, 0)? })
    }

    /// The first point that this was called about and that equals this one.
    pub fn first_equal(&mut self, index: usize) -> Result<usize> {
        if self.seen.len() == self.seen.capacity() {
            let more = self.seen.len().max(14);
            self.lease.grow(more * 2 * size_of::<(Key, usize)>())?;
            self.seen.try_reserve(more).map_err(|_| crate::Error::new(ErrorKind::Memory, "out of memory"))?;
        }
        Ok(*self.seen.entry(Key(self.points.point(index))).or_insert(index))
    }

    /// The number of distinct points, or `most` if there are more.
    pub fn count_up_to(&mut self, most: usize, control: &Control) -> Result<usize> {
        while self.seen.len() < most && self.next < self.points.count() {
            self.first_equal(self.next)?;
            self.next += 1;
            control.poll_at(self.next)?;
        }
        Ok(self.seen.len().min(most))
    }
}
