//! Another project's Rust archive, with its own copy of the runtime.

/// Unwinds and recovers, which takes the runtime's personality routine and allocator.
#[unsafe(no_mangle)]
pub extern "C" fn other_recovers() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(7))).is_err().into()
}
