//! Points in and out.

use super::guard::{array, create, free, handle, lend, text};
use super::numbers::{Forms, Integers, Packed, Strings, cached, lend_integers, room_for};
use super::status::{nbm_error, nbm_status};
use crate::algebra::{Points, Tolerance, check_shape};
use crate::numbers::Number;
use crate::runtime::{Control, Error, ErrorKind, Result, fail};
use std::ffi::c_char;

/// Points and their tolerance. Immutable.
pub struct nbm_points {
    pub(super) points: Points,
    forms: Forms,
}

impl From<Points> for nbm_points {
    fn from(points: Points) -> Self {
        Self { points, forms: Forms::default() }
    }
}

unsafe fn convertible<'a>(points: *const nbm_points) -> Result<(&'a Points, &'a Forms)> {
    let nbm_points { points, forms } = unsafe { handle(points, "points") }?;
    room_for(points.coordinates().iter().map(Number::heap_bytes))?;
    Ok((points, forms))
}

/// Points from doubles, each taken as its exact binary value.
///
/// `coordinates` is row-major, count × dimension. `tolerance` has one entry for each variable, 0 or more.
/// Both are copied. Free `*out` with nbm_points_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_from_doubles(
    count: usize,
    dimension: usize,
    coordinates: *const f64,
    tolerance: *const f64,
    out: *mut *mut nbm_points,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let coordinates = array(coordinates, count, dimension, "coordinates")?;
            check_shape(count, dimension)?;
            Ok(Points::from_doubles(coordinates, array(tolerance, 1, dimension, "tolerance")?)?.into())
        })
    }
}

/// Like nbm_points_from_doubles, from text that is taken exactly: "5.1", "1e-4", "-2/3".
///
/// A tolerance may be a percentage of each coordinate's magnitude: "0.5%".
/// A number may have 20,000 digits when written out in full. Longer ones go through nbm_points_from_integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_from_strings(
    count: usize,
    dimension: usize,
    coordinates: *const *const c_char,
    tolerance: *const *const c_char,
    out: *mut *mut nbm_points,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let advise = |error: Error| match error.kind() {
        ErrorKind::Limit => {
            Error::new(ErrorKind::Limit, format!("{error}; nbm_points_from_integers has no such limit"))
        }
        _ => error,
    };
    unsafe {
        create(out, error, || {
            let coordinates = array(coordinates, count, dimension, "coordinates")?;
            check_shape(count, dimension)?;
            let tolerance = array(tolerance, 1, dimension, "tolerance")?;
            let number = |&entry: &_| text(entry)?.parse().map_err(advise);
            Ok(Points::from_slices(coordinates, tolerance, number, |&entry| {
                text(entry)?.parse().map_err(advise)
            })?
            .into())
        })
    }
}

/// Like nbm_points_from_doubles, from packed fractions of any size.
///
/// Each number is two integers, a numerator and a denominator, so `sizes` has two entries for each number.
/// An entry is the integer's length in bytes, negated if the integer is negative; 0 is the integer 0.
/// `bytes` holds the magnitudes one after another, least significant byte first, as GMP writes them with
/// mpz_export(bytes, &length, -1, 1, 0, 0, n). The fractions need not be in lowest terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_from_integers(
    count: usize,
    dimension: usize,
    coordinate_bytes: *const u8,
    coordinate_sizes: *const i64,
    tolerance_bytes: *const u8,
    tolerance_sizes: *const i64,
    out: *mut *mut nbm_points,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let coordinates =
                Packed::split(coordinate_bytes, coordinate_sizes, count, dimension, "coordinate")?;
            check_shape(count, dimension)?;
            let tolerance = Packed::split(tolerance_bytes, tolerance_sizes, 1, dimension, "tolerance")?;
            let absolute = |entry: &Packed| entry.number().map(Tolerance::Absolute);
            Ok(Points::from_slices(&coordinates, &tolerance, Packed::number, absolute)?.into())
        })
    }
}

/// The number of points, repeats included. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_count(points: *const nbm_points) -> usize {
    unsafe { points.as_ref() }.map_or(0, |points| points.points.count())
}

/// The number of variables. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_dimension(points: *const nbm_points) -> usize {
    unsafe { points.as_ref() }.map_or(0, |points| points.points.dimension())
}

/// Points `*coordinates` to the count × dimension coordinates, rounded to the nearest doubles. The array belongs
/// to `points`. NBM_ERROR_RANGE if one is out of a double's range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_doubles(
    points: *const nbm_points,
    coordinates: *mut *const f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(std::ptr::null_mut(), coordinates, error, || {
            let (points, forms) = convertible(points)?;
            let doubles = cached(&forms.doubles, || {
                let (n, all) = (points.dimension(), points.coordinates());
                let doubles = Control::unlimited().collect(all.iter().map(Number::to_f64))?;
                if let Some(i) = (0..all.len())
                    .find(|&i| !doubles[i].is_finite() || (doubles[i] == 0.0 && !all[i].is_zero()))
                {
                    fail!(
                        Range,
                        "point {}, coordinate {}: it is out of a double's range",
                        i / n + 1,
                        i % n + 1
                    );
                }
                Ok(doubles.into_vec())
            })?;
            Ok((0, doubles.as_ptr()))
        })
    }
}

/// Like nbm_points_doubles, as text: exact for exact points, and for doubles the shortest that rounds to them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_strings(
    points: *const nbm_points,
    coordinates: *mut *const *const c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(std::ptr::null_mut(), coordinates, error, || {
            let (points, forms) = convertible(points)?;
            Ok((
                0,
                cached(&forms.strings, || Strings::new(points.coordinates().iter().map(Number::to_string)))?
                    .pointers
                    .as_ptr(),
            ))
        })
    }
}

/// Like nbm_points_doubles, exactly, as packed fractions in lowest terms: see nbm_points_from_integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_integers(
    points: *const nbm_points,
    bytes: *mut *const u8,
    sizes: *mut *const i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend_integers(std::ptr::null_mut(), bytes, sizes, error, || {
            let (points, forms) = convertible(points)?;
            cached(&forms.integers, || Integers::new(points.coordinates().iter().map(Number::to_rational)))
        })
    }
}

/// Frees points. Results that were computed from them stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_free(points: *mut nbm_points) {
    unsafe { free(points) }
}
