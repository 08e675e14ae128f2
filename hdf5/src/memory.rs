//! Memory that HDF5 can free, and so never comes from Rust's allocator.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::slice;

use huffkraft::Error;

pub struct Memory {
    start: NonNull<u8>,
    len: usize,
}

impl Memory {
    pub fn zeroed(len: usize) -> Result<Self, Error> {
        // No slice is longer, though a 32-bit `calloc` may give more.
        isize::try_from(len).map_err(|_| Error::OutOfMemory)?;
        // SAFETY: any size may be asked for.
        let start = unsafe { libc::calloc(len, 1) };
        NonNull::new(start.cast()).map(|start| Self { start, len }).ok_or(Error::OutOfMemory)
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: `calloc` gave and cleared this many, and only `self` knows of them.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    pub fn into_raw(self) -> *mut c_void {
        ManuallyDrop::new(self).start.as_ptr().cast()
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        // SAFETY: it is from `calloc`, and was not handed on.
        unsafe { libc::free(self.start.as_ptr().cast()) }
    }
}
