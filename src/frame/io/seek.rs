//! Random access to the original bytes.

use core::fmt;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use super::inspect;
use super::lane::Lane;
use super::segments::Segments;
use super::source::Seeking;
use super::summary::Summary;
use crate::frame::decoder::Decoder;
use crate::frame::single::BaseId;
use crate::numbers::Passes;

impl Decoder {
    /// A reader that seeks in the original bytes of the frames that make up all of `reader`.
    ///
    /// This reads and checks the indexes, which take 5 bytes for each block, and no block's contents.
    /// With [`Decoder::with_single_frame`], it also reads each block's header, to find the frame's end.
    /// The reader decodes on the calling thread.
    ///
    /// # Errors
    ///
    /// Those of `reader`, or one that holds an [`Error`](crate::Error). A source that was cut short has no index at
    /// its end, which is [`CorruptIndex`](crate::Error::CorruptIndex).
    /// To try again after an error, pass `&mut reader`.
    pub fn into_seek_reader<R: Read + Seek>(self, reader: R) -> io::Result<SeekReader<R>> {
        let mut source = Seeking::new(reader);
        let segments = Segments::read(&mut source, self.parser.rules)?;
        Ok(SeekReader { source, segments, lane: Lane::new(self.single), position: 0 })
    }
}

/// Reads any range of the original bytes, and touches only the blocks that hold it. Made by
/// [`Decoder::into_seek_reader`].
///
/// For several threads, see [`SharedReader`](super::SharedReader). A damaged block fails the reads that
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
    source: Seeking<R>,
    segments: Segments,
    lane: Lane,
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
}

impl<R: Read + Seek> SeekReader<R> {
    /// The passes of the block that holds the original byte at `position`, or `None` past the end.
    ///
    /// This reads only the front of that block, and so does not verify its checksum. See [`Passes`] for
    /// an example.
    ///
    /// # Errors
    ///
    /// Those of the underlying reader, or one that holds an [`Error`](crate::Error).
    pub fn passes_at(&mut self, position: u64) -> io::Result<Option<Passes>> {
        inspect::passes_at(&mut self.lane.finder, &self.segments, &mut self.source, position)
    }

    /// The base that the first block to need one was coded against, or `None` if no block needs one.
    ///
    /// This reads the fronts of blocks until it finds such a one, but only in frames that were given a base.
    ///
    /// ```
    /// use huffkraft::frame::{Base, Decoder, Encoder};
    ///
    /// let text = format!("{:?}", Vec::from_iter(0..1000)).into_bytes();
    /// let base = Base::new(text.clone())?;
    /// let file = std::io::Cursor::new(Encoder::new().with_base(base.clone()).encode_to_vec(&text)?);
    /// assert_eq!(Decoder::new().into_seek_reader(file)?.needed_base()?, Some(base.id()?));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`passes_at`](Self::passes_at).
    pub fn needed_base(&mut self) -> io::Result<Option<BaseId>> {
        inspect::needed_base(&self.segments, &mut self.source)
    }
}

impl<R: Read + Seek> BufRead for SeekReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.lane.fill(&self.segments, &mut self.source, self.position)
    }

    fn consume(&mut self, amount: usize) {
        self.position += amount.min(self.lane.buffered(self.position).len()) as u64;
    }
}

impl<R: Read + Seek> Read for SeekReader<R> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        if buf.is_empty() {
            return Ok(0);
        }
        let len = self.lane.read(&self.segments, &mut self.source, self.position, buf)?;
        self.position += len as u64;
        Ok(len)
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
