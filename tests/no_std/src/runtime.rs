//! What `std` would supply, taken from the host's C library.

use alloc::string::ToString;
use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;

#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
    safe fn aligned_alloc(alignment: usize, size: usize) -> *mut u8;
    fn free(memory: *mut u8);
    fn write(file: c_int, bytes: *const u8, len: usize) -> isize;
}

pub fn print(line: &str) {
    for text in [line, "\n"] {
        // SAFETY: `text` has that many bytes.
        unsafe { write(1, text.as_ptr(), text.len()) };
    }
}

struct Malloc;

// SAFETY: `aligned_alloc` returns null, or fresh memory of that size and alignment.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        aligned_alloc(layout.align(), layout.pad_to_align().size())
    }

    unsafe fn dealloc(&self, memory: *mut u8, _: Layout) {
        // SAFETY: `memory` came from `aligned_alloc`.
        unsafe { free(memory) }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    print(&info.to_string());
    abort()
}

// The host's `alloc` was built to unwind, and so names these two. Nothing here unwinds.

#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() -> ! {
    abort()
}

#[unsafe(no_mangle)]
extern "C" fn _Unwind_Resume() -> ! {
    abort()
}
