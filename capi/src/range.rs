//! Reading a range of the original bytes, from memory or through a callback.

use std::ffi::{c_int, c_void};
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use huffkraft::frame::SeekReader;

use super::boundary::{NULL, buffers, create, deliver, free, object, output};
use super::decoder::huffkraft_decoder;
use super::status::READ_FAILED;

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
            let mut reader = decoder.into_seek_reader(Cursor::new(src))?;
            dst.fill(|dst| read_range(&mut reader, offset, dst))
        })
    }
}

/// Copies exactly `len` bytes of a source, from `position` on, to `dst`, and returns 0. Any other result
/// is a failure. It is never asked for bytes past the source's end, and must not throw.
pub type huffkraft_read_fn = Option<
    unsafe extern "C" fn(context: *mut c_void, position: u64, dst: *mut u8, len: usize) -> c_int,
>;

/// Reads ranges of the frames in a source, such as a file, for one thread at a time.
#[derive(Debug)]
pub struct huffkraft_reader(SeekReader<Source>);

/// Makes a reader for a source of `source_len` bytes, and reads its indexes.
///
/// It takes a copy of the options of `decoder`. `read` and `context` must last as long as the reader.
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
            let source = Source { read: read.ok_or(NULL)?, context, len: source_len, position: 0 };
            let decoder = decoder.as_ref().ok_or(NULL)?.0.blank.clone();
            Ok(huffkraft_reader(decoder.into_seek_reader(source)?))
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
    unsafe { deliver(len, || Ok(reader.as_ref().ok_or(NULL)?.0.summary().decoded_len())) }
}

/// Like `huffkraft_decode_range`. No error is final: the call can be made again, and a damaged block
/// fails only the ranges that need it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_reader_read(
    reader: *mut huffkraft_reader,
    offset: u64,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `reader` to itself.
    unsafe {
        deliver(written, || {
            let reader = &mut object(reader)?.0;
            output(dst, dst_cap)?.fill(|dst| read_range(reader, offset, dst))
        })
    }
}

fn read_range(
    reader: &mut SeekReader<impl Read + Seek>,
    offset: u64,
    dst: &mut [u8],
) -> io::Result<usize> {
    let len = reader.summary().decoded_len().saturating_sub(offset).min(dst.len() as u64) as usize;
    reader.seek(SeekFrom::Start(offset))?;
    reader.read_exact(&mut dst[..len]).map(|()| len)
}

/// A `huffkraft_read_fn`, as a reader.
struct Source {
    read: unsafe extern "C" fn(*mut c_void, u64, *mut u8, usize) -> c_int,
    context: *mut c_void,
    len: u64,
    position: u64,
}

impl Read for Source {
    fn read(&mut self, dst: &mut [u8]) -> io::Result<usize> {
        let len = self.len.saturating_sub(self.position).min(dst.len() as u64) as usize;
        // SAFETY: the reader's maker vouched for the function and its context, and `dst` has the room.
        let mut read =
            || unsafe { (self.read)(self.context, self.position, dst.as_mut_ptr(), len) };
        if len == 0 || read() != 0 {
            return Err(READ_FAILED.into());
        }
        self.position += len as u64;
        Ok(len)
    }
}

impl Seek for Source {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::End(distance) => self.len.saturating_add_signed(distance),
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
        };
        Ok(self.position)
    }
}
