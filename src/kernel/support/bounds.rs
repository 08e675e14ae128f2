//! Checks, in debug builds, of the reasons given for unchecked accesses.
//!
//! Guard pages and sanitizers see an access only once it leaves its allocation. These also see one
//! that strays into the next part of a coder's scratch space.

/// The addresses of a buffer. It borrows nothing, so it can stand beside raw pointers to them.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    start: usize,
    len: usize,
}

impl Bounds {
    #[inline(always)]
    pub(crate) fn of(buffer: &[u8]) -> Self {
        Self { start: buffer.as_ptr().addr(), len: buffer.len() }
    }

    /// Whether the buffer holds the `size` bytes from `at` on.
    pub(crate) fn hold(self, at: *const u8, size: usize) -> bool {
        size <= self.len && at.addr().wrapping_sub(self.start) <= self.len - size
    }
}
