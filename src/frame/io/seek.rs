//! Random access to the original bytes.

use core::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::coder::Coder;
use super::pull::read_buffered;
use super::segments::Segments;
use super::source::Source;
use super::summary::Summary;
use crate::Error;
use crate::frame::buffer::Buffer;
use crate::frame::decoder::Decoder;
use crate::frame::header::HEADER_LEN;
use crate::frame::single::SingleDecoder;
use crate::numbers::{MAX_PASSES_LEN, Passes};

impl Decoder {
    /// A reader that seeks in the original bytes of the frames that make up all of `reader`.
    ///
    /// This reads and checks the indexes, which take 5 bytes for each block, and no block's contents.
    /// With [`Decoder::with_single_frame`], it also reads each block's header, to find the frame's end.
    /// The reader decodes on the calling thread.
    ///
    /// # Errors
    ///
    /// Those of `reader`, or one that holds an [`Error`]. A source that was cut short has no index at
    /// its end, which is [`Error::CorruptIndex`]. To try again after an error, pass `&mut reader`.
    pub fn into_seek_reader<R: Read + Seek>(self, reader: R) -> io::Result<SeekReader<R>> {
        let mut source = Source::new(reader);
        let segments = Segments::read(&mut source, self.parser.rules)?;
        let block = Buffer::default();
        let single = self.single;
        Ok(SeekReader { source, segments, single, block, block_start: 0, position: 0 })
    }
}

/// Reads any range of the original bytes, and touches only the blocks that hold it. Made by
/// [`Decoder::into_seek_reader`].
///
/// To share out a file, give each worker a reader on its own handle. A damaged block fails the reads that
/// need it, and the other blocks stay readable. An error or a panic of the underlying reader loses
/// nothing: the call can be made again.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let frame = huffkraft::compress(&b"0123456789".repeat(100_000));
/// let mut reader = huffkraft::frame::Decoder::new().into_seek_reader(Cursor::new(frame))?;
/// assert_eq!(reader.summary().decoded_len(), 1_000_000);
///
/// let mut digits = [0; 4];
/// reader.seek(SeekFrom::Start(500_003))?;
/// reader.read_exact(&mut digits)?;
/// assert_eq!(&digits, b"3456");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct SeekReader<R> {
    source: Source<R>,
    segments: Segments,
    single: SingleDecoder,
    /// The original bytes of the block that was read last.
    block: Buffer,
    block_start: u64,
    position: u64,
}

impl<R> SeekReader<R> {
    /// The lengths and options of the frames.
    pub fn summary(&self) -> Summary {
        self.segments.summary
    }

    /// The underlying reader.
    pub fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    /// The underlying reader, whose position does not matter to this one.
    pub fn get_mut(&mut self) -> &mut R {
        self.source.get_mut()
    }

    /// Returns the underlying reader.
    pub fn into_inner(self) -> R {
        self.source.into_inner()
    }

    /// The bytes from the position on that are decoded already.
    fn buffered(&self) -> &[u8] {
        let skip = self.position.checked_sub(self.block_start);
        skip.and_then(|skip| self.block.get(usize::try_from(skip).ok()?..)).unwrap_or_default()
    }
}

impl<R: Read + Seek> SeekReader<R> {
    /// The passes of the block that holds the original byte at `position`, or `None` past the end.
    ///
    /// This reads only the front of that block, and so does not verify its checksum. See [`Passes`] for
    /// an example.
    ///
    /// # Errors
    ///
    /// Those of the underlying reader, or one that holds an [`Error`].
    pub fn passes_at(&mut self, position: u64) -> io::Result<Option<Passes>> {
        if position >= self.summary().decoded_len() {
            return Ok(None);
        }
        let entry = self.segments.find(&mut self.source, position)?;
        let len = entry.block.header.size.min(MAX_PASSES_LEN + 1);
        let front = self.source.read_at(entry.position + HEADER_LEN as u64, len)?;
        Ok(Some(entry.block.preamble(front)?.passes))
    }

    fn load_block(&mut self) -> io::Result<()> {
        self.block.clear();
        let entry = self.segments.find(&mut self.source, self.position)?;
        let record = self.source.read_at(entry.position, entry.block.record_len())?;
        if !record.starts_with(&entry.block.header.to_bytes()) {
            return Err(Error::CorruptFrame { block: entry.block.number }.into());
        }
        self.block_start = entry.start;
        Ok(self.single.code(entry.block, record, &mut self.block)?)
    }
}

impl<R: Read + Seek> BufRead for SeekReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.buffered().is_empty() && self.position < self.summary().decoded_len() {
            self.load_block()?;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.buffered().len()) as u64;
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        if buf.is_empty() { Ok(0) } else { read_buffered(self, buf) }
    }
}

/// Seeking does no I/O. As with a file, a position past the end is allowed, and reads nothing.
impl<R: Read + Seek> Seek for SeekReader<R> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(distance) => self.position.checked_add_signed(distance),
            SeekFrom::End(distance) => self.summary().decoded_len().checked_add_signed(distance),
        };
        self.position = position.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "seek to a negative or overflowing position",
            )
        })?;
        Ok(self.position)
    }
}

impl<R> fmt::Debug for SeekReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SeekReader").field("position", &self.position).finish_non_exhaustive()
    }
}
