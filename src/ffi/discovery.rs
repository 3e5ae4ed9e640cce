//! Discovery, and setting outliers aside.

use super::guard::{create, guard, handle, lend, optional, required};
use super::numbers::{Strings, cached};
use super::options::{self, nbm_options};
use super::points::nbm_points;
use super::poly_list::nbm_poly_list;
use super::result::nbm_result;
use super::status::{nbm_error, nbm_status};
use crate::runtime::{Result, fail};
use crate::{Conclusion, Discovery, Number, Standing};
use std::ffi::{CString, c_char};

/// A share of outliers that leaves room for a third of the points, and for chance.
pub const NBM_DEFAULT_SHARE: f64 = 0.4;
const _: () = assert!(NBM_DEFAULT_SHARE == Discovery::DEFAULT_SHARE);

/// What a search made of the points. Later releases may add more.
pub type nbm_conclusion = i32;
/// No relation holds, up to the degree that was searched.
pub const NBM_CONCLUSION_NOTHING: nbm_conclusion = 0;
/// Relations were found.
pub const NBM_CONCLUSION_FOUND: nbm_conclusion = 1;
/// Relations were found, but there is a reason to doubt them, which nbm_result_remarks gives.
pub const NBM_CONCLUSION_AMBIGUOUS: nbm_conclusion = 2;
/// None was found, and the points were too few to search as far as degree 3.
pub const NBM_CONCLUSION_TOO_FEW_POINTS: nbm_conclusion = 3;

/// What is left of the points once the shape is taken out. It is an estimate. Later releases may add more.
pub type nbm_standing = i32;
/// Nothing was found.
pub const NBM_STANDING_NONE: nbm_standing = 0;
/// The equations hold to the input's last digits, and are too simple to do so by chance.
pub const NBM_STANDING_EXACT: nbm_standing = 1;
/// What is left looks like noise.
pub const NBM_STANDING_WITHIN_NOISE: nbm_standing = 2;
/// The residuals, or the points that were set aside, have a pattern. The conclusion is then ambiguous.
pub const NBM_STANDING_APPROXIMATE: nbm_standing = 3;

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
/// tolerance of 0, or else one that states the proportions of the noise, between columns and between points. The
/// options' greatest degree sets how far to search. If they set no order, DegLex may be taken with the variables ranked
/// otherwise, where that fits the shape better: see nbm_result_order_matrix. Free `*out` with nbm_result_free.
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

/// The standing of what a search found. NBM_ERROR_UNAVAILABLE for a result of nbm_compute.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_standing(
    result: *const nbm_result,
    standing: *mut nbm_standing,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            required(standing, NBM_STANDING_NONE, "standing")?;
            standing.write(
                match discovery(handle(result, "result")?)?.shapes.first().map(|shape| shape.standing) {
                    None => NBM_STANDING_NONE,
                    Some(Standing::Exact) => NBM_STANDING_EXACT,
                    Some(Standing::WithinNoise) => NBM_STANDING_WITHIN_NOISE,
                    Some(Standing::Approximate) => NBM_STANDING_APPROXIMATE,
                },
            );
            Ok(())
        })
    }
}

/// Points `*distances` to one estimate for each point of the input, outliers included: the length of the move that
/// puts it on the shape, in the input's units. The move is the likeliest under the noise. For a point far from the
/// shape it is rough, and may be infinite. `*count` is 0 if nothing was found, and `count` may be NULL. The array
/// belongs to `result`. NBM_ERROR_UNAVAILABLE for a result of nbm_compute.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_distances(
    result: *const nbm_result,
    count: *mut usize,
    distances: *mut *const f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, distances, error, || {
            let all = &discovery(handle(result, "result")?)?.distances;
            Ok((all.len(), all.as_ptr()))
        })
    }
}

/// What a search found, in sentences for a person, one to a line: the standing or that nothing was found, what is
/// proved, what is estimated, and the cause of each doubt. The equations belong after the first line. The input's
/// rows are counted from `first_row`. The wording may change in any release. Free `*out` with nbm_string_free.
/// NBM_ERROR_UNAVAILABLE for a result of nbm_compute.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_remarks(
    result: *const nbm_result,
    first_row: usize,
    out: *mut *mut c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            required(out, std::ptr::null_mut(), "out")?;
            let lines = discovery(handle(result, "result")?)?.remarks("row", |i| i.saturating_add(first_row));
            out.write(CString::new(lines.join("\n")).expect("the wording has no NUL").into_raw());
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
/// `tolerance` may be NULL. It is as for nbm_result_tolerance, and differs from that only where NBM needed another
/// tolerance to emit only true relations, or where the noise differs from point to point: it is then the greatest.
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
