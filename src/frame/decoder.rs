//! The decoder's options, and decoding from slice to slice.

use alloc::vec::Vec;

use super::buffer;
use super::cancel::Cancellation;
use super::header::BLOCK_LEN;
use super::parser::{Lengths, Parser};
use super::single::{LONG_OUTPUT_LEN, SingleDecoder, bypasses_cache};
use super::tasks::{Filled, Task, Tasks};
#[cfg(feature = "rayon")]
use super::{parallel::Helpers, threads::Threads};
use crate::kernel::{check_written, uncleared_vec};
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
    Ok(Parser::default().measure(src)?.decoded_len())
}

/// Reads frames, one or several in a row.
///
/// Any input is safe. Keep a decoder to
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
    pub(super) single: SingleDecoder,
    pub(super) parser: Parser,
    #[cfg(feature = "rayon")]
    pub(super) threads: Threads,
    #[cfg(feature = "rayon")]
    helpers: Helpers<SingleDecoder>,
    cancellation: Cancellation,
}

impl Decoder {
    /// A decoder with no limit, that uses one thread.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets every option as [`new`](Self::new) does, and keeps the memory.
    #[cfg(feature = "std")]
    pub(super) fn forget_options(&mut self) {
        (self.parser.rules, self.cancellation) = Default::default();
        if self.single.base.is_some() {
            self.set_base(None);
        }
        if self.single.backend() != Backend::default() {
            *self = core::mem::take(self).with_backend(Backend::default());
        }
        #[cfg(feature = "rayon")]
        {
            self.threads = Threads::default();
        }
    }

    #[cfg(feature = "std")]
    pub(super) fn set_base(&mut self, base: Option<super::single::SharedBase>) {
        self.single.base = base;
        #[cfg(feature = "rayon")]
        {
            self.helpers = Helpers::default();
        }
    }

    /// Refuses input that holds more than `limit` original bytes, with [`Error::LimitExceeded`].
    #[must_use]
    pub fn with_limit(mut self, limit: u64) -> Self {
        self.parser.rules.limit = Some(limit);
        self
    }

    /// Sets whether zero bytes may follow each frame, as tapes, `tar` and `dd conv=sync` leave them.
    ///
    /// They are skipped. Zeros before the first frame, and any other bytes, are still errors.
    ///
    /// ```
    /// let mut file = huffkraft::compress(b"banana");
    /// file.resize(512, 0);
    /// let mut decoder = huffkraft::frame::Decoder::new().with_zero_padding(true);
    /// assert_eq!(decoder.decode_to_vec(&file)?, b"banana");
    /// # Ok::<(), huffkraft::Error>(())
    /// ```
    #[must_use]
    pub fn with_zero_padding(mut self, allowed: bool) -> Self {
        self.parser.rules.zero_padding = allowed;
        self
    }

    /// Sets whether to stop at the end of the first frame, whatever follows it.
    ///
    /// For a slice, [`measure`](Self::measure) tells where the rest begins. A reader takes no byte past
    /// the frame from its source, and a writer accepts none.
    ///
    /// ```
    /// let message = [&huffkraft::compress(b"body")[..], b"trailer"].concat();
    /// let mut decoder = huffkraft::frame::Decoder::new().with_single_frame(true);
    /// assert_eq!(decoder.decode_to_vec(&message)?, b"body");
    /// assert_eq!(&message[decoder.measure(&message)?.encoded_len()..], b"trailer");
    /// # Ok::<(), huffkraft::Error>(())
    /// ```
    #[must_use]
    pub fn with_single_frame(mut self, single_frame: bool) -> Self {
        self.parser.rules.single_frame = single_frame;
        self
    }

    /// Sets the CPU instructions to use, in place of the fastest.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        self.single = self.single.with_backend(backend);
        #[cfg(feature = "rayon")]
        {
            self.helpers = Helpers::default();
        }
        self
    }

    /// Lets `is_cancelled` stop a call on slices, with [`Error::Cancelled`].
    ///
    /// It is asked between blocks, always on the calling thread, so it should be quick. The adapters do
    /// not ask it, since they return after each block.
    ///
    /// ```
    /// use huffkraft::{Error, frame::Decoder};
    ///
    /// let deadline = std::time::Instant::now();
    /// let mut decoder = Decoder::new().with_cancellation(move || std::time::Instant::now() >= deadline);
    /// assert_eq!(decoder.decode_to_vec(&huffkraft::compress(b"late")), Err(Error::Cancelled));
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

    /// How much of `src` this decoder would take, and how much it would make of that.
    ///
    /// Like [`decoded_len`], it reads no block's contents, but it follows the decoder's options.
    ///
    /// # Errors
    ///
    /// The first fault in a header or an index, or [`Error::LimitExceeded`].
    pub fn measure(&mut self, src: &[u8]) -> Result<Lengths, Error> {
        self.parser.measure(src)
    }

    /// Decodes all of `src` into the front of `dst`, and returns the original length.
    ///
    /// # Errors
    ///
    /// The first fault in `src`, or [`Error::BufferTooSmall`] if `dst` is shorter than
    /// [`decoded_len`]. After an error, the contents of `dst` are unspecified.
    pub fn decode(&mut self, mut src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        // A short frame must start no threads and stay in the cache, however much room it is given.
        let is_roomy = dst.len() >= LONG_OUTPUT_LEN;
        #[cfg(feature = "rayon")]
        let is_roomy = is_roomy || self.threads.for_decoding(dst.len()) > 1;
        let dst = if is_roomy
            && let Ok(lengths) = self.measure(src)
            && lengths.decoded_len() < dst.len() as u64
        {
            &mut dst[..lengths.decoded_len() as usize]
        } else {
            dst
        };
        self.parser.reset();
        match self.fill(&mut src, dst)? {
            Filled { len, left_out: None } => Ok(len),
            // Damage to a length is not the buffer's fault.
            Filled { left_out: Some(framed), .. } => {
                self.single.verify(framed).and(Err(Error::BufferTooSmall))
            }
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
        let claimed =
            usize::try_from(self.measure(src)?.decoded_len()).map_err(|_| Error::OutOfMemory)?;
        self.parser.reset();
        // Few frames need more than this. It is returned only once every byte has been decoded.
        let likely_len = claimed.min(src.len().saturating_mul(8));
        let (mut dst, mut len) = (uncleared_vec(likely_len).ok_or(Error::OutOfMemory)?, 0);
        loop {
            let filled = self.fill(&mut src, &mut dst[len..])?;
            let Some(framed) = filled.left_out else {
                check_written(&dst);
                return Ok(dst);
            };
            len += filled.len;
            buffer::grow(&mut dst, claimed.min(len.saturating_mul(2).saturating_add(BLOCK_LEN)))?;
            self.single.decode(framed, &mut dst[len..][..framed.info.header.len])?;
            len += framed.info.header.len;
        }
    }

    /// Decodes blocks while they fit.
    fn fill<'a>(&mut self, src: &mut &'a [u8], dst: &mut [u8]) -> Result<Filled<'a>, Error> {
        #[cfg(feature = "rayon")]
        let threads = self.threads.for_decoding(dst.len());
        let past_cache = bypasses_cache(self.single.backend(), dst.len());
        let mut tasks = Tasks::new(&mut self.parser, src, dst);
        #[cfg(feature = "rayon")]
        if threads > 1 {
            let Self { helpers, single, cancellation, .. } = self;
            helpers.decode(threads, past_cache, single, cancellation, &mut tasks)?;
            return Ok(tasks.filled);
        }
        while let Some(Task { framed, dst }) = tasks.take()? {
            self.cancellation.check()?;
            if past_cache {
                // The next block is likely to be about as long.
                self.single.decode_past_cache(framed, dst, tasks.upcoming(framed.bytes.len()))?;
            } else {
                self.single.decode(framed, dst)?;
            }
        }
        Ok(tasks.filled)
    }
}
