//! Random access to the original bytes, for many threads at once.

use alloc::boxed::Box;
use core::fmt;
use std::io;
use std::sync::{Mutex, MutexGuard, TryLockError};

use super::inspect;
use super::lane::Lane;
use super::read_at::{ReadAt, check_range};
use super::segments::Segments;
use super::source::Positioned;
use super::summary::Summary;
use crate::frame::buffer::Buffer;
use crate::frame::decoder::Decoder;
use crate::frame::single::{BaseId, SingleDecoder};

/// Working memory is kept for this many reads at a time. Any further one allocates its own.
const SLOTS: usize = 256;

/// A lane, and room for the coded bytes that it reads. It is empty until it is first used.
type Slot = Option<Box<(Lane, Buffer)>>;

impl Decoder {
    /// A reader of the original bytes of the frames that make up all of `source`, which threads can share.
    ///
    /// Like [`Decoder::into_seek_reader`], this reads and checks the indexes.
    ///
    /// # Errors
    ///
    /// As for [`Decoder::into_seek_reader`]. To try again after an error, pass `&source`.
    pub fn into_shared_reader<R: ReadAt>(self, source: R) -> io::Result<SharedReader<R>> {
        let mut positioned = Positioned { bytes: &source, buffer: &mut Buffer::default() };
        let segments = Segments::read(&mut positioned, self.parser.rules)?;
        let slots = (0..SLOTS).map(|_| Mutex::default()).collect();
        Ok(SharedReader { source, segments, single: self.single, slots })
    }
}

/// Reads any range of the original bytes through [`ReadAt`], and touches only the blocks that hold it.
/// Made by [`Decoder::into_shared_reader`].
///
/// Each read decodes on its calling thread, with whole blocks going straight into its buffer. No read
/// waits for another, so a forked child can go on reading. No error is final: a damaged block fails the
/// reads that need it, with an [`io::Error`] that holds an [`Error`](crate::Error).
///
/// ```
/// use huffkraft::frame::{Decoder, ReadAt};
///
/// let frame = huffkraft::compress(&b"0123456789".repeat(100_000));
/// let reader = Decoder::new().into_shared_reader(frame)?;
/// let mut digits = [0; 4];
/// reader.read_exact_at(&mut digits, 500_003)?;
/// assert_eq!(&digits, b"3456");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct SharedReader<R> {
    source: R,
    segments: Segments,
    /// Only ever cloned, for a new lane.
    single: SingleDecoder,
    slots: Box<[Mutex<Slot>]>,
}

impl<R> SharedReader<R> {
    /// The lengths and options of the frames.
    pub fn summary(&self) -> Summary {
        self.segments.summary
    }

    /// The underlying source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Returns the underlying source.
    pub fn into_inner(self) -> R {
        self.source
    }

    fn free_slot(&self) -> Option<MutexGuard<'_, Slot>> {
        self.slots.iter().find_map(|slot| match slot.try_lock() {
            Ok(slot) => Some(slot),
            Err(TryLockError::Poisoned(slot)) => Some(slot.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        })
    }
}

impl<R: ReadAt> SharedReader<R> {
    /// As [`SeekReader::needed_base`](super::SeekReader::needed_base).
    ///
    /// # Errors
    ///
    /// Those of the source, or one that holds an [`Error`](crate::Error).
    pub fn needed_base(&self) -> io::Result<Option<BaseId>> {
        inspect::needed_base(
            &self.segments,
            &mut Positioned { bytes: &self.source, buffer: &mut Buffer::default() },
        )
    }
}

impl<R: ReadAt> ReadAt for SharedReader<R> {
    fn size(&self) -> io::Result<u64> {
        Ok(self.summary().decoded_len())
    }

    fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()> {
        check_range(offset, buf.len(), self.summary().decoded_len())?;
        let (mut kept, mut own) = (self.free_slot(), None);
        let slot = kept.as_deref_mut().unwrap_or(&mut own);
        let fresh = || Box::new((Lane::new(self.single.clone()), Buffer::default()));
        let (lane, buffer) = &mut **slot.get_or_insert_with(fresh);
        let (mut source, mut done) = (Positioned { bytes: &self.source, buffer }, 0);
        while let rest @ [_, ..] = &mut buf[done..] {
            done += lane.read(&self.segments, &mut source, offset + done as u64, rest)?;
        }
        Ok(())
    }
}

impl<R> fmt::Debug for SharedReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedReader").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
