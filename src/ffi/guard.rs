//! What stands behind every export: the panic guard, and the checks of pointers and sizes.

use super::float_environment::as_default;
use super::status::{NBM_OK, nbm_error, nbm_status};
use crate::runtime::{Error, ErrorKind, Result, fail};
use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Holds back `pthread_cancel`, whose unwinding would abort the process on its way through our frames.
#[cfg(unix)]
fn uncancellable<T>(body: impl FnOnce() -> T) -> T {
    unsafe extern "C" {
        fn pthread_setcancelstate(state: libc::c_int, old: *mut libc::c_int) -> libc::c_int;
    }
    // PTHREAD_CANCEL_DISABLE.
    let mut state = if cfg!(target_vendor = "apple") { 0 } else { 1 };
    unsafe { pthread_setcancelstate(state, &raw mut state) };
    let value = body();
    unsafe { pthread_setcancelstate(state, &raw mut state) };
    value
}

#[cfg(not(unix))]
fn uncancellable<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// Runs `body`, and turns its error or its panic into a status and a message.
pub(super) unsafe fn guard(error: *mut *mut nbm_error, body: impl FnOnce() -> Result<()>) -> nbm_status {
    let outcome =
        uncancellable(|| as_default(|| catch_unwind(AssertUnwindSafe(body)))).unwrap_or_else(|panic| {
            let cause =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Error::new(ErrorKind::Internal, format!("a bug in libnbm: {}", cause.unwrap_or("a panic"))))
        });
    let failure = outcome.err().map(nbm_error::from);
    let status = failure.as_ref().map_or(NBM_OK, |failure| failure.status);
    if !error.is_null() {
        unsafe { error.write(failure.map_or(std::ptr::null_mut(), boxed)) };
    }
    status
}

/// [`guard`] for a function whose result is one handle.
pub(super) unsafe fn create<T>(
    out: *mut *mut T,
    error: *mut *mut nbm_error,
    body: impl FnOnce() -> Result<T>,
) -> nbm_status {
    unsafe {
        guard(error, || {
            required(out, std::ptr::null_mut(), "out")?;
            out.write(boxed(body()?));
            Ok(())
        })
    }
}

/// [`guard`] for a function whose result is a borrowed array and a count.
pub(super) unsafe fn lend<T>(
    count: *mut usize,
    out: *mut *const T,
    error: *mut *mut nbm_error,
    body: impl FnOnce() -> Result<(usize, *const T)>,
) -> nbm_status {
    unsafe {
        guard(error, || {
            optional(count, 0);
            required(out, std::ptr::null(), "the pointer for the result")?;
            let (len, items) = body()?;
            optional(count, len);
            out.write(items);
            Ok(())
        })
    }
}

pub(super) fn boxed<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub(super) unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    let Some(handle) = (unsafe { pointer.as_ref() }) else { fail!(Argument, "{name} is NULL") };
    Ok(handle)
}

/// Writes to an output that the caller may have left out.
pub(super) unsafe fn optional<T>(out: *mut T, value: T) {
    if !out.is_null() {
        unsafe { out.write(value) };
    }
}

/// Writes to an output that the caller must give.
pub(super) unsafe fn required<T>(out: *mut T, value: T, name: &str) -> Result<()> {
    if out.is_null() {
        fail!(Argument, "{name} is NULL");
    }
    unsafe { out.write(value) };
    Ok(())
}

/// The caller's array of `rows × columns` items.
pub(super) unsafe fn array<'a, T>(
    pointer: *const T,
    rows: usize,
    columns: usize,
    name: &str,
) -> Result<&'a [T]> {
    // No machine addresses more than this, so a larger size is a mistake, such as a negative count.
    let addressable = |len: &usize| {
        len.checked_mul(size_of::<T>()).is_some_and(|bytes| bytes as u64 <= (1 << 47).min(isize::MAX as u64))
    };
    let Some(len) = rows.checked_mul(columns).filter(addressable) else {
        fail!(Argument, "the size of {name} overflows: {rows} × {columns} entries");
    };
    if len == 0 {
        return Ok(&[]);
    }
    if pointer.is_null() {
        fail!(Argument, "{name} is NULL");
    }
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

pub(super) unsafe fn text<'a>(pointer: *const c_char) -> Result<std::borrow::Cow<'a, str>> {
    if pointer.is_null() {
        fail!(Argument, "the text is NULL");
    }
    Ok(unsafe { CStr::from_ptr(pointer) }.to_string_lossy())
}

pub(super) fn item<'a, T>(items: &'a [T], index: usize, what: &str) -> Result<&'a T> {
    let Some(item) = items.get(index) else {
        fail!(Argument, "index {index} is out of range: there are {} {what}", items.len())
    };
    Ok(item)
}

#[cfg(test)]
mod tests {
    use super::super::status::{NBM_ERROR_INTERNAL, nbm_error_free, nbm_error_message};
    use super::*;
    use crate::runtime::{Control, Resources};

    #[test]
    fn a_panic_on_any_thread_becomes_a_status() {
        for (threads, faulty) in [(1, 0), (2, 0), (2, 63)] {
            let control = Control::new(&Resources { threads, ..Resources::default() });
            let (mut out, mut error) = (std::ptr::dangling_mut::<()>(), std::ptr::null_mut());
            let body =
                || {
                    control.for_each(usize::MAX, 0..64, |i, _| {
                        if i == faulty { panic!("on purpose") } else { Ok(()) }
                    })
                };
            unsafe {
                assert_eq!(create(&raw mut out, &raw mut error, body), NBM_ERROR_INTERNAL);
                assert!(out.is_null() && text(nbm_error_message(error)).unwrap().contains("on purpose"));
                nbm_error_free(error);
            }
        }
    }
}
