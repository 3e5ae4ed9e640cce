//! The input: points and one tolerance per variable.

use crate::numbers::Number;
use crate::runtime::{Control, ErrorKind, Lease, Result, fail, try_vec};
use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// Measured points and their tolerance. Cloning shares the data.
#[derive(Clone, Debug)]
pub struct Points(Arc<Data>);

#[derive(Debug)]
struct Data {
    /// Row-major. Either all are doubles or none is.
    coordinates: Vec<Number>,
    tolerance: Vec<Number>,
}

impl Points {
    /// `coordinates` is row-major, and `tolerance` has one entry per variable.
    pub fn new(mut coordinates: Vec<Number>, tolerance: Vec<Number>) -> Result<Self> {
        let dimension = tolerance.len();
        check_shape(coordinates.len().div_ceil(dimension.max(1)), dimension)?;
        if !coordinates.len().is_multiple_of(dimension) {
            fail!(
                Data,
                "{} coordinates do not make whole points in {dimension} variables",
                coordinates.len()
            );
        }
        if let Some(k) = tolerance.iter().position(Number::is_negative) {
            fail!(Data, "tolerance {}: {} is negative", k + 1, tolerance[k]);
        }
        if !coordinates.iter().all(Number::is_double) {
            for x in coordinates.iter_mut().filter(|x| x.is_double()) {
                *x = Number::from_lowest_terms(x.to_rational());
            }
        }
        Ok(Self(Arc::new(Data { coordinates, tolerance })))
    }

    /// Takes each double as its exact binary value.
    pub fn from_doubles(coordinates: &[f64], tolerance: &[f64]) -> Result<Self> {
        Self::from_slices(coordinates, tolerance, |&x| Number::from_f64(x))
    }

    /// Takes each text as an exact rational.
    pub fn from_strings<S: AsRef<str>>(coordinates: &[S], tolerance: &[S]) -> Result<Self> {
        Self::from_slices(coordinates, tolerance, |text| text.as_ref().parse())
    }

    /// Converts each entry, and names the place of the first that fails.
    pub(crate) fn from_slices<T>(
        coordinates: &[T],
        tolerance: &[T],
        convert: impl Fn(&T) -> Result<Number>,
    ) -> Result<Self> {
        let n = tolerance.len();
        check_shape(coordinates.len().div_ceil(n.max(1)), n)?;
        let mut heap = Control::unlimited().lease(0, 0)?;
        let mut all = |entries: &[T], place: &dyn Fn(usize) -> String| {
            let mut numbers = try_vec(entries.len())?;
            for (i, entry) in entries.iter().enumerate() {
                let number = convert(entry).map_err(|error| error.at(place(i)))?;
                if number.heap_bytes() > 0 {
                    heap.grow(number.heap_bytes())?;
                }
                numbers.push(number);
            }
            Ok(numbers)
        };
        Self::new(
            all(coordinates, &|i| format!("point {}, coordinate {}", i / n + 1, i % n + 1))?,
            all(tolerance, &|k| format!("tolerance {}", k + 1))?,
        )
    }

    /// The number of points, repeats included.
    pub fn count(&self) -> usize {
        self.0.coordinates.len() / self.dimension()
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.0.tolerance.len()
    }

    /// The coordinates of one point. Panics if there is no such point.
    pub fn point(&self, index: usize) -> &[Number] {
        &self.0.coordinates[index * self.dimension()..][..self.dimension()]
    }

    /// One entry per variable.
    pub fn tolerance(&self) -> &[Number] {
        &self.0.tolerance
    }

    /// Row-major.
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

struct Row<'a>(&'a [Number]);

impl PartialEq for Row<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).all(|(a, b)| a.0 == b.0)
    }
}

impl Eq for Row<'_> {}

impl Hash for Row<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.iter().for_each(|x| x.0.hash(state));
    }
}

/// Tells repeated points from new ones. It reads only as many as the questions need.
pub(crate) struct DistinctPoints<'a> {
    points: &'a Points,
    seen: HashSet<Row<'a>>,
    next: usize,
    lease: Lease,
}

impl<'a> DistinctPoints<'a> {
    pub fn new(points: &'a Points, control: &Control) -> Result<Self> {
        Ok(Self { points, seen: HashSet::new(), next: 0, lease: control.lease(0, 0)? })
    }

    /// Whether no earlier call was about an equal point.
    pub fn is_new(&mut self, index: usize) -> Result<bool> {
        if self.seen.len() == self.seen.capacity() {
            let more = self.seen.len().max(14);
            self.lease.grow(more * 2 * size_of::<Row>())?;
            self.seen.try_reserve(more).map_err(|_| crate::Error::new(ErrorKind::Memory, "out of memory"))?;
        }
        Ok(self.seen.insert(Row(self.points.point(index))))
    }

    /// The number of distinct points, or `most` if there are more.
    pub fn count_up_to(&mut self, most: usize, control: &Control) -> Result<usize> {
        while self.seen.len() < most && self.next < self.points.count() {
            self.is_new(self.next)?;
            self.next += 1;
            control.poll_at(self.next)?;
        }
        Ok(self.seen.len().min(most))
    }
}
