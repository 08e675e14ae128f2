//! An allocator that counts. Each thread has its own figures, since tests run side by side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What some work allocated, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// The sum of all requests.
    pub total: usize,
    /// The most that was held at once.
    pub peak: isize,
    held: isize,
}

const UNUSED: Usage = Usage { total: 0, peak: 0, held: 0 };

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(UNUSED) };
    /// Larger requests fail.
    pub static LARGEST_ALLOWED: Cell<usize> = const { Cell::new(usize::MAX) };
}

pub fn usage_of(work: impl FnOnce()) -> Usage {
    USAGE.set(UNUSED);
    work();
    USAGE.get()
}

fn record(requested: usize, released: usize) {
    let Usage { total, peak, held } = USAGE.get();
    let held = held + requested as isize - released as isize;
    USAGE.set(Usage { total: total.wrapping_add(requested), peak: peak.max(held), held });
}

struct Metered;

// SAFETY: every call goes to the system's allocator unchanged, or reports failure.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() > LARGEST_ALLOWED.get() {
            return std::ptr::null_mut();
        }
        record(layout.size(), 0);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(0, layout.size());
        // SAFETY: `pointer` came from `System.alloc` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;
