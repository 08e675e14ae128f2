//! Reading a range of the original bytes, from memory or through a callback.

use std::ffi::{c_int, c_void};
use std::io;
use std::sync::Arc;

use huffkraft::frame::{ReadAt, SharedReader};

use super::boundary::{NULL, buffers, create, deliver, free, output};
use super::decoder::huffkraft_decoder;
use super::loan::Loan;
use super::status::{Failure, READ_FAILED};

/// Restores the original bytes of `src` from `offset` on, and decodes only the blocks that hold them.
///
/// It writes `dst_cap` bytes, or as many as there are. Each call reads the indexes anew, which a
/// `huffkraft_reader` does once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decode_range(
    decoder: *const huffkraft_decoder,
    src: *const u8,
    src_len: usize,
    offset: u64,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        deliver(written, || {
            let (src, dst) = buffers(src, src_len, dst, dst_cap)?;
            let decoder = decoder.as_ref().ok_or(NULL)?.0.blank.clone();
            let reader = decoder.into_shared_reader(src)?;
            dst.fill(|dst| read_range(&reader, offset, dst))
        })
    }
}

/// Copies exactly `len` bytes of a source, from `position` on, to `dst`, and returns 0. Any other result
/// is a failure. It is never asked for bytes past the source's end. It must not throw, nor use the object
/// that it reads for.
pub type huffkraft_read_fn = Option<
    unsafe extern "C" fn(context: *mut c_void, position: u64, dst: *mut u8, len: usize) -> c_int,
>;

/// Reads ranges of the frames in a source, such as a file. Any number of threads may read at once if
/// its `huffkraft_read_fn` allows that, as one that calls `pread` does.
#[derive(Debug)]
pub struct huffkraft_reader {
    reader: SharedReader<Source>,
    /// That of its base, if it has one.
    _loan: Option<Arc<Loan>>,
}

/// Makes a reader for a source of `source_len` bytes, and reads its indexes.
///
/// It takes the options and the base of `decoder`. `read` and `context` must last as long as the reader.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_reader_new(
    decoder: *const huffkraft_decoder,
    read: huffkraft_read_fn,
    context: *mut c_void,
    source_len: u64,
    reader: *mut *mut huffkraft_reader,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        create(reader, || {
            let source = Source::new(read, context, source_len)?;
            let coder = &decoder.as_ref().ok_or(NULL)?.0;
            let reader = coder.blank.clone().into_shared_reader(source)?;
            Ok(huffkraft_reader { reader, _loan: coder.loan.clone() })
        })
    }
}

/// Frees a reader. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_reader_free(reader: *mut huffkraft_reader) {
    // SAFETY: the caller gives up a reader that this library made.
    unsafe { free(reader) }
}

/// Gives the number of original bytes in the source.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_reader_len(
    reader: *const huffkraft_reader,
    len: *mut u64,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe { deliver(len, || Ok(reader.as_ref().ok_or(NULL)?.reader.summary().decoded_len())) }
}

/// Like `huffkraft_decode_range`. No error is final: the call can be made again, and a damaged block
/// fails only the ranges that need it. It decodes, and reads the source, on the calling thread, and waits
/// for no other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_reader_read(
    reader: *mut huffkraft_reader,
    offset: u64,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        deliver(written, || {
            let reader = &reader.as_ref().ok_or(NULL)?.reader;
            output(dst, dst_cap)?.fill(|dst| read_range(reader, offset, dst))
        })
    }
}

fn read_range(reader: &impl ReadAt, offset: u64, dst: &mut [u8]) -> io::Result<usize> {
    let len = reader.size()?.saturating_sub(offset).min(dst.len() as u64) as usize;
    reader.read_exact_at(&mut dst[..len], offset).map(|()| len)
}

/// The bytes that a `huffkraft_read_fn` gives.
pub(super) struct Source {
    read: unsafe extern "C" fn(*mut c_void, u64, *mut u8, usize) -> c_int,
    context: *mut c_void,
    len: u64,
}

// SAFETY: the header tells the caller when several threads call the function, which must then allow it.
unsafe impl Send for Source {}
// SAFETY: as above.
unsafe impl Sync for Source {}

impl Source {
    /// `read` must be safe to call with `context` for as long as the result is read.
    pub(super) unsafe fn new(
        read: huffkraft_read_fn,
        context: *mut c_void,
        len: u64,
    ) -> Result<Self, Failure> {
        Ok(Self { read: read.ok_or(NULL)?, context, len })
    }
}

impl ReadAt for Source {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len)
    }

    fn read_exact_at(&self, dst: &mut [u8], offset: u64) -> io::Result<()> {
        let len = dst.len();
        let is_within = len as u64 <= self.len.saturating_sub(offset);
        // SAFETY: its maker vouched for the function and its context, and `dst` has the room.
        let mut read = || unsafe { (self.read)(self.context, offset, dst.as_mut_ptr(), len) };
        if len == 0 || is_within && read() == 0 { Ok(()) } else { Err(READ_FAILED.into()) }
    }
}
