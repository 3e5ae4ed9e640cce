//! What the standard library cannot ask of the operating system without leaving a trace in the host.
#![allow(unsafe_code)]

/// Asks for huge pages. Without them, a large job spends more time on page faults than on arithmetic.
#[cfg(target_os = "linux")]
pub(super) fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    /// A block that malloc has mapped apart starts this far into a page.
    const HEADER: usize = 16;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    // On malloc's heap, which ends at the break, the advice would outlive the call.
    // SAFETY: `sbrk(0)` only reads. Every page in the range holds part of the vector, and the advice changes no
    // contents.
    unsafe {
        if bytes > 32 << 20 && start.addr() % 4096 == HEADER && start.addr() > libc::sbrk(0).addr() {
            // Whole pages: advice for a part of a mapping would split it, and it could no longer grow in place.
            libc::madvise(start.wrapping_sub(HEADER).cast(), HEADER + bytes, libc::MADV_HUGEPAGE);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) fn prefer_huge_pages<T>(_: &mut Vec<T>) {}

/// Whether the process could map this much more, under any cap that `setrlimit` has put on it.
#[cfg(unix)]
pub(super) fn has_address_space(bytes: usize) -> bool {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
    // SAFETY: the mapping is a new one, and is removed again without being used.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, libc::PROT_NONE, flags, -1, 0);
        start != libc::MAP_FAILED && libc::munmap(start, bytes) == 0
    }
}

#[cfg(not(unix))]
pub(super) fn has_address_space(_: usize) -> bool {
    true
}

/// Runs `job` on up to `count` new threads, as many as the system will start, and meanwhile `here`, which is told
/// how many that is. They have all ended when this returns. `job` must not panic.
///
/// The standard library's threads would leave an allocation with the host's thread, which valgrind reports.
/// These also block all signals, because the host's handlers expect the host's own threads.
#[cfg(unix)]
pub(super) fn alongside<T>(count: usize, job: &(dyn Fn() + Sync), here: impl FnOnce(usize) -> T) -> T {
    use std::mem::MaybeUninit;
    use std::ptr::null_mut;

    struct Started(Vec<libc::pthread_t>);
    impl Drop for Started {
        fn drop(&mut self) {
            for &thread in &self.0 {
                // SAFETY: the thread was started below, and is joined only here.
                unsafe { libc::pthread_join(thread, null_mut()) };
            }
        }
    }

    extern "C" fn start(job: *mut libc::c_void) -> *mut libc::c_void {
        // SAFETY: it points to the argument `job`, which outlives the join.
        unsafe { (*job.cast::<&(dyn Fn() + Sync)>())() };
        null_mut()
    }

    let mut started = Started(Vec::with_capacity(count));
    let (mut all, mut previous, mut attributes) =
        (MaybeUninit::zeroed(), MaybeUninit::zeroed(), MaybeUninit::zeroed());
    // SAFETY: each structure is initialised by the first call that it is passed to, and `started` joins the
    // threads before `job` goes out of scope, also when `here` unwinds.
    unsafe {
        if libc::pthread_attr_init(attributes.as_mut_ptr()) == 0 {
            libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), 2 << 20);
            libc::sigfillset(all.as_mut_ptr());
            libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), previous.as_mut_ptr());
            let (mut thread, job) = (MaybeUninit::zeroed(), (&raw const job).cast_mut().cast());
            while started.0.len() < count
                && libc::pthread_create(thread.as_mut_ptr(), attributes.as_ptr(), start, job) == 0
            {
                started.0.push(thread.assume_init());
            }
            libc::pthread_sigmask(libc::SIG_SETMASK, previous.as_ptr(), null_mut());
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
        }
    }
    here(started.0.len())
}

#[cfg(not(unix))]
pub(super) fn alongside<T>(count: usize, job: &(dyn Fn() + Sync), here: impl FnOnce(usize) -> T) -> T {
    std::thread::scope(|scope| {
        here((0..count).map_while(|_| std::thread::Builder::new().spawn_scoped(scope, job).ok()).count())
    })
}
