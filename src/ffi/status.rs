//! Versions, statuses and errors.

use crate::{Error, ErrorKind};
use std::ffi::{CString, c_char};

/// The version of the binary interface, which is also in the library's name: libnbm.so.1.
/// Within it, functions and constants are only ever added.
pub const NBM_ABI_VERSION: u32 = 1;

/// NBM_OK, or one of the NBM_ERROR constants. Later releases may add more.
pub type nbm_status = i32;
/// Success.
pub const NBM_OK: nbm_status = 0;
/// A NULL pointer, an index out of range, an unknown constant, or sizes that overflow.
pub const NBM_ERROR_ARGUMENT: nbm_status = 1;
/// No points, no variables, NaN, infinity, a negative tolerance, text that is no number, a zero denominator.
pub const NBM_ERROR_DATA: nbm_status = 2;
/// The order is not a global term order for these points.
pub const NBM_ERROR_ORDER: nbm_status = 3;
/// The job is past a stated limit. The message says which, and how to get around it.
pub const NBM_ERROR_LIMIT: nbm_status = 4;
/// The memory limit was reached, or the system refused an allocation.
pub const NBM_ERROR_MEMORY: nbm_status = 5;
/// The progress callback asked to stop.
pub const NBM_ERROR_CANCELLED: nbm_status = 6;
/// A number that matters does not fit in a double. Ask for exact coefficients.
pub const NBM_ERROR_RANGE: nbm_status = 7;
/// What was asked for does not exist for this result.
pub const NBM_ERROR_UNAVAILABLE: nbm_status = 8;
/// A bug in the library. The caller's handles are still valid.
pub const NBM_ERROR_INTERNAL: nbm_status = 9;

/// Why a call failed.
pub struct nbm_error {
    pub(super) status: nbm_status,
    message: CString,
}

impl From<Error> for nbm_error {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Argument => NBM_ERROR_ARGUMENT,
            ErrorKind::Data => NBM_ERROR_DATA,
            ErrorKind::Order => NBM_ERROR_ORDER,
            ErrorKind::Limit => NBM_ERROR_LIMIT,
            ErrorKind::Memory => NBM_ERROR_MEMORY,
            ErrorKind::Cancelled => NBM_ERROR_CANCELLED,
            ErrorKind::Range => NBM_ERROR_RANGE,
            ErrorKind::Unavailable => NBM_ERROR_UNAVAILABLE,
            ErrorKind::Internal => NBM_ERROR_INTERNAL,
        };
        Self { status, message: CString::new(error.to_string().replace('\0', " ")).unwrap_or_default() }
    }
}

/// The release, such as "1.0.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn nbm_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The NBM_ABI_VERSION of the library that is loaded.
#[unsafe(no_mangle)]
pub extern "C" fn nbm_abi_version() -> u32 {
    NBM_ABI_VERSION
}

/// The status that the failed call returned. NBM_OK for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_error_status(error: *const nbm_error) -> nbm_status {
    unsafe { error.as_ref() }.map_or(NBM_OK, |error| error.status)
}

/// One line of UTF-8 that names the cause. It lives as long as the error. "" for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_error_message(error: *const nbm_error) -> *const c_char {
    unsafe { error.as_ref() }.map_or(c"", |error| &error.message).as_ptr()
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn nbm_error_free(error: *mut nbm_error) {
    if !error.is_null() {
        drop(unsafe { Box::from_raw(error) });
    }
}
