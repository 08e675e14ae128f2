//! Turning C's pointers into references, and Rust's results and panics into statuses.

use std::alloc::{self, Layout};
use std::ffi::c_int;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use super::status::*;

pub(super) const NULL: Failure = Failure(HUFFKRAFT_ERROR_NULL_POINTER);
pub(super) const INVALID: Failure = Failure(HUFFKRAFT_ERROR_INVALID_ARGUMENT);
pub(super) const WRONG_STATE: Failure = Failure(HUFFKRAFT_ERROR_WRONG_STATE);

/// Runs `work`, and lets no panic out of it.
pub(super) fn status_of(work: impl FnOnce() -> Result<(), Failure>) -> c_int {
    // A coder keeps nothing but scratch space between calls, so a panic leaves it safe to use.
    // A stream remembers the panic, and fails until it is reset.
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => HUFFKRAFT_OK,
        Ok(Err(Failure(status))) => status,
        Err(_) => HUFFKRAFT_ERROR_INTERNAL,
    }
}

/// Like [`status_of`], and stores the value in `out`, or zero or null after a failure.
///
/// `out` must be null or writable. It is written last, when `work` holds no more references.
pub(super) unsafe fn deliver<T: Default>(
    out: *mut T,
    work: impl FnOnce() -> Result<T, Failure>,
) -> c_int {
    if out.is_null() {
        return HUFFKRAFT_ERROR_NULL_POINTER;
    }
    let mut value = T::default();
    let status = status_of(|| work().map(|result| value = result));
    // SAFETY: `out` is not null, so the caller made it writable.
    unsafe { out.write(value) };
    status
}

/// Like [`deliver`], for an object that C keeps until it passes it to [`free`].
pub(super) unsafe fn create<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T, Failure>,
) -> c_int {
    // SAFETY: the contract on `out` is the same.
    unsafe { deliver(out, || try_box(make()?).map(Box::into_raw)) }
}

/// `Box::new` aborts when memory runs out.
fn try_box<T>(value: T) -> Result<Box<T>, Failure> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the size is not zero.
    let memory = unsafe { alloc::alloc(Layout::new::<T>()) }.cast::<T>();
    if memory.is_null() {
        return Err(Failure(HUFFKRAFT_ERROR_OUT_OF_MEMORY));
    }
    // SAFETY: it is from the global allocator, with the layout of a `T`, and then holds one.
    unsafe {
        memory.write(value);
        Ok(Box::from_raw(memory))
    }
}

/// `object` must be null, or come from [`create`] and be used by nothing else during `'a`.
pub(super) unsafe fn object<'a, T>(object: *mut T) -> Result<&'a mut T, Failure> {
    // SAFETY: the caller vouches for it if it is not null.
    unsafe { object.as_mut() }.ok_or(NULL)
}

/// `object` must be null, or come from [`create`] and never be used again.
pub(super) unsafe fn free<T>(object: *mut T) {
    if !object.is_null() {
        // SAFETY: `create` made it from a box, and the caller gives it up.
        drop(unsafe { Box::from_raw(object) });
    }
}

/// The addresses of `len` items, if an array could lie there.
fn extent<T>(start: *const T, len: usize) -> Result<Range<usize>, Failure> {
    if start.is_null() && len > 0 {
        return Err(NULL);
    }
    let size = len.checked_mul(size_of::<T>()).filter(|&size| size <= isize::MAX as usize);
    let end = size.and_then(|size| start.addr().checked_add(size)).ok_or(INVALID)?;
    Ok(start.addr()..end)
}

/// `start` must be null, or point to `len` items that nothing changes during `'a`.
pub(super) unsafe fn input<'a, T>(start: *const T, len: usize) -> Result<&'a [T], Failure> {
    let start = if extent(start, len)?.is_empty() { ptr::dangling() } else { start };
    // SAFETY: it is not null, a slice may have this size, and the caller vouches for the items.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

/// A caller's buffer, which may be fresh from `malloc`.
pub(super) struct Output<'a>(pub(super) &'a mut [MaybeUninit<u8>]);

impl Output<'_> {
    /// Lends it to `fill`, which writes its front and returns how many bytes that has.
    pub(super) fn fill<E: Into<Failure>>(
        self,
        fill: impl FnOnce(&mut [u8]) -> Result<usize, E>,
    ) -> Result<usize, Failure> {
        // SAFETY: every `fill` in this crate gives the room only to one of huffkraft's coders or readers.
        unsafe { huffkraft::__fill_unwritten(self.0, fill) }.map(<[u8]>::len).map_err(Into::into)
    }

    /// Lends it to `fill`, which writes all of it.
    pub(super) fn fill_whole<E: Into<Failure>>(
        self,
        fill: impl FnOnce(&mut [u8]) -> Result<(), E>,
    ) -> Result<(), Failure> {
        self.fill(|dst| fill(dst).map(|()| dst.len())).map(drop)
    }

    /// Copies `bytes` to its front, and returns their length.
    pub(super) fn put(self, bytes: &[u8]) -> Result<usize, Failure> {
        let front = self.0.get_mut(..bytes.len()).ok_or(huffkraft::Error::BufferTooSmall)?;
        Ok(front.write_copy_of_slice(bytes).len())
    }
}

/// `start` must be null, or point to `len` writable bytes that nothing else uses during `'a`.
pub(super) unsafe fn output<'a>(start: *mut u8, len: usize) -> Result<Output<'a>, Failure> {
    let start = if extent(start, len)?.is_empty() { ptr::dangling_mut() } else { start };
    // SAFETY: it is not null, a slice may have this size, and the caller vouches for the bytes.
    Ok(Output(unsafe { slice::from_raw_parts_mut(start.cast(), len) }))
}

/// Both [`input`] and [`output`], under their contracts, except that overlap is an error.
pub(super) unsafe fn buffers<'a>(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_len: usize,
) -> Result<(&'a [u8], Output<'a>), Failure> {
    let (read, written) = (extent(src, src_len)?, extent(dst, dst_len)?);
    if read.start.max(written.start) < read.end.min(written.end) {
        return Err(Failure(HUFFKRAFT_ERROR_OVERLAP));
    }
    // SAFETY: the two share no byte, and the caller vouches for the rest.
    unsafe { Ok((input(src, src_len)?, output(dst, dst_len)?)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        let mut written = 7usize;
        // SAFETY: `written` is writable.
        let status = unsafe { deliver(&mut written, || panic!("a bug")) };
        assert_eq!((status, written), (HUFFKRAFT_ERROR_INTERNAL, 0));
    }

    #[test]
    fn an_array_cannot_wrap_around() {
        let near_the_end = ptr::without_provenance::<u8>(usize::MAX - 8);
        assert!(extent(near_the_end, 8).is_ok());
        assert!(extent(near_the_end, 9).is_err());
        assert!(extent(ptr::dangling::<u64>(), usize::MAX / 8 + 2).is_err());
    }
}
