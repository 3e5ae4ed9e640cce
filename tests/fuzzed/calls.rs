//! Sequences of C calls, valid and not: none is a bug, and each keeps the header's rules on errors and outputs.
#![allow(unsafe_code)]

use crate::bytes::Bytes;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{dangling_mut, null, null_mut};

type Handle = *mut c_void;
type Out = *mut Handle;
type Progress = unsafe extern "C" fn(*mut c_void, i32, usize, usize) -> i32;

unsafe extern "C" {
    fn nbm_points_from_doubles(
        count: usize,
        n: usize,
        x: *const f64,
        e: *const f64,
        out: Out,
        error: Out,
    ) -> i32;
    fn nbm_points_from_strings(
        count: usize,
        n: usize,
        x: *const *const c_char,
        e: *const *const c_char,
        out: Out,
        error: Out,
    ) -> i32;
    fn nbm_points_from_integers(
        count: usize,
        n: usize,
        x: *const u8,
        xs: *const i64,
        e: *const u8,
        es: *const i64,
        out: Out,
        error: Out,
    ) -> i32;
    fn nbm_points_thin(
        points: Handle,
        method: i32,
        options: Handle,
        out: Out,
        groups: *mut usize,
        weights: *mut usize,
        error: Out,
    ) -> i32;
    fn nbm_options_new(out: Out, error: Out) -> i32;
    fn nbm_options_set_order(options: Handle, order: i32, error: Out) -> i32;
    fn nbm_options_set_order_matrix(
        options: Handle,
        rows: usize,
        n: usize,
        matrix: *const i64,
        error: Out,
    ) -> i32;
    fn nbm_options_set_coefficients(options: Handle, kind: i32, error: Out) -> i32;
    fn nbm_options_set_max_degree(options: Handle, degree: i64, error: Out) -> i32;
    fn nbm_options_set_max_polynomials(options: Handle, count: i64, error: Out) -> i32;
    fn nbm_options_set_memory_limit(options: Handle, bytes: i64, error: Out) -> i32;
    fn nbm_options_set_progress(
        options: Handle,
        progress: Option<Progress>,
        data: *mut c_void,
        error: Out,
    ) -> i32;
    fn nbm_compute(points: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn nbm_result_polynomials(result: Handle, out: Out, error: Out) -> i32;
    fn nbm_result_border_basis(result: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn nbm_result_witnesses(result: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn nbm_result_simplest(result: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn nbm_result_measures(result: Handle, options: Handle, out: Out, error: Out) -> i32;
    fn nbm_result_stability(result: Handle, options: Handle, stability: *mut i32, error: Out) -> i32;
    fn nbm_result_joint_witness(
        result: Handle,
        options: Handle,
        count: usize,
        chosen: *const usize,
        points: Out,
        list: Out,
        radius: *mut f64,
        error: Out,
    ) -> i32;
    fn nbm_poly_list_doubles(
        list: Handle,
        index: usize,
        terms: *mut usize,
        out: *mut *const f64,
        error: Out,
    ) -> i32;
    fn nbm_poly_list_evaluate(
        list: Handle,
        index: usize,
        count: usize,
        x: *const f64,
        values: *mut f64,
        error: Out,
    ) -> i32;
    fn nbm_poly_list_print(
        list: Handle,
        index: usize,
        dialect: i32,
        names: *const *const c_char,
        out: Out,
        error: Out,
    ) -> i32;
    fn nbm_error_message(error: Handle) -> *const c_char;
    fn nbm_points_free(handle: Handle);
    fn nbm_options_free(handle: Handle);
    fn nbm_result_free(handle: Handle);
    fn nbm_poly_list_free(handle: Handle);
    fn nbm_measures_free(handle: Handle);
    fn nbm_string_free(handle: Handle);
    fn nbm_error_free(handle: Handle);
}

const POINTS: usize = 0;
const OPTIONS: usize = 1;
const RESULT: usize = 2;
const LIST: usize = 3;
const MEASURES: usize = 4;
const STRING: usize = 5;
const FREE: [unsafe extern "C" fn(Handle); 6] = [
    nbm_points_free,
    nbm_options_free,
    nbm_result_free,
    nbm_poly_list_free,
    nbm_measures_free,
    nbm_string_free,
];
const INTERNAL: i32 = 9;

const DOUBLES: [f64; 16] =
    [0.0, 1.0, 2.0, 3.0, 0.1, 0.01, 0.5, 1.0001, -0.0, 7.0, 1e-30, 1e300, 5e-324, f64::MAX, 1e-17, 1e9];
const TEXTS: [&CStr; 12] =
    [c"0", c"1", c"2", c"1/3", c"0.05", c"4.5", c"1e-40", c"1e400", c"7", c"1e-3", c"2.01", c"3"];

/// Cancels at the step that its data points to.
unsafe extern "C" fn cancel(data: *mut c_void, _: i32, done: usize, _: usize) -> i32 {
    (done == data.addr()).into()
}

/// Whether some result was computed.
pub fn check(bytes: &[u8]) -> bool {
    let (mut bytes, mut handles, mut computed) = (Bytes(bytes), [null_mut(); 6], false);
    for _ in 0..24 {
        let [points, options, result, list, ..] = handles;
        let (call, count, n, small) =
            (bytes.below(24), bytes.below(6), bytes.below(4), bytes.below(7) as i32 - 1);
        let (mut out, mut error, mut numbers) = (dangling_mut(), dangling_mut(), [0; 8]);
        let mut entries = |len: usize| (0..len).map(|_| bytes.below(256)).collect::<Vec<usize>>();
        let double = |code: &usize| {
            [f64::NAN, -1.0, f64::INFINITY].get(255 - code).copied().unwrap_or(DOUBLES[code % 16])
        };
        let text = |code: &usize| {
            [null(), c"-1/0".as_ptr(), c"ring\xff".as_ptr()]
                .get(255 - code)
                .copied()
                .unwrap_or(TEXTS[code % 12].as_ptr())
        };
        let (kind, status) = unsafe {
            let (out, error) = (&raw mut out, &raw mut error);
            match call {
                0 | 1 => {
                    let x: Vec<f64> = entries(count * n + n).iter().map(double).collect();
                    (Some(POINTS), nbm_points_from_doubles(count, n, x[n..].as_ptr(), x.as_ptr(), out, error))
                }
                2 => {
                    let x: Vec<_> = entries(count * n + n).iter().map(text).collect();
                    (Some(POINTS), nbm_points_from_strings(count, n, x[n..].as_ptr(), x.as_ptr(), out, error))
                }
                3 => {
                    let sizes: Vec<i64> = entries(2 * (count * n + n))
                        .iter()
                        .map(|code| [1, 1, 1, 2, 1, 1, 0, -1][code % 8])
                        .collect();
                    let x: Vec<u8> = entries(2 * sizes.len()).into_iter().map(|code| code as u8).collect();
                    (
                        Some(POINTS),
                        nbm_points_from_integers(
                            count,
                            n,
                            x.as_ptr(),
                            sizes[2 * n..].as_ptr(),
                            x.as_ptr(),
                            sizes.as_ptr(),
                            out,
                            error,
                        ),
                    )
                }
                4 => (
                    Some(POINTS),
                    nbm_points_thin(points, small, options, out, numbers.as_mut_ptr(), null_mut(), error),
                ),
                5 => (Some(OPTIONS), nbm_options_new(out, error)),
                6 => (None, nbm_options_set_order(options, small, error)),
                7 => {
                    let matrix: Vec<i64> = entries(count * n)
                        .iter()
                        .map(|code| [1, 0, 2, -1, i64::MAX, i64::MIN][code % 6])
                        .collect();
                    (None, nbm_options_set_order_matrix(options, count, n, matrix.as_ptr(), error))
                }
                8 => (None, nbm_options_set_coefficients(options, small, error)),
                9 => (
                    None,
                    [nbm_options_set_max_degree, nbm_options_set_max_polynomials][n % 2](
                        options,
                        small.into(),
                        error,
                    ),
                ),
                10 => (
                    None,
                    nbm_options_set_memory_limit(
                        options,
                        i64::from(small) * 3i64.pow(2 * count as u32),
                        error,
                    ),
                ),
                11 => (
                    None,
                    nbm_options_set_progress(
                        options,
                        (n > 1).then_some(cancel),
                        std::ptr::without_provenance_mut(count),
                        error,
                    ),
                ),
                12..=14 => (Some(RESULT), nbm_compute(points, options, out, error)),
                15 => (Some(LIST), nbm_result_polynomials(result, out, error)),
                16 => (
                    Some(LIST),
                    [nbm_result_border_basis, nbm_result_witnesses, nbm_result_simplest][n % 3](
                        result, options, out, error,
                    ),
                ),
                17 => (Some(MEASURES), nbm_result_measures(result, options, out, error)),
                18 => (None, nbm_result_stability(result, options, &mut 0, error)),
                19 => {
                    let chosen = if n == 0 { null() } else { &raw const count };
                    (
                        Some(LIST),
                        nbm_result_joint_witness(
                            result,
                            options,
                            n.min(1),
                            chosen,
                            null_mut(),
                            out,
                            &mut 0.0,
                            error,
                        ),
                    )
                }
                20 => {
                    let (mut terms, mut coefficients) = (0, null());
                    let status = nbm_poly_list_doubles(list, count, &mut terms, &mut coefficients, error);
                    assert!((0..terms).all(|i| coefficients.add(i).read().is_finite()));
                    (None, status)
                }
                21 => (
                    None,
                    nbm_poly_list_evaluate(
                        list,
                        n,
                        2,
                        entries(6).iter().map(double).collect::<Vec<_>>().as_ptr(),
                        [0.0; 2].as_mut_ptr(),
                        error,
                    ),
                ),
                22 => (
                    Some(STRING),
                    nbm_poly_list_print(
                        list,
                        n,
                        small,
                        entries(3).iter().map(text).collect::<Vec<_>>().as_ptr(),
                        out,
                        error,
                    ),
                ),
                _ => {
                    FREE[count](std::mem::replace(&mut handles[count], null_mut()));
                    continue;
                }
            }
        };
        let message = unsafe { CStr::from_ptr(nbm_error_message(error)) };
        assert!(
            status != INTERNAL && (status == 0) == error.is_null() && (status == 0) == message.is_empty(),
            "{status}: {message:?}"
        );
        unsafe { nbm_error_free(error) };
        if let Some(kind) = kind {
            assert!(out != dangling_mut() && (status == 0 || out.is_null()));
            computed |= kind == RESULT && status == 0;
            if status == 0 {
                unsafe { FREE[kind](std::mem::replace(&mut handles[kind], out)) };
            }
        }
    }
    handles.into_iter().zip(FREE).for_each(|(handle, free)| unsafe { free(handle) });
    computed
}
