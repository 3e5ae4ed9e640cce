//! Witnesses, stability, measures and thinning.

use super::guard::{array, boxed, create, free, guard, handle, item, lend, optional, required};
use super::options::{self, nbm_options};
use super::points::nbm_points;
use super::poly_list::nbm_poly_list;
use super::result::nbm_result;
use super::status::{nbm_error, nbm_status};
use crate::runtime::fail;
use crate::{Measures, Stability, Thinning};

/// The paper's own measures of a result: flip factors to four digits, residuals and error bars to 1%. Immutable.
pub struct nbm_measures(Measures);

/// What is proved about O.
pub type nbm_stability = i32;
/// Neither proof was found.
pub const NBM_STABILITY_UNKNOWN: nbm_stability = 0;
/// O's terms are independent at every admissible perturbation.
pub const NBM_STABILITY_STABLE: nbm_stability = 1;
/// They are dependent at some admissible perturbation.
pub const NBM_STABILITY_UNSTABLE: nbm_stability = 2;

/// How to group points. In each, every point ends within the tolerance of its group's mean.
pub type nbm_thinning = i32;
/// By cells of twice the tolerance. The fastest.
pub const NBM_THINNING_GRID: nbm_thinning = 0;
/// By merging the closest groups first. Best for many small groups.
pub const NBM_THINNING_AGGREGATION: nbm_thinning = 1;
/// By splitting off the worst-represented point. Best for few large groups.
pub const NBM_THINNING_SUBDIVISION: nbm_thinning = 2;

/// For each polynomial of G, one with the same leading term that is proved to have a zero strictly inside every
/// point's tolerance box. Coefficients are exact. An entry with no terms means that none was found, not that none
/// exists. Free `*out` with nbm_poly_list_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_witnesses(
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
                result.outcome.witnesses(&options::options(options))?.into_iter(),
            )
        })
    }
}

/// Like nbm_result_witnesses, with the simplest coefficients found for which the proof holds: integers, then
/// small denominators, then few decimals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_simplest(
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
                result.outcome.simplest_forms(&options::options(options))?.into_iter(),
            )
        })
    }
}

/// Looks for one admissible perturbation on which polynomials of G vanish together, once their coefficients
/// adjust. This is numerical evidence, not proof.
///
/// `chosen` lists `chosen_count` indices into G, or is NULL for all of it. `*points` receives the moved points and
/// `*polynomials` the adjusted polynomials, in G's order, both in doubles; the caller frees them. `*radius` is the
/// largest move relative to its tolerance, below 1. If none was found, the status is still NBM_OK, the handles are
/// NULL and the radius is infinite. Any of the three outputs may be NULL.
/// NBM_ERROR_LIMIT past 1,500 coefficients to adjust.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_joint_witness(
    result: *const nbm_result,
    options: *const nbm_options,
    chosen_count: usize,
    chosen: *const usize,
    points: *mut *mut nbm_points,
    polynomials: *mut *mut nbm_poly_list,
    radius: *mut f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            optional(points, std::ptr::null_mut());
            optional(polynomials, std::ptr::null_mut());
            optional(radius, f64::INFINITY);
            let result = handle(result, "result")?;
            let chosen =
                if chosen.is_null() { None } else { Some(array(chosen, 1, chosen_count, "chosen")?) };
            let Some(joint) = result.outcome.joint_witness(chosen, &options::options(options))? else {
                return Ok(());
            };
            let list = nbm_poly_list::new(result.dimension(), joint.polynomials.into_iter().map(Some))?;
            if !points.is_null() {
                points.write(boxed(joint.points.into()));
            }
            if !polynomials.is_null() {
                polynomials.write(boxed(list));
            }
            optional(radius, joint.radius);
            Ok(())
        })
    }
}

/// Tries to prove O stable, and then unstable.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_stability(
    result: *const nbm_result,
    options: *const nbm_options,
    stability: *mut nbm_stability,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            required(stability, NBM_STABILITY_UNKNOWN, "stability")?;
            stability.write(
                match handle(result, "result")?.outcome.stability(&options::options(options))? {
                    Stability::Unknown => NBM_STABILITY_UNKNOWN,
                    Stability::Stable => NBM_STABILITY_STABLE,
                    Stability::Unstable => NBM_STABILITY_UNSTABLE,
                },
            );
            Ok(())
        })
    }
}

/// Computes the measures. Free `*out` with nbm_measures_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_result_measures(
    result: *const nbm_result,
    options: *const nbm_options,
    out: *mut *mut nbm_measures,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            Ok(nbm_measures(handle(result, "result")?.outcome.measures(&options::options(options))?))
        })
    }
}

/// For one polynomial g of G with the coefficient vector c: |g(X)| / |c| in the 2-norm; the bound of property P1
/// on that; and the bound of property P3 on its relative distance from the border basis. A bound whose hypothesis
/// fails is NaN. Any of the outputs may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_measures_bounds(
    measures: *const nbm_measures,
    index: usize,
    residual: *mut f64,
    p1_bound: *mut f64,
    p3_bound: *mut f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            let measures = item(&handle(measures, "measures")?.0.polynomials, index, "polynomials")?;
            optional(residual, measures.residual);
            optional(p1_bound, measures.p1_bound.unwrap_or(f64::NAN));
            optional(p3_bound, measures.p3_bound.unwrap_or(f64::NAN));
            Ok(())
        })
    }
}

/// For one polynomial of G, points `*bars` to the first-order error bar of the coefficient of each of O's first
/// `*count` terms: those that O had at the time. The array belongs to `measures`. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_measures_error_bars(
    measures: *const nbm_measures,
    index: usize,
    count: *mut usize,
    bars: *mut *const f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, bars, error, || {
            let bars = &item(&handle(measures, "measures")?.0.polynomials, index, "polynomials")?.error_bars;
            Ok((bars.len(), bars.as_ptr()))
        })
    }
}

/// Points `*factors` to the factor on the whole tolerance at which each verdict would flip: infinite or 0 if
/// none would. The array belongs to `measures`. `count` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_measures_flip_factors(
    measures: *const nbm_measures,
    count: *mut usize,
    factors: *mut *const f64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        lend(count, factors, error, || {
            let factors = &handle(measures, "measures")?.0.flip_factors;
            Ok((factors.len(), factors.as_ptr()))
        })
    }
}

/// Frees measures.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_measures_free(measures: *mut nbm_measures) {
    unsafe { free(measures) }
}

/// Replaces points that the tolerance cannot tell apart by their mean: exact for exact points, and rounded for
/// doubles. Free `*out`, which has the same tolerance, with nbm_points_free.
///
/// `groups` and `weights` are each NULL, or have room for one entry for each input point. `groups` receives each
/// point's index in `*out`, and the first entries of `weights` the number of points in each group.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_points_thin(
    points: *const nbm_points,
    method: nbm_thinning,
    options: *const nbm_options,
    out: *mut *mut nbm_points,
    groups: *mut usize,
    weights: *mut usize,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let method = match method {
                NBM_THINNING_GRID => Thinning::Grid,
                NBM_THINNING_AGGREGATION => Thinning::Aggregation,
                NBM_THINNING_SUBDIVISION => Thinning::Subdivision,
                _ => fail!(Argument, "{method} is not an nbm_thinning"),
            };
            let thinned = handle(points, "points")?.points.thin(method, &options::options(options))?;
            for (out, values) in [(groups, &thinned.groups), (weights, &thinned.weights)]
                .into_iter()
                .filter(|pair| !pair.0.is_null())
            {
                out.copy_from(values.as_ptr(), values.len());
            }
            Ok(thinned.points.into())
        })
    }
}
