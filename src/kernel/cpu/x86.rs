//! What `pulp` does not find out about an x86-64 CPU.

use core::arch::x86_64::{__cpuid, _xgetbv};
use core::sync::atomic::{AtomicU8, Ordering};

/// `pulp` does not know MOVBE. The answer is kept because CPUID traps in a virtual machine.
pub(super) fn has_movbe() -> bool {
    const UNKNOWN: u8 = 2;
    static MOVBE: AtomicU8 = AtomicU8::new(UNKNOWN);
    if MOVBE.load(Ordering::Relaxed) == UNKNOWN {
        MOVBE.store((__cpuid(1).ecx >> 22 & 1) as u8, Ordering::Relaxed);
    }
    MOVBE.load(Ordering::Relaxed) == 1
}

/// Whether the system has turned on the registers that these bits of XCR0 name. If not, their
/// instructions fault. `std` checks this, but without it `pulp` asks only the CPU.
pub(super) fn system_saves(state: u8) -> bool {
    /// Zero until it is read, as the lowest bit is always set.
    static XCR0: AtomicU8 = AtomicU8::new(0);
    if cfg!(feature = "std") {
        return true;
    }
    if XCR0.load(Ordering::Relaxed) == 0 {
        let has_osxsave = __cpuid(1).ecx >> 27 & 1 == 1;
        // SAFETY: OSXSAVE says that XGETBV is there and turned on.
        XCR0.store(if has_osxsave { unsafe { _xgetbv(0) as u8 } } else { 1 }, Ordering::Relaxed);
    }
    XCR0.load(Ordering::Relaxed) & state == state
}
