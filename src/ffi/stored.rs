//! Polynomials that outlive the process.

use super::guard::{self, create, guard, required};
use super::poly_list::{entry, nbm_poly_list};
use super::status::{nbm_error, nbm_status};
use crate::Polynomial;
use crate::runtime::fail;
use std::ffi::{CString, c_char};

/// Writes one polynomial as ASCII text for nbm_poly_list_load, in this or any later release and on any machine.
/// NBM_ERROR_UNAVAILABLE for a polynomial with no terms. Free `*out` with nbm_string_free.
///
/// Unlike the rounded coefficients, the text keeps the values of nbm_poly_list_evaluate, also far from the origin.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_save(
    list: *const nbm_poly_list,
    index: usize,
    out: *mut *mut c_char,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        guard(error, || {
            required(out, std::ptr::null_mut(), "out")?;
            let Some(polynomial) = &entry(list, index)?.0.polynomial else {
                fail!(Unavailable, "polynomial {index} has no terms")
            };
            out.write(CString::new(polynomial.save()).expect("digits hold no NUL").into_raw());
            Ok(())
        })
    }
}

/// A list of the one polynomial that nbm_poly_list_save wrote as `text`. NBM_ERROR_DATA for text of another form.
/// Free `*out` with nbm_poly_list_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_poly_list_load(
    text: *const c_char,
    out: *mut *mut nbm_poly_list,
    error: *mut *mut nbm_error,
) -> nbm_status {
    unsafe {
        create(out, error, || {
            let polynomial = Polynomial::load(&guard::text(text)?)?;
            nbm_poly_list::new(polynomial.dimension(), std::iter::once(Some(polynomial)))
        })
    }
}
