//! Running NBM, and reading its result.

use super::guard::{create, free, guard, handle, item, lend, optional};
use super::numbers::{Strings, cached, exponents};
use super::options::{self, nbm_options};
use super::points::nbm_points;
use super::poly_list::nbm_poly_list;
use super::status::{nbm_error, nbm_status};
use crate::{Discovery, Number, Outcome, Precision};
use std::ffi::c_char;
use std::sync::OnceLock;

/// The order ideal O, the polynomials G, and how each term was decided. Immutable.
pub struct nbm_result {
    pub(super) outcome: Outcome,
    order_ideal: OnceLock<Vec<u32>>,
    tried: OnceLock<Vec<u32>>,
    tolerance: OnceLock<Strings>,
    /// How the input was chosen, if it was.
    pub(super) discovery: Option<Discovery>,
    pub(super) equation_tolerance: OnceLock<Strings>,
}

impl nbm_result {
    pub(super) fn new(outcome: Outcome, discovery: Option<Discovery>) -> Self {
        let (order_ideal, tried, tolerance, equation_tolerance) = Default::default();
        Self { outcome, order_ideal, tried, tolerance, discovery, equation_tolerance }
    }

    pub(super) fn dimension(&self) -> usize {
        self.outcome.points().dimension()
    }
}

/// The arithmetic that made a verdict certain.
pub type nbm_precision = i32;
/// None was needed: O had one term for each distinct point, so every residual is 0.
pub const NBM_PRECISION_COUNTING: nbm_precision = 0;
/// Doubles, under a rigorous error bound.
pub const NBM_PRECISION_DOUBLE: nbm_precision = 1;
/// More than doubles, under a rigorous error bound.
pub const NBM_PRECISION_HIGHER: nbm_precision = 2;
/// Modular or integer arithmetic.
pub const NBM_PRECISION_EXACT: nbm_precision = 3;
/// Floating point with no error bound, so the verdict is not certain. Only NBM_RULE_SOI gives this.
pub const NBM_PRECISION_NUMERICAL: nbm_precision = 4;

/// Runs NBM. O, and so the leading terms of G, are those that exact arithmetic gives.
///
/// NULL options: DegLex, no limits, exact coefficients for exact data and doubles for doubles.
/// Free `*out` with nbm_result_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_compute(
    points: *const nbm_points,
    options: *const nbm_options,
    out: *mut *mut nbm_result,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let outcome = crate::compute(&handle(points, "points")?.points, &options::options(options))?;
            Ok(nbm_result::new(outcome, None))
        })
    }
}

/// The number of variables. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_dimension(result: *const nbm_result) -> usize {
    unsafe { result.as_ref() }.map_or(0, nbm_result::dimension)
}

/// Points `*tolerance` to the tolerance that the result is for, as text, with one entry for each variable: the
/// greatest, if it differs from point to point. The array belongs to `result`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_tolerance(
    result: *const nbm_result,
    tolerance: *mut *const *const c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(std::ptr::null_mut(), tolerance, error, || {
            let result = handle(result, "result")?;
            let texts = result.outcome.points().tolerance().iter().map(Number::to_string);
            Ok((0, cached(&result.tolerance, || Strings::new(texts))?.pointers.as_ptr()))
        })
    }
}

/// G, ascending by leading term. Free `*out` with nbm_poly_list_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_polynomials(
    result: *const nbm_result,
    out: *mut *mut nbm_poly_list,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let result = handle(result, "result")?;
            nbm_poly_list::new(result.dimension(), result.outcome.polynomials().iter().cloned().map(Some))
        })
    }
}

/// Points `*exponents` to O's terms, ascending: `*count` rows of dimension entries. The array belongs to
/// `result`. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_order_ideal(
    result: *const nbm_result,
    count: *mut usize,
    exponents: *mut *const u32,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, exponents, error, || {
            let result = handle(result, "result")?;
            let rows = cached(&result.order_ideal, || {
                self::exponents(result.outcome.order_ideal(), result.dimension())
            })?;
            Ok((result.outcome.order_ideal().len(), rows.as_ptr()))
        })
    }
}

/// 1 if a term went untried because of the greatest degree, and otherwise 0, as for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_skipped_by_degree(result: *const nbm_result) -> i32 {
    unsafe { result.as_ref() }.is_some_and(|result| result.outcome.skipped_by_degree()).into()
}

/// 1 if a term went untried because G had enough polynomials, and otherwise 0, as for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_stopped_early(result: *const nbm_result) -> i32 {
    unsafe { result.as_ref() }.is_some_and(|result| result.outcome.stopped_early()).into()
}

/// 1 if O has one term for each distinct point, and otherwise 0, as for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_has_border_basis(result: *const nbm_result) -> i32 {
    unsafe { result.as_ref() }.is_some_and(|result| result.outcome.has_border_basis()).into()
}

/// Computes the O-border basis of the points' ideal, ascending by border term, with coefficients of G's kind.
/// NBM_ERROR_UNAVAILABLE if there is none. Free `*out` with nbm_poly_list_free.
///
/// This and the other functions that compute from a result take only the threads, the memory limit and the
/// progress callback from `options`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_border_basis(
    result: *const nbm_result,
    options: *const nbm_options,
    out: *mut *mut nbm_poly_list,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let result = handle(result, "result")?;
            nbm_poly_list::new(
                result.dimension(),
                result.outcome.border_basis(&options::options(options))?.into_iter().map(Some),
            )
        })
    }
}

/// The number of terms that were tried. 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_verdict_count(result: *const nbm_result) -> usize {
    unsafe { result.as_ref() }.map_or(0, |result| result.outcome.verdicts().len())
}

/// What became of one tried term. Any of the outputs may be NULL.
///
/// `*exponents` has dimension entries, and belongs to `result`. `*accepted` is 1 if the term joined O, and 0 if
/// it leads a polynomial of G. `*point` is a point whose residual exceeds its bound if the term was accepted,
/// and otherwise the closest of those examined, or SIZE_MAX if every residual is 0. `*ratio` is the residual over
/// its bound there: above 1 exactly if the term was accepted, and infinite where the bound is 0.
/// nbm_rule says how these differ under the other rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_verdict(
    result: *const nbm_result,
    index: usize,
    exponents: *mut *const u32,
    accepted: *mut i32,
    point: *mut usize,
    ratio: *mut f64,
    precision: *mut nbm_precision,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            optional(exponents, std::ptr::null());
            let result = handle(result, "result")?;
            let (verdicts, dimension) = (result.outcome.verdicts(), result.dimension());
            let verdict = item(verdicts, index, "verdicts")?;
            let rows = cached(&result.tried, || {
                self::exponents(verdicts.iter().map(|verdict| &verdict.term), dimension)
            })?;
            optional(exponents, rows[index * dimension..].as_ptr());
            optional(accepted, verdict.accepted.into());
            optional(point, verdict.point.unwrap_or(usize::MAX));
            optional(ratio, verdict.ratio);
            let level = match verdict.precision {
                Precision::Counting => NBM_PRECISION_COUNTING,
                Precision::Double => NBM_PRECISION_DOUBLE,
                Precision::Higher => NBM_PRECISION_HIGHER,
                Precision::Exact => NBM_PRECISION_EXACT,
                Precision::Numerical => NBM_PRECISION_NUMERICAL,
            };
            optional(precision, level);
            Ok(())
        })
    }
}

/// Frees a result. Lists that came from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_free(result: *mut nbm_result) {
    unsafe { free(result) }
}
