//! The host's floating-point state. The error bounds need rounding to nearest, subnormals, and no traps.

use std::cell::Cell;

#[cfg(target_arch = "x86_64")]
mod register {
    pub(super) const DEFAULT: u64 = 0x1f80;

    pub fn swap(new: u64) -> u64 {
        let (new, mut old) = (new as u32, 0u32);
        // SAFETY: both operands point to live words, and the value is the default or one read from MXCSR.
        unsafe {
            std::arch::asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut old, in(reg) &raw const new, options(nostack))
        };
        old.into()
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    pub(super) const DEFAULT: u64 = 0;

    pub fn swap(new: u64) -> u64 {
        let (control, status): (u64, u64);
        // SAFETY: the halves of the value are the defaults, or were read from FPCR and FPSR.
        unsafe {
            std::arch::asm!(
                "mrs {}, fpcr", "mrs {}, fpsr", "msr fpcr, {}", "msr fpsr, {}",
                out(reg) control, out(reg) status, in(reg) new & 0xffff_ffff, in(reg) new >> 32, options(nostack),
            )
        };
        control & 0xffff_ffff | status << 32
    }
}

/// Elsewhere, the rounding mode is all that C gives a portable way to set.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub(super) const DEFAULT: u64 = 0;

    unsafe extern "C" {
        safe fn fegetround() -> libc::c_int;
        safe fn fesetround(mode: libc::c_int) -> libc::c_int;
    }

    pub fn swap(new: u64) -> u64 {
        let old = fegetround();
        fesetround(new as libc::c_int);
        old as u64
    }
}

thread_local! {
    /// The state that the host had when this thread last entered the library.
    static HOST: Cell<u64> = const { Cell::new(register::DEFAULT) };
}

/// A call that is not inlined, so that no arithmetic moves across the switch.
#[inline(never)]
fn apart<T>(body: impl FnOnce() -> T) -> T {
    std::hint::black_box(body)()
}

/// Runs `body`, which must not unwind, in the default state. Threads that it starts inherit that.
pub(super) fn as_default<T>(body: impl FnOnce() -> T) -> T {
    let outer = HOST.replace(register::swap(register::DEFAULT));
    let value = apart(body);
    register::swap(HOST.replace(outer));
    value
}

/// Runs a callback in the host's own state, and keeps what it changes for the host.
pub(super) fn as_host<T>(callback: impl FnOnce() -> T) -> T {
    register::swap(HOST.get());
    let value = apart(callback);
    HOST.set(register::swap(register::DEFAULT));
    value
}
