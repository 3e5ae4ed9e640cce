//! Options and callbacks.

use super::float_environment::as_host;
use super::guard::{array, create, free, guard};
use super::status::{nbm_error, nbm_status};
use crate::runtime::{Result, fail};
use crate::{CoefficientKind, Options, Order, Phase, Rule};
use std::ffi::c_void;

/// Options of a call. Wherever they are taken, NULL means the defaults.
///
/// A setter needs the handle to itself: not while another thread, or a running call, uses it.
pub struct nbm_options(Options);

/// Removes a limit.
pub const NBM_UNLIMITED: i64 = -1;

/// A named term order. In each, the first variable is the greatest.
pub type nbm_order = i32;
/// By degree, then lexicographic. The default.
pub const NBM_ORDER_DEGLEX: nbm_order = 0;
/// By degree, then reverse lexicographic.
pub const NBM_ORDER_DEGREVLEX: nbm_order = 1;
/// Lexicographic.
pub const NBM_ORDER_LEX: nbm_order = 2;

/// The kind of coefficient to give. It never changes O.
pub type nbm_coefficients = i32;
/// Exact for exact points, and doubles for doubles. The default.
pub const NBM_COEFFICIENTS_LIKE_INPUT: nbm_coefficients = 0;
/// Rationals in lowest terms. They can have thousands of digits, and take far longer.
pub const NBM_COEFFICIENTS_EXACT: nbm_coefficients = 1;
/// Within 1e-9 of the exact ones, relative to the largest, each weighted by its term's size at the points.
pub const NBM_COEFFICIENTS_DOUBLE: nbm_coefficients = 2;

/// What decides whether a term joins O.
pub type nbm_rule = i32;
/// The paper's test, decided exactly. It is only necessary: no admissible points need lie on a polynomial of G.
/// The default.
pub const NBM_RULE_NBM: nbm_rule = 0;
/// Rejects a term only when that test does and a witness is proved, so nbm_result_witnesses has one for every
/// polynomial. A term with none is accepted, though its ratio is at most 1.
pub const NBM_RULE_WITNESSED: nbm_rule = 1;
/// The Stable Order Ideal algorithm of Abbott, Fassino and Torrente. Most verdicts are NBM_PRECISION_NUMERICAL.
/// Their ratio is the norm of the least move that cancels the residual, over its limit; above 1, a lower bound.
pub const NBM_RULE_SOI: nbm_rule = 2;

/// What a progress report is about. Later releases may add more.
pub type nbm_phase = i32;
/// Trying terms. `done` counts the terms of O.
pub const NBM_PHASE_TERMS: nbm_phase = 0;
/// Solving for the coefficients of G or of the border basis, counted in polynomials.
pub const NBM_PHASE_COEFFICIENTS: nbm_phase = 1;
/// Looking for witnesses or simplest forms, counted in polynomials.
pub const NBM_PHASE_WITNESS: nbm_phase = 2;
/// Looking for a joint witness, counted in steps.
pub const NBM_PHASE_JOINT_WITNESS: nbm_phase = 3;
/// Deciding stability, counted in steps.
pub const NBM_PHASE_STABILITY: nbm_phase = 4;
/// Computing measures, counted in terms and then in polynomials.
pub const NBM_PHASE_MEASURES: nbm_phase = 5;
/// Thinning, counted in points.
pub const NBM_PHASE_THINNING: nbm_phase = 6;
/// Searching for relations and outliers, counted in degrees.
pub const NBM_PHASE_DISCOVERY: nbm_phase = 7;
/// Looking for laws, counted in steps.
pub const NBM_PHASE_LAWS: nbm_phase = 8;

/// Returns 0 to go on, and anything else to cancel. `total` is an upper bound on `done`.
/// It runs on the calling thread, and must return normally: no exception and no longjmp.
pub type nbm_progress_fn =
    Option<unsafe extern "C" fn(user_data: *mut c_void, phase: nbm_phase, done: usize, total: usize) -> i32>;

/// Compares two exponent vectors as strcmp does strings. It runs on the calling thread, and must return normally.
pub type nbm_compare_fn = Option<
    unsafe extern "C" fn(user_data: *mut c_void, dimension: usize, a: *const u32, b: *const u32) -> i32,
>;

pub(super) unsafe fn options(options: *const nbm_options) -> Options {
    unsafe { options.as_ref() }.map(|options| options.0.clone()).unwrap_or_default()
}

/// A failed setter leaves the options as they were.
unsafe fn set(
    options: *mut nbm_options,
    error: *mut *mut nbm_error,
    change: impl FnOnce(Options) -> Result<Options>,
) -> nbm_status {
    unsafe {
        guard(error, || {
            let Some(options) = options.as_mut() else { fail!(Argument, "options is NULL") };
            options.0 = change(options.0.clone())?;
            Ok(())
        })
    }
}

/// A limit beyond what the type holds is no limit.
fn limit<T: TryFrom<i64>>(value: i64) -> Result<Option<T>> {
    if value < NBM_UNLIMITED {
        fail!(Argument, "the limit {value} is negative; NBM_UNLIMITED removes a limit");
    }
    Ok(T::try_from(value).ok())
}

/// The defaults: DegLex, no limits, coefficients like the input, one thread per core.
/// Free `*out` with nbm_options_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_new(
    out: *mut *mut nbm_options,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { create(out, error, || Ok(nbm_options(Options::default()))) }
}

/// Sets a named term order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_order(
    options: *mut nbm_options,
    order: nbm_order,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let order = || match order {
        NBM_ORDER_DEGLEX => Ok(Order::DEG_LEX),
        NBM_ORDER_DEGREVLEX => Ok(Order::DEG_REV_LEX),
        NBM_ORDER_LEX => Ok(Order::LEX),
        _ => fail!(Argument, "{order} is not an nbm_order"),
    };
    unsafe { set(options, error, |options| Ok(options.order(order()?))) }
}

/// Sets the order that compares terms by their weights under each row in turn. `matrix` is row-major,
/// rows × dimension, and is copied. NBM_ERROR_ORDER unless its rank is `dimension`, and the first entry other
/// than 0 in each column is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_order_matrix(
    options: *mut nbm_options,
    rows: usize,
    dimension: usize,
    matrix: *const i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        set(options, error, |options| {
            Ok(options.order(Order::matrix(dimension, array(matrix, rows, dimension, "matrix")?)?))
        })
    }
}

/// Has nbm_compute try the least corner by `compare`, which need not be a term order. DegLex breaks its ties.
/// No result keeps the callback: a border basis then comes in DegLex order, each border term first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_order_callback(
    options: *mut nbm_options,
    compare: nbm_compare_fn,
    user_data: *mut c_void,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let address = user_data.expose_provenance();
    unsafe {
        set(options, error, |options| {
            let Some(compare) = compare else { fail!(Argument, "compare is NULL") };
            Ok(options.order(Order::custom(move |a, b| {
                as_host(|| {
                    compare(std::ptr::with_exposed_provenance_mut(address), a.len(), a.as_ptr(), b.as_ptr())
                })
                .cmp(&0)
            })))
        })
    }
}

/// Sets the rule. Discovery of a tolerance always takes NBM_RULE_NBM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_rule(
    options: *mut nbm_options,
    rule: nbm_rule,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let rule = || match rule {
        NBM_RULE_NBM => Ok(Rule::Nbm),
        NBM_RULE_WITNESSED => Ok(Rule::Witnessed),
        NBM_RULE_SOI => Ok(Rule::Soi),
        _ => fail!(Argument, "{rule} is not an nbm_rule"),
    };
    unsafe { set(options, error, |options| Ok(options.rule(rule()?))) }
}

/// Skips the terms of higher degree; or NBM_UNLIMITED. nbm_result_skipped_by_degree says whether any was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_max_degree(
    options: *mut nbm_options,
    degree: i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { set(options, error, |options| Ok(options.max_degree(limit(degree)?))) }
}

/// Stops when G has this many polynomials; or NBM_UNLIMITED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_max_polynomials(
    options: *mut nbm_options,
    count: i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { set(options, error, |options| Ok(options.max_polynomials(limit(count)?))) }
}

/// Sets the kind of coefficient.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_coefficients(
    options: *mut nbm_options,
    kind: nbm_coefficients,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let kind = || match kind {
        NBM_COEFFICIENTS_LIKE_INPUT => Ok(CoefficientKind::LikeInput),
        NBM_COEFFICIENTS_EXACT => Ok(CoefficientKind::Exact),
        NBM_COEFFICIENTS_DOUBLE => Ok(CoefficientKind::Double),
        _ => fail!(Argument, "{kind} is not an nbm_coefficients"),
    };
    unsafe { set(options, error, |options| Ok(options.coefficients(kind()?))) }
}

/// The most threads that a call uses, the caller's included; 0 for one per core. Small inputs start none,
/// threads that the system refuses are done without, and no result depends on the number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_threads(
    options: *mut nbm_options,
    threads: usize,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { set(options, error, |options| Ok(options.threads(threads))) }
}

/// The most bytes that a call may allocate, beyond its input; or NBM_UNLIMITED. Past it: NBM_ERROR_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_memory_limit(
    options: *mut nbm_options,
    bytes: i64,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe { set(options, error, |options| Ok(options.memory_limit(limit(bytes)?))) }
}

/// Has `progress` called at each step, and every few milliseconds between steps. NULL removes it.
/// `user_data` must stay valid while the options are used. A cancelled call returns NBM_ERROR_CANCELLED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_set_progress(
    options: *mut nbm_options,
    progress: nbm_progress_fn,
    user_data: *mut c_void,
    error: *mut *mut nbm_error,
) -> nbm_status {
    let address = user_data.expose_provenance();
    unsafe {
        set(options, error, |mut options| {
            options.resources.progress = None;
            let Some(progress) = progress else { return Ok(options) };
            Ok(options.progress(move |report| {
                let phase = match report.phase {
                    Phase::Terms => NBM_PHASE_TERMS,
                    Phase::Coefficients => NBM_PHASE_COEFFICIENTS,
                    Phase::Witness => NBM_PHASE_WITNESS,
                    Phase::JointWitness => NBM_PHASE_JOINT_WITNESS,
                    Phase::Stability => NBM_PHASE_STABILITY,
                    Phase::Measures => NBM_PHASE_MEASURES,
                    Phase::Thinning => NBM_PHASE_THINNING,
                    Phase::Discovery => NBM_PHASE_DISCOVERY,
                    Phase::Laws => NBM_PHASE_LAWS,
                };
                as_host(|| {
                    progress(std::ptr::with_exposed_provenance_mut(address), phase, report.done, report.total)
                }) == 0
            }))
        })
    }
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_options_free(options: *mut nbm_options) {
    unsafe { free(options) }
}
