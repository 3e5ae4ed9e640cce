//! Percentages, and a tolerance for each coordinate of each point.

use super::guard::{array, create, handle, text};
use super::numbers::Packed;
use super::points::nbm_points;
use super::status::{nbm_error, nbm_status};
use crate::runtime::{Control, Result, fail};
use crate::{Number, Points, Tolerance};
use std::ffi::c_char;

/// The points, once `rows` is known to suit them.
unsafe fn with_rows<'a>(points: *const nbm_points, rows: usize) -> Result<&'a Points> {
    let points = &unsafe { handle(points, "points") }?.points;
    if rows != 1 && rows != points.count() {
        fail!(
            Argument,
            "there are {rows} rows of tolerances for {} points; give 1, or one for each",
            points.count()
        );
    }
    Ok(points)
}

/// `entries` has one row, or one for each point.
fn replace<T>(
    points: &Points,
    entries: &[T],
    convert: impl Fn(&T) -> Result<Tolerance>,
) -> Result<nbm_points> {
    let (n, control) = (points.dimension(), Control::unlimited());
    let mut heap = control.lease(1, points.coordinates().iter().map(Number::heap_bytes).sum())?;
    let coordinates = control.collect(points.coordinates().iter().cloned())?.into_vec();
    if entries.len() == n {
        return Ok(Points::with_tolerances(coordinates, Tolerance::row(entries, convert)?)?.into());
    }
    let mut tolerances = control.buffer(entries.len())?;
    for (i, (entry, x)) in entries.iter().zip(&coordinates).enumerate() {
        let place = || format!("point {}, tolerance {}", i / n + 1, i % n + 1);
        let tolerance = match convert(entry).map_err(|error| error.at(place()))? {
            Tolerance::Percent(percent) if percent.is_negative() => {
                fail!(Data, "{}: {percent}% is negative", place())
            }
            tolerance => tolerance.at(i / n, x),
        };
        heap.grow(2 * tolerance.heap_bytes())?;
        tolerances.push(tolerance)?;
    }
    Ok(Points::with_tolerance_array(coordinates, &tolerances, n)?.into())
}

/// The same points with another tolerance, which may differ from point to point.
///
/// `tolerance` is row-major, rows × dimension, and is copied. `rows` is 1, or the number of points. Each entry is
/// taken as its exact binary value, and is 0 or more. Free `*out` with nbm_points_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_with_tolerance_doubles(
    points: *const nbm_points,
    rows: usize,
    tolerance: *const f64,
    out: *mut *mut nbm_points,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let points = with_rows(points, rows)?;
            let entries = array(tolerance, rows, points.dimension(), "tolerance")?;
            replace(points, entries, |&x| Number::from_f64(x).map(Tolerance::Absolute))
        })
    }
}

/// Like nbm_points_with_tolerance_doubles, from text that is taken exactly. An entry is a number, or a percentage
/// of the coordinate's magnitude, such as "0.5%". The points may be of any kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_with_tolerance_strings(
    points: *const nbm_points,
    rows: usize,
    tolerance: *const *const c_char,
    out: *mut *mut nbm_points,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let points = with_rows(points, rows)?;
            replace(points, array(tolerance, rows, points.dimension(), "tolerance")?, |&entry| {
                text(entry)?.parse()
            })
        })
    }
}

/// Like nbm_points_with_tolerance_doubles, from packed fractions: see nbm_points_from_integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_with_tolerance_integers(
    points: *const nbm_points,
    rows: usize,
    tolerance_bytes: *const u8,
    tolerance_sizes: *const i64,
    out: *mut *mut nbm_points,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let points = with_rows(points, rows)?;
            let entries =
                Packed::split(tolerance_bytes, tolerance_sizes, rows, points.dimension(), "tolerance")?;
            replace(points, &entries, |entry| entry.number().map(Tolerance::Absolute))
        })
    }
}
