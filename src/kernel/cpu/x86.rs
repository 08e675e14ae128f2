//! What `pulp` does not find out about an x86-64 CPU.

use core::arch::x86_64::{__cpuid, __cpuid_count, _xgetbv};
use core::sync::atomic::{AtomicU8, Ordering};

/// `pulp` does not know MOVBE.
pub(super) fn has_movbe() -> bool {
    static MOVBE: AtomicU8 = AtomicU8::new(UNKNOWN);
    ask_once(&MOVBE, || __cpuid(1).ecx >> 22 & 1 == 1)
}

/// Every CPU with AVX2 has PCLMULQDQ, but a virtual machine may hide it.
pub(super) fn multiplies_without_carry() -> bool {
    static PCLMULQDQ: AtomicU8 = AtomicU8::new(UNKNOWN);
    ask_once(&PCLMULQDQ, || __cpuid(1).ecx >> 1 & 1 == 1)
}

/// Whether VPCLMULQDQ does so in every lane at once. Only for a CPU with AVX2, which has this leaf.
pub(crate) fn multiplies_widely() -> bool {
    static VPCLMULQDQ: AtomicU8 = AtomicU8::new(UNKNOWN);
    ask_once(&VPCLMULQDQ, || __cpuid_count(7, 0).ecx >> 10 & 1 == 1)
}

pub(crate) fn is_amd() -> bool {
    static AMD: AtomicU8 = AtomicU8::new(UNKNOWN);
    ask_once(&AMD, || {
        let maker = __cpuid(0);
        [maker.ebx, maker.edx, maker.ecx].map(u32::to_le_bytes).as_flattened() == b"AuthenticAMD"
    })
}

const UNKNOWN: u8 = 2;

/// Keeps the answer, because CPUID traps in a virtual machine.
fn ask_once(answer: &AtomicU8, ask: impl FnOnce() -> bool) -> bool {
    if answer.load(Ordering::Relaxed) == UNKNOWN {
        answer.store(ask().into(), Ordering::Relaxed);
    }
    answer.load(Ordering::Relaxed) == 1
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
