//! The decoder's options, and decoding from slice to slice.

use alloc::vec::Vec;

use super::buffer;
use super::header::BLOCK_LEN;
use super::parser::{Parser, Record};
use super::single::decode::{Block, Unpacker};
use crate::{Backend, Error};

/// The number of original bytes in `src`, which is one frame or several in a row.
///
/// This checks every header and index, but does not read the blocks. So the result is a claim: compare
/// it with a limit of your own before you allocate that much for input that you do not trust.
///
/// ```
/// let frame = huffkraft::compress(&[1; 300_000]);
/// assert_eq!(huffkraft::frame::decoded_len(&frame), Ok(300_000));
/// ```
///
/// # Errors
///
/// The first fault in a header or an index.
pub fn decoded_len(src: &[u8]) -> Result<u64, Error> {
    Parser::default().measure(src)
}

/// Reads frames, one or several in a row.
///
/// Any input is safe. A block's checksum is verified before the block is decoded. Keep a decoder to
/// reuse its memory: once warm, [`decode`](Self::decode) on one thread allocates nothing.
///
/// ```
/// use huffkraft::frame::Decoder;
///
/// let frames = [huffkraft::compress(b"one, "), huffkraft::compress(b"two")].concat();
/// let mut dst = [0; 64];
/// let len = Decoder::new().decode(&frames, &mut dst)?;
/// assert_eq!(&dst[..len], b"one, two");
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    pub(super) unpacker: Unpacker,
    pub(super) parser: Parser,
    #[cfg(feature = "rayon")]
    pub(super) threads: super::parallel::Threads,
}

impl Decoder {
    /// A decoder with no limit, that uses one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses input that holds more than `limit` original bytes, with [`Error::LimitExceeded`].
    #[must_use]
    pub fn with_limit(mut self, limit: u64) -> Self {
        self.parser.limit = Some(limit);
        self
    }

    /// Sets the CPU instructions to use, in place of the fastest.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.unpacker = self.unpacker.with_backend(backend);
        self
    }

    /// Uses up to `threads` threads of the current rayon pool, or all of them for 0.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = super::parallel::Threads(threads);
        self
    }

    /// Decodes all of `src` into the front of `dst`, and returns the original length.
    ///
    /// # Errors
    ///
    /// The first fault in `src`, or [`Error::BufferTooSmall`] if `dst` is shorter than
    /// [`decoded_len`]. After an error, the contents of `dst` are unspecified.
    pub fn decode(&mut self, mut src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        self.parser.reset();
        match self.fill(&mut src, dst)? {
            (len, None) => Ok(len),
            // Damage to a length is not the buffer's fault.
            (_, Some((block, record))) => block.body(record).and(Err(Error::BufferTooSmall)),
        }
    }

    /// Decodes all of `src`.
    ///
    /// The headers and the limit are checked first. Memory beyond eight times the length of `src` is
    /// taken only as blocks prove to be sound.
    ///
    /// # Errors
    ///
    /// A fault in `src`, or [`Error::OutOfMemory`].
    pub fn decode_to_vec(&mut self, mut src: &[u8]) -> Result<Vec<u8>, Error> {
        let claimed = usize::try_from(self.parser.measure(src)?).map_err(|_| Error::OutOfMemory)?;
        self.parser.reset();
        let (mut dst, mut len) = (Vec::new(), 0);
        // No codeword is shorter than a bit, so only runs of one byte need more than this.
        buffer::grow(&mut dst, claimed.min(src.len().saturating_mul(8)))?;
        loop {
            let (filled, left_out) = self.fill(&mut src, &mut dst[len..])?;
            let Some((block, record)) = left_out else { return Ok(dst) };
            len += filled;
            buffer::grow(&mut dst, claimed.min(len.saturating_mul(2).saturating_add(BLOCK_LEN)))?;
            self.unpacker.unpack(&block, record, &mut dst[len..][..block.header.len])?;
            len += block.header.len;
        }
    }

    /// Decodes blocks while they fit. Returns their original length, and the block that did not fit.
    fn fill<'a>(
        &mut self,
        src: &mut &'a [u8],
        dst: &mut [u8],
    ) -> Result<(usize, Option<Record<'a>>), Error> {
        #[cfg(feature = "rayon")]
        let threads = self.threads.for_len(dst.len());
        let capacity = dst.len();
        let mut tasks = Tasks { parser: &mut self.parser, src, dst, left_out: None };
        #[cfg(feature = "rayon")]
        if threads > 1 {
            super::parallel::unpack(&mut self.unpacker, threads, &mut tasks)?;
            return Ok((capacity - tasks.dst.len(), tasks.left_out));
        }
        while let Some(task) = tasks.take()? {
            self.unpacker.unpack(&task.block, task.record, task.dst)?;
        }
        Ok((capacity - tasks.dst.len(), tasks.left_out))
    }
}

/// A block, and the place for its original bytes.
pub(super) struct Task<'src, 'dst> {
    pub block: Block,
    pub record: &'src [u8],
    pub dst: &'dst mut [u8],
}

/// Pairs the blocks of a slice with their places in another.
pub(super) struct Tasks<'src, 'dst> {
    parser: &'dst mut Parser,
    src: &'dst mut &'src [u8],
    dst: &'dst mut [u8],
    left_out: Option<Record<'src>>,
}

impl<'src, 'dst> Tasks<'src, 'dst> {
    /// Returns `None` from the end of the input or of the room on.
    pub fn take(&mut self) -> Result<Option<Task<'src, 'dst>>, Error> {
        if self.left_out.is_none()
            && let Some((block, record)) = self.parser.next_block(self.src)?
        {
            match self.dst.split_off_mut(..block.header.len) {
                Some(dst) => return Ok(Some(Task { block, record, dst })),
                None => self.left_out = Some((block, record)),
            }
        }
        Ok(None)
    }
}
