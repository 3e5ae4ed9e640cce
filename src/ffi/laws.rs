//! Laws with few terms.

use super::guard::{create, free, handle, lend};
use super::options::{self, nbm_options};
use super::points::nbm_points;
use super::poly_list::nbm_poly_list;
use super::status::{nbm_error, nbm_status};
use crate::{Laws, Number, Points};

/// The laws that fit some points, and how far to trust them. Immutable.
pub struct nbm_laws {
    laws: Laws,
    dimension: usize,
    errors: Vec<f64>,
}

impl nbm_laws {
    fn new(laws: Laws, points: &Points) -> Self {
        Self { errors: laws.errors.iter().map(Number::to_f64).collect(), dimension: points.dimension(), laws }
    }
}

/// Finds the polynomials with the fewest terms that are proved to have a zero strictly inside every point's
/// tolerance box. `max_terms` is 2, 3 or 4. Free `*out` with nbm_laws_free.
///
/// A greatest degree in `options` replaces the search's own limit. The most polynomials is how many laws to prove
/// and return: 10 unless it is set. NBM_ERROR_LIMIT past 64 variables that are not constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_laws(
    points: *const nbm_points,
    max_terms: usize,
    options: *const nbm_options,
    out: *mut *mut nbm_laws,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let points = &handle(points, "points")?.points;
            Ok(nbm_laws::new(crate::laws(points, max_terms, &options::options(options))?, points))
        })
    }
}

/// Like nbm_points_laws, for points whose tolerance is not known; theirs is ignored. It ranks laws by the relative
/// error that they need in every coordinate, with a charge for each term and degree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_rank_laws(
    points: *const nbm_points,
    max_terms: usize,
    options: *const nbm_options,
    out: *mut *mut nbm_laws,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let points = &handle(points, "points")?.points;
            Ok(nbm_laws::new(crate::rank_laws(points, max_terms, &options::options(options))?, points))
        })
    }
}

/// The laws, best first, with exact coefficients. The list is empty if none was found. Each law's head, whose
/// coefficient is 1, has the highest power of its last variable. Free `*out` with nbm_poly_list_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_polynomials(
    laws: *const nbm_laws,
    out: *mut *mut nbm_poly_list,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let laws = handle(laws, "laws")?;
            nbm_poly_list::new(laws.dimension, laws.laws.polynomials.iter().cloned().map(Some))
        })
    }
}

/// How many sets of terms fit as well as the best, that one included. It may exceed the length of the list, and
/// is counted in floating point. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_count(laws: *const nbm_laws) -> usize {
    unsafe { laws.as_ref() }.map_or(0, |laws| laws.laws.count)
}

/// An estimate of the probability that the best law fits by chance: that unrelated columns would fit one as simple
/// and as well, or else that another law which follows the same points is the true one. NaN if there is no law, as
/// for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_chance(laws: *const nbm_laws) -> f64 {
    unsafe { laws.as_ref() }.and_then(|laws| laws.laws.chance).unwrap_or(f64::NAN)
}

/// 1 if that chance is above 1%, so that the points are too few to tell. Otherwise 0, as for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_too_few_points(laws: *const nbm_laws) -> i32 {
    unsafe { laws.as_ref() }.is_some_and(|laws| laws.laws.too_few_points()).into()
}

/// The degree up to which every law with this many terms was tried. 0 if the search did not come to those, as
/// for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_degree(laws: *const nbm_laws, terms: usize) -> u32 {
    unsafe { laws.as_ref() }
        .and_then(|laws| laws.laws.degrees.get(terms.checked_sub(2)?).copied())
        .unwrap_or(0)
}

/// After nbm_points_rank_laws, points `*errors` to the relative error that each law is proved for; 0.01 is 1%.
/// After nbm_points_laws `*count` is 0. The array belongs to `laws`. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_errors(
    laws: *const nbm_laws,
    count: *mut usize,
    errors: *mut *const f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, errors, error, || {
            let errors = &handle(laws, "laws")?.errors;
            Ok((errors.len(), errors.as_ptr()))
        })
    }
}

/// Points `*variables` to those that were left out, because they are constant within their tolerance. The array
/// belongs to `laws`. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_constants(
    laws: *const nbm_laws,
    count: *mut usize,
    variables: *mut *const usize,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, variables, error, || {
            let constants = &handle(laws, "laws")?.laws.constants;
            Ok((constants.len(), constants.as_ptr()))
        })
    }
}

/// Frees laws. A list of their polynomials stays valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_laws_free(laws: *mut nbm_laws) {
    unsafe { free(laws) }
}
