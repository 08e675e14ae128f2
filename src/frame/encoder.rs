//! The encoder, and encoding from slice to slice.

use alloc::vec::Vec;

use super::base::Pairer;
use super::buffer::Buffer;
use super::cancel::Cancellation;
use super::header::{BLOCK_LEN, CHECKSUM_LEN, HEADER_LEN, max_size};
use super::index::{FULL_COUNT, Footer, Index};
use super::options::Options;
use super::output::{Growing, Output, Sink};
use super::single::{self, Job, Lead, Pairing, SharedBase, SingleEncoder};
#[cfg(feature = "rayon")]
use super::{parallel::Helpers, threads::Threads};
use crate::Error;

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
    pub(super) options: Options,
    pub(super) base: Option<SharedBase>,
    pub(super) single: SingleEncoder,
    lead: Lead,
    pub(super) index: Index,
    #[cfg(feature = "rayon")]
    pub(super) threads: Threads,
    #[cfg(feature = "rayon")]
    helpers: Helpers<SingleEncoder>,
    cancellation: Cancellation,
    /// Takes a block that cannot be encoded in its place.
    spill: Buffer,
}

impl Encoder {
    /// An encoder with checksums that detects arrays of numbers, favours speed and uses one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets every option as [`new`](Self::new) does, and keeps the memory.
    #[cfg(feature = "std")]
    pub(super) fn forget_options(&mut self) {
        (self.options, self.base, self.cancellation) = Default::default();
        #[cfg(feature = "rayon")]
        {
            self.threads = Threads::default();
        }
    }

    /// Lets `is_cancelled` stop a call on slices, with [`Error::Cancelled`].
    ///
    /// It is asked between blocks, always on the calling thread, so it should be quick. The adapters do
    /// not ask it, since they return after each block.
    ///
    /// ```
    /// use huffkraft::{Error, frame::Encoder};
    ///
    /// let deadline = std::time::Instant::now();
    /// let mut encoder = Encoder::new().with_cancellation(move || std::time::Instant::now() >= deadline);
    /// assert_eq!(encoder.encode_to_vec(b"late"), Err(Error::Cancelled));
    /// ```
    #[cfg(feature = "std")]
    #[must_use]
    pub fn with_cancellation(
        mut self,
        is_cancelled: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Self {
        self.cancellation = Cancellation::new(is_cancelled);
        self
    }

    /// Uses up to `threads` threads, the calling one among them, and no more than the current rayon pool
    /// has. 0 means that many. See [threads](super#threads).
    #[cfg(feature = "rayon")]
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.threads = Threads(threads);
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
        #[cfg(feature = "rayon")]
        if let threads @ 2.. = self.threads.for_encoding(src.len()) {
            let pairing = self.pair(src)?;
            let Self { helpers, single, cancellation, options, index, .. } = self;
            let whole = Job { options, src, offset: 0, pairing: pairing.as_ref() };
            let mut output = Output::begin(dst, index, options.frame_header())?;
            helpers.encode(threads, single, cancellation, whole, &mut output)?;
            return Ok(capacity - output.end()?.len());
        }
        Ok(capacity - self.encode_alone(src, dst)?.len())
    }

    /// Returns `src` as one frame.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`].
    pub fn encode_to_vec(&mut self, src: &[u8]) -> Result<Vec<u8>, Error> {
        let mut frame = Vec::new();
        #[cfg(feature = "rayon")]
        if self.threads.for_encoding(src.len()) > 1 {
            super::buffer::grow(&mut frame, max_encoded_len(src.len()))?;
            let len = self.encode(src, &mut frame)?;
            frame.truncate(len);
            frame.shrink_to_fit();
            return Ok(frame);
        }
        frame =
            self.encode_alone(src, Growing { frame, blocks: src.len().div_ceil(BLOCK_LEN) })?.frame;
        if frame.capacity() - frame.len() > frame.len() / 2 {
            frame.shrink_to_fit();
        }
        Ok(frame)
    }

    fn pair(&self, src: &[u8]) -> Result<Option<Pairing>, Error> {
        let Some(mut pairer) = Pairer::new(&self.options, self.base.as_ref())? else {
            return Ok(None);
        };
        pairer.feed(src).map(|_| Some(pairer.pairing))
    }

    /// Writes a frame on the calling thread.
    fn encode_alone<S: Sink>(&mut self, src: &[u8], sink: S) -> Result<S, Error> {
        let pairing = self.pair(src)?;
        let mut output = Output::begin(sink, &mut self.index, self.options.frame_header())?;
        self.lead.forget();
        for (block, offset) in src.chunks(BLOCK_LEN).zip((0..).step_by(BLOCK_LEN)) {
            self.cancellation.check()?;
            let job = Job { options: &self.options, src: block, offset, pairing: pairing.as_ref() };
            self.single.update(&mut self.lead, job)?;
            if output.room().len() >= single::room_for(block.len()) {
                let size = self.single.encode(job, &self.lead, output.room())?;
                output.commit(size, block.len())?;
            } else {
                self.spill.clear();
                self.single.append(job, &self.lead, &mut self.spill)?;
                output.put(&self.spill, block.len())?;
            }
        }
        output.end()
    }
}
