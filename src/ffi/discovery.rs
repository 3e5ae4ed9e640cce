//! Discovery, and setting outliers aside.

use super::guard::{create, guard, handle, lend, optional};
use super::numbers::{Strings, cached};
use super::options::{self, nbm_options};
use super::points::nbm_points;
use super::poly_list::nbm_poly_list;
use super::result::nbm_result;
use super::status::{nbm_error, nbm_status};
use crate::runtime::{Result, fail};
use crate::{Conclusion, Discovery, Number};
use std::ffi::c_char;

/// A share of outliers that leaves room for a third of the points, and for chance.
pub const NBM_DEFAULT_SHARE: f64 = 0.4;
const _: () = assert!(NBM_DEFAULT_SHARE == Discovery::DEFAULT_SHARE);

/// What a search made of the points. Later releases may add more.
pub type nbm_conclusion = i32;
/// No relation holds, up to the degree that was searched.
pub const NBM_CONCLUSION_NOTHING: nbm_conclusion = 0;
/// Relations were found.
pub const NBM_CONCLUSION_FOUND: nbm_conclusion = 1;
/// Relations were found, but the points cover too little of the shape to fix it: others fit as well.
pub const NBM_CONCLUSION_AMBIGUOUS: nbm_conclusion = 2;
/// None was found, and the points were too few to search as far as degree 3.
pub const NBM_CONCLUSION_TOO_FEW_POINTS: nbm_conclusion = 3;

impl From<Discovery> for nbm_result {
    fn from(discovery: Discovery) -> Self {
        Self::new(discovery.outcome.clone(), Some(discovery))
    }
}

fn discovery(result: &nbm_result) -> Result<&Discovery> {
    let Some(discovery) = &result.discovery else {
        fail!(Unavailable, "the result is from neither nbm_discover nor nbm_compute_without_outliers")
    };
    Ok(discovery)
}

/// Finds the relations that most of the points satisfy, with no tolerance and no degree given.
///
/// Seeded statistics choose the points to keep, a tolerance and a greatest degree. The result is the exact one for
/// that input, and every nbm_result function takes it; their point indices count the kept points. Where nothing is
/// found, the status is NBM_OK and there are no polynomials.
///
/// At most `share` of the points are set aside: NBM_DEFAULT_SHARE, or another from 0 to below 1. Give the points a
/// tolerance of 0, or else one that states the proportions of the columns' noise. The options' greatest degree sets
/// how far to search. If they set no order, DegLex may be taken with the variables ranked otherwise, where that fits
/// the shape better: see nbm_result_order_matrix. Free `*out` with nbm_result_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_discover(
    points: *const nbm_points,
    share: f64,
    options: *const nbm_options,
    out: *mut *mut nbm_result,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            Ok(crate::discover(&handle(points, "points")?.points, share, &options::options(options))?.into())
        })
    }
}

/// Like nbm_compute, after setting aside as few points as it can, and at most `share` of them, so that the others
/// lie on relations of low degree within their tolerance. The run goes up to the options' greatest degree, or else
/// to the degree of those relations. Where there are none, every point is kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_compute_without_outliers(
    points: *const nbm_points,
    share: f64,
    options: *const nbm_options,
    out: *mut *mut nbm_result,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let points = &handle(points, "points")?.points;
            Ok(crate::compute_without_outliers(points, share, &options::options(options))?.into())
        })
    }
}

/// Points `*indices` to the `*count` points that were set aside, counted from 0, ascending. A result of
/// nbm_compute has none. The array belongs to `result`. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_outliers(
    result: *const nbm_result,
    count: *mut usize,
    indices: *mut *const usize,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, indices, error, || {
            let outliers =
                handle(result, "result")?.discovery.as_ref().map_or(&[][..], |found| &found.outliers);
            Ok((outliers.len(), outliers.as_ptr()))
        })
    }
}

/// What the search estimated. NBM_ERROR_UNAVAILABLE for a result of nbm_compute. Any of the outputs may be NULL.
///
/// `*degree` is the result's greatest degree; or, if nothing was found, the greatest that was searched. `*noise`
/// points to each variable's standard deviation and belongs to `result`; it is NULL if nothing was found. The
/// leading terms stay the same for factors on the tolerance between `*least_factor` and `*greatest_factor`, which
/// may be infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_discovery(
    result: *const nbm_result,
    conclusion: *mut nbm_conclusion,
    degree: *mut u32,
    noise: *mut *const f64,
    least_factor: *mut f64,
    greatest_factor: *mut f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            optional(conclusion, NBM_CONCLUSION_NOTHING);
            optional(noise, std::ptr::null());
            let found = discovery(handle(result, "result")?)?;
            let code = match found.conclusion {
                Conclusion::Found => NBM_CONCLUSION_FOUND,
                Conclusion::Ambiguous => NBM_CONCLUSION_AMBIGUOUS,
                Conclusion::Nothing => NBM_CONCLUSION_NOTHING,
                Conclusion::TooFewPoints => NBM_CONCLUSION_TOO_FEW_POINTS,
            };
            optional(conclusion, code);
            optional(degree, found.degree);
            optional(noise, if found.is_found() { found.noise.as_ptr() } else { std::ptr::null() });
            optional(least_factor, found.tolerance_range.0);
            optional(greatest_factor, found.tolerance_range.1);
            Ok(())
        })
    }
}

/// Points `*matrix` to the dimension × dimension matrix of the order that nbm_discover took instead of the default,
/// as nbm_options_set_order_matrix takes it; or to NULL if the options' own order was used. It belongs to `result`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_order_matrix(
    result: *const nbm_result,
    matrix: *mut *const i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(std::ptr::null_mut(), matrix, error, || {
            let chosen =
                handle(result, "result")?.discovery.as_ref().and_then(|found| found.order_matrix.as_ref());
            Ok((0, chosen.map_or(std::ptr::null(), |matrix| matrix.as_ptr())))
        })
    }
}

/// For each polynomial of a result of nbm_discover, the simplest form found that is proved to have a zero within
/// `*tolerance` of every kept point. An entry with no terms means that none was found. Free `*out` with
/// nbm_poly_list_free. NBM_ERROR_UNAVAILABLE for other results, which have nbm_result_simplest.
///
/// `tolerance` may be NULL. It is as for nbm_result_tolerance, and larger than that only where NBM needed a smaller
/// tolerance than the noise to emit only true relations.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_equations(
    result: *const nbm_result,
    out: *mut *mut nbm_poly_list,
    tolerance: *mut *const *const c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            optional(tolerance, std::ptr::null());
            let result = handle(result, "result")?;
            let found = discovery(result)?;
            if found.equations.len() != result.outcome.polynomials().len() {
                fail!(Unavailable, "only a result of nbm_discover has equations; use nbm_result_simplest");
            }
            let texts = found.equation_tolerance.iter().map(Number::to_string);
            optional(
                tolerance,
                cached(&result.equation_tolerance, || Strings::new(texts))?.pointers.as_ptr(),
            );
            nbm_poly_list::new(result.dimension(), found.equations.iter().cloned())
        })
    }
}
