//! The gzip container (RFC 1952) around Huffman-only DEFLATE.

use alloc::vec::Vec;
use core::fmt;
use std::io::{self, Write};

use super::blocks::Blocks;
use super::split::WINDOW_LEN;
use crate::frame::FinishOnDrop;
use crate::frame::io::{Feed, Push, Stop, write_rest};
use crate::{Backend, Error};

/// No name and no time, from an unknown system, so that equal input gives equal bytes.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/// Writes a gzip file that any gunzip reads, with Huffman codes alone and in constant memory.
///
/// Call [`finish`](Self::finish): dropping the writer leaves the file cut short. The bytes do not
/// depend on how the input is cut into writes. An error of the underlying writer loses and repeats no
/// byte, and the call can be made again. After a panic, every call fails.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = huffkraft::deflate::GzipWriter::new(Vec::new());
/// writer.write_all(b"abracadabra")?;
/// let file = writer.finish()?;
/// assert_eq!(file[..2], [0x1f, 0x8b]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "the file is not whole until `finish` is called"]
pub struct GzipWriter<W>(Push<Member, W>);

impl<W: Write> GzipWriter<W> {
    /// Starts a file of one member.
    pub fn new(inner: W) -> Self {
        Self(Push::new(Member::new(), inner))
    }

    /// Codes with this backend.
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.0.feed.blocks.backend = backend;
        self
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.0.writer
    }

    /// The underlying writer. Using it directly breaks the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.0.writer
    }

    /// Ends the file, flushes it, and returns the underlying writer.
    ///
    /// # Errors
    /// If the underlying writer fails, which loses it. To retry, call [`Self::try_finish`] first.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish().map(|()| self.0.writer)
    }

    /// Ends the file, and flushes it. No more can be written from the first call on.
    ///
    /// # Errors
    /// If the underlying writer fails. The call can then be made again.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.0.try_finish()
    }

    /// Wraps this writer so that dropping it finishes it, and calls `report` with the result.
    pub fn finish_on_drop<F: FnOnce(io::Result<()>)>(self, report: F) -> FinishOnDrop<Self, F> {
        FinishOnDrop::new(self, Self::try_finish, report)
    }
}

impl<W: Write> Write for GzipWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    /// Ends the current block, so that a reader can decode all that has been written.
    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: fmt::Debug> fmt::Debug for GzipWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GzipWriter").field("inner", &self.0.writer).finish_non_exhaustive()
    }
}

/// A gzip member in the making.
struct Member {
    /// Input that does not yet fill a window.
    pending: Vec<u8>,
    blocks: Blocks,
    /// Whether `blocks` has grown since it was drained.
    due: bool,
    /// Output that a writer failed on, and how much of it has been sent since.
    refused: Vec<u8>,
    sent: usize,
    crc: crc32fast::Hasher,
    /// The input's length modulo 2^32.
    len: u32,
}

impl Member {
    fn new() -> Self {
        let mut blocks = Blocks::new(Backend::default());
        blocks.put_bytes(&HEADER);
        let (pending, refused, crc) = Default::default();
        Self { pending, blocks, due: false, refused, sent: 0, crc, len: 0 }
    }

    fn put_pending(&mut self, ends_stream: bool) {
        self.blocks.put_window(&self.pending, ends_stream);
        self.pending.clear();
        self.due = true;
    }
}

impl Feed for Member {
    fn take(&mut self, bytes: &[u8]) -> Result<usize, Error> {
        let taken = &bytes[..bytes.len().min(WINDOW_LEN - self.pending.len())];
        self.crc.update(taken);
        self.len = self.len.wrapping_add(taken.len() as u32);
        if taken.len() == WINDOW_LEN {
            self.blocks.put_window(taken, false);
            self.due = true;
        } else {
            self.pending.extend_from_slice(taken);
            if self.pending.len() == WINDOW_LEN {
                self.put_pending(false);
            }
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<(), Error> {
        if !self.pending.is_empty() {
            self.put_pending(false);
        }
        self.blocks.reach_byte_boundary();
        self.due = true;
        Ok(())
    }

    fn end(&mut self) -> Result<(), Error> {
        self.put_pending(true);
        self.blocks.put_bytes(&self.crc.clone().finalize().to_le_bytes());
        self.blocks.put_bytes(&self.len.to_le_bytes());
        Ok(())
    }

    fn send(&mut self, writer: &mut impl Write) -> Result<(), Stop> {
        write_rest(writer, &self.refused, &mut self.sent)?;
        self.refused.clear();
        self.sent = 0;
        if core::mem::take(&mut self.due) {
            self.blocks.drain(|bytes| {
                let mut sent = 0;
                let result = write_rest(writer, bytes, &mut sent);
                self.refused.extend_from_slice(&bytes[sent..]);
                result
            })?;
        }
        Ok(())
    }
}
