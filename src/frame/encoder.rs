//! The encoder's options, and encoding from slice to slice.

use alloc::vec::Vec;

use super::buffer::Buffer;
use super::header::{BLOCK_LEN, CHECKSUM_LEN, FrameHeader, HEADER_LEN, max_size};
use super::index::{FULL_COUNT, Footer, Index};
use super::single::encode::{self as pack, Packer};
use super::single::width::Width;
use crate::block::{Goal, Layout};
use crate::{Backend, Error};

/// The most bytes that [`Encoder::encode`] makes of `len` bytes, whatever the options.
///
/// That is `len + 23` up to 128 KiB, and about 15 bytes more for each further 128 KiB. The result
/// saturates at `usize::MAX`.
///
/// ```
/// assert_eq!(huffkraft::frame::max_encoded_len(1000), 1023);
/// ```
pub const fn max_encoded_len(len: usize) -> usize {
    let blocks = len.div_ceil(BLOCK_LEN);
    let (full_indexes, rest) = (blocks / FULL_COUNT, blocks % FULL_COUNT);
    let last_start = ((blocks - rest) as u64).saturating_mul(BLOCK_LEN as u64);
    let overhead = HEADER_LEN
        + blocks * (HEADER_LEN + max_size(0) + CHECKSUM_LEN)
        + full_indexes * Footer::new(0, FULL_COUNT, true).index_len()
        + Footer::new(last_start, rest, true).index_len();
    len.saturating_add(overhead)
}

/// Writes frames.
///
/// The bytes depend on the input and the options, and never on the backend or the number of threads.
/// Keep an encoder to reuse its memory: once warm, [`encode`](Self::encode) on one thread allocates
/// nothing.
///
/// ```
/// use huffkraft::{block::Goal, frame};
///
/// let src = b"mississippi ".repeat(1000);
/// let mut dst = vec![0; frame::max_encoded_len(src.len())];
/// let len = frame::Encoder::new().with_goal(Goal::Size).encode(&src, &mut dst)?;
/// assert_eq!(huffkraft::decompress(&dst[..len])?, src);
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    pub(super) packer: Packer,
    pub(super) index: Index,
    #[cfg(feature = "rayon")]
    pub(super) threads: super::parallel::Threads,
    /// Takes a block that cannot be encoded in its place.
    spill: Buffer,
}

impl Encoder {
    /// An encoder with checksums, for plain bytes, that favours speed and uses one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets whether each block gets a checksum. Without them, damage may decode to wrong bytes.
    #[must_use]
    pub fn with_checksums(mut self, checksums: bool) -> Self {
        self.packer.checksums = checksums;
        self
    }

    /// Sets the width of the input's elements.
    #[must_use]
    pub fn with_width(mut self, width: Width) -> Self {
        self.packer.width = width;
        self
    }

    /// Sets what to favour. [`Goal::Size`] counts every byte, and searches harder for the places
    /// where a new code pays.
    #[must_use]
    pub fn with_goal(mut self, goal: Goal) -> Self {
        self.packer.codec = self.packer.codec.with_goal(goal);
        self.packer.goal = goal;
        self
    }

    /// Sets how the coded bits are arranged.
    #[must_use]
    pub fn with_layout(mut self, layout: Layout) -> Self {
        self.packer.codec = self.packer.codec.with_layout(layout);
        self
    }

    /// Sets the CPU instructions to use, in place of the fastest.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.packer.codec = self.packer.codec.with_backend(backend);
        self.packer.backend = backend;
        self
    }

    /// Uses up to `threads` threads of the current rayon pool, or all of them for 0.
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = super::parallel::Threads(threads);
        self
    }

    /// Writes `src` as one frame to the front of `dst`, and returns the frame's length.
    ///
    /// The rest of `dst` may be overwritten.
    ///
    /// # Errors
    ///
    /// [`Error::BufferTooSmall`] if the frame does not fit, which it does in [`max_encoded_len`] bytes.
    pub fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        let capacity = dst.len();
        let mut output = Output::begin(dst, &mut self.index, self.packer.checksums)?;
        #[cfg(feature = "rayon")]
        if let threads @ 2.. = self.threads.for_len(src.len()) {
            super::parallel::pack(&mut self.packer, threads, src, &mut output)?;
            return Ok(capacity - output.end()?);
        }
        for block in src.chunks(BLOCK_LEN) {
            let offset = output.index.frame_len();
            if output.rest.len() >= pack::room_for(block.len()) {
                let size = self.packer.pack(block, offset, output.rest)?;
                let record = take(&mut output.rest, size)?;
                output.list(record, block.len())?;
            } else {
                self.spill.clear();
                self.packer.append(block, offset, &mut self.spill)?;
                output.place(&self.spill, block.len())?.copy_from_slice(&self.spill);
            }
        }
        Ok(capacity - output.end()?)
    }

    /// Returns `src` as one frame.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn encode_to_vec(&mut self, src: &[u8]) -> Result<Vec<u8>, Error> {
        let mut frame = Vec::new();
        #[cfg(feature = "rayon")]
        if self.threads.for_len(src.len()) > 1 {
            super::buffer::grow(&mut frame, max_encoded_len(src.len()))?;
            let len = self.encode(src, &mut frame)?;
            frame.truncate(len);
            frame.shrink_to_fit();
            return Ok(frame);
        }
        // Copying each block costs less than clearing room for the worst case, and then returning it.
        let checksums = self.packer.checksums;
        self.index.begin_frame(checksums);
        self.spill.clear();
        self.spill.append(&FrameHeader { checksums }.to_bytes())?;
        let mut blocks = src.chunks(BLOCK_LEN);
        loop {
            if let Some(block) = blocks.next() {
                let start = self.spill.len();
                self.packer.append(block, self.index.frame_len(), &mut self.spill)?;
                self.index.push(&self.spill[start..], block.len())?;
            }
            self.index.append_due(blocks.len() == 0, &mut self.spill)?;
            extend(&mut frame, &self.spill, blocks.len())?;
            self.spill.clear();
            if blocks.len() == 0 {
                break;
            }
        }
        if frame.capacity() - frame.len() > frame.len() / 2 {
            frame.shrink_to_fit();
        }
        Ok(frame)
    }
}

/// Appends `piece`. If that takes more memory, it takes enough for `pieces_left` more of the same length.
fn extend(frame: &mut Vec<u8>, piece: &[u8], pieces_left: usize) -> Result<(), Error> {
    if frame.capacity() - frame.len() < piece.len() {
        let expected = piece.len().saturating_mul(1 + pieces_left + pieces_left / 8);
        frame.try_reserve(expected).map_err(|_| Error::OutOfMemory)?;
    }
    frame.extend_from_slice(piece);
    Ok(())
}

/// A frame that is being laid out in a slice.
pub(super) struct Output<'a> {
    rest: &'a mut [u8],
    index: &'a mut Index,
}

impl<'a> Output<'a> {
    fn begin(mut rest: &'a mut [u8], index: &'a mut Index, checksums: bool) -> Result<Self, Error> {
        put(&mut rest, &FrameHeader { checksums }.to_bytes())?;
        index.begin_frame(checksums);
        Ok(Self { rest, index })
    }

    /// Returns the place to which the next block, of `len` original bytes, must be copied.
    pub fn place(&mut self, record: &[u8], len: usize) -> Result<&'a mut [u8], Error> {
        let place = take(&mut self.rest, record.len())?;
        self.list(record, len)?;
        Ok(place)
    }

    fn list(&mut self, record: &[u8], len: usize) -> Result<(), Error> {
        self.index.push(record, len)?;
        if self.index.is_full() { put(&mut self.rest, self.index.finish()?) } else { Ok(()) }
    }

    /// Ends the frame, and returns the number of bytes left unused.
    fn end(mut self) -> Result<usize, Error> {
        put(&mut self.rest, self.index.finish()?)?;
        Ok(self.rest.len())
    }
}

fn take<'a>(rest: &mut &'a mut [u8], len: usize) -> Result<&'a mut [u8], Error> {
    rest.split_off_mut(..len).ok_or(Error::BufferTooSmall)
}

fn put(rest: &mut &mut [u8], bytes: &[u8]) -> Result<(), Error> {
    take(rest, bytes.len()).map(|place| place.copy_from_slice(bytes))
}
