//! The two requests to the operating system that the standard library has no call for.
#![allow(unsafe_code)]

/// Asks for huge pages. Without them, a large job spends more time on page faults than on arithmetic.
pub(super) fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    const PAGE: usize = 4096;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    if bytes >= 4 << 20 {
        // Whole pages: advice for a part of a mapping would split it, and it could no longer grow in place.
        #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
        let before = start.addr() % PAGE;
        // SAFETY: every page in the range holds part of the vector, and this advice changes no contents.
        #[cfg(target_os = "linux")]
        unsafe {
            libc::madvise(start.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE);
        }
    }
}

/// Threads started in `spawn` never run the host's signal handlers, which expect the host's own threads.
#[cfg(unix)]
pub(super) fn with_signals_blocked<T>(spawn: impl FnOnce() -> T) -> T {
    use std::mem::MaybeUninit;
    struct Restore(MaybeUninit<libc::sigset_t>);
    impl Drop for Restore {
        fn drop(&mut self) {
            // SAFETY: the set was filled in below.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, self.0.as_ptr(), std::ptr::null_mut()) };
        }
    }
    let (mut all, mut previous) = (MaybeUninit::zeroed(), Restore(MaybeUninit::zeroed()));
    // SAFETY: both pointers are to signal sets, and the first is filled before it is read.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), previous.0.as_mut_ptr());
    }
    spawn()
}

#[cfg(not(unix))]
pub(super) fn with_signals_blocked<T>(spawn: impl FnOnce() -> T) -> T {
    spawn()
}
