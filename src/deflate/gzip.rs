//! The gzip container (RFC 1952) around Huffman-only DEFLATE.

use alloc::vec::Vec;
use core::fmt;
use std::io::{self, Write};

use super::blocks::Blocks;
use super::split::WINDOW_LEN;
use crate::Backend;

/// No name and no time, from an unknown system, so that equal input gives equal bytes.
const HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/// Writes a gzip file that any gunzip reads, with Huffman codes alone and in constant memory.
///
/// Call [`finish`](Self::finish): dropping the writer leaves the file cut short. The bytes do not
/// depend on how the input is cut into writes. After an I/O error, every later call fails.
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
pub struct GzipWriter<W> {
    inner: W,
    /// Input that does not yet fill a window.
    pending: Vec<u8>,
    blocks: Blocks,
    crc: crc32fast::Hasher,
    /// The input's length modulo 2^32.
    len: u32,
    failed: bool,
}

impl<W: Write> GzipWriter<W> {
    /// Starts a file of one member.
    pub fn new(inner: W) -> Self {
        let mut blocks = Blocks::new(Backend::default());
        blocks.put_bytes(&HEADER);
        let crc = crc32fast::Hasher::new();
        Self { inner, pending: Vec::new(), blocks, crc, len: 0, failed: false }
    }

    /// Codes with this backend.
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.blocks.backend = backend;
        self
    }

    /// The underlying writer.
    pub fn get_ref(&self) -> &W {
        &self.inner
    }

    /// The underlying writer. Using it directly breaks the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.inner
    }

    /// Ends the file, flushes it, and returns the underlying writer.
    ///
    /// # Errors
    /// If the underlying writer fails, or has failed before.
    pub fn finish(mut self) -> io::Result<W> {
        self.check()?;
        self.blocks.put_window(&self.pending, true);
        self.blocks.put_bytes(&self.crc.clone().finalize().to_le_bytes());
        self.blocks.put_bytes(&self.len.to_le_bytes());
        self.send(W::flush)?;
        Ok(self.inner)
    }

    fn check(&self) -> io::Result<()> {
        if self.failed { Err(io::Error::other("an earlier write failed")) } else { Ok(()) }
    }

    /// Hands the finished bytes to the underlying writer, and calls `then` on it.
    fn send(&mut self, then: fn(&mut W) -> io::Result<()>) -> io::Result<()> {
        self.failed = true;
        self.blocks.drain(|bytes| self.inner.write_all(bytes))?;
        then(&mut self.inner)?;
        self.failed = false;
        Ok(())
    }
}

impl<W: Write> Write for GzipWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check()?;
        let taken = &bytes[..bytes.len().min(WINDOW_LEN - self.pending.len())];
        self.crc.update(taken);
        self.len = self.len.wrapping_add(taken.len() as u32);
        if taken.len() == WINDOW_LEN {
            self.blocks.put_window(taken, false);
        } else {
            self.pending.extend_from_slice(taken);
            if self.pending.len() < WINDOW_LEN {
                return Ok(taken.len());
            }
            self.blocks.put_window(&self.pending, false);
            self.pending.clear();
        }
        self.send(|_| Ok(()))?;
        Ok(taken.len())
    }

    /// Ends the current block, so that a reader can decode all that has been written.
    fn flush(&mut self) -> io::Result<()> {
        self.check()?;
        if !self.pending.is_empty() {
            self.blocks.put_window(&self.pending, false);
            self.pending.clear();
        }
        self.blocks.reach_byte_boundary();
        self.send(W::flush)
    }
}

impl<W: fmt::Debug> fmt::Debug for GzipWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GzipWriter").field("inner", &self.inner).finish_non_exhaustive()
    }
}
