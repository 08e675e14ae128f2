//! The bit reader.
//!
//! Every read first tops the queue up with one eight-byte load, whether it is low or not, so no
//! branch depends on the data. The load's address is known one read ahead, and a table lookup can
//! start on the bits left by the read before, so the refill adds nothing to a decoder's latency.

use core::marker::PhantomData;

use super::error::Error;
use super::hint::rare;
use super::limits::{MAX_COUNT, check_count};
use super::order::Order;

/// The fewest bits in the queue after a refill, unless the input runs out.
pub(crate) const REFILLED_BITS: u32 = 56;

/// Reads bits from a byte slice, which needs no padding.
///
/// A call that fails consumes nothing. Cloning is cheap, and saves a position to come back to.
///
/// ```
/// use huffkraft::bits::{Error, LsbFirst, Reader};
///
/// let mut reader = Reader::<LsbFirst>::new(&[0b1100_0101]);
/// assert_eq!(reader.read(3), Ok(0b101));
/// assert_eq!(reader.read(6), Err(Error::Truncated));
/// assert_eq!((reader.remaining(), reader.peek(5)), (5, 0b11000));
/// ```
#[derive(Clone, Debug)]
pub struct Reader<'a, O: Order> {
    bytes: &'a [u8],
    /// The end of `bytes` that `queued` does not count yet.
    unqueued: &'a [u8],
    /// A queue that ends with the last bytes of `bytes`, for when fewer than eight are left.
    last_word: u64,
    /// Behind its first `queued` bits, each bit is zero or the stream's own.
    queue: u64,
    queued: u32,
    order: PhantomData<O>,
}

impl<'a, O: Order> Reader<'a, O> {
    /// How many bits of [`Self::queue`] are the stream's, or zeros past its end, without a refill.
    pub(crate) const READY_BITS: u32 = REFILLED_BITS - MAX_COUNT;

    /// Starts at the first bit of `bytes`.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        let last_word = O::from_bytes(bytes.last_chunk().copied().unwrap_or_else(|| {
            let mut word = [0; 8];
            word[8 - bytes.len()..].copy_from_slice(bytes);
            word
        }));
        let mut reader =
            Self { bytes, unqueued: bytes, last_word, queue: 0, queued: 0, order: PhantomData };
        reader.refill();
        reader
    }

    /// Starts `position` bits into `bytes`, to take up a stream where an earlier reader stopped.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Reader};
    ///
    /// let mut reader = Reader::<MsbFirst>::new(&[0xab]);
    /// assert_eq!(reader.read(4), Ok(0xa));
    /// assert!(reader.read(8).is_err());
    /// // One more byte has arrived.
    /// let mut reader = Reader::<MsbFirst>::starting_at(&[0xab, 0xcd], reader.position())?;
    /// assert_eq!(reader.read(8), Ok(0xbc));
    /// # Ok::<(), huffkraft::bits::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `bytes` has fewer bits.
    #[inline]
    pub fn starting_at(bytes: &'a [u8], position: u64) -> Result<Self, Error> {
        let rest = usize::try_from(position / 8).ok().and_then(|start| bytes.get(start..));
        let mut reader = Self { bytes, ..Self::new(rest.ok_or(Error::Truncated)?) };
        reader.read((position % 8) as u32)?;
        Ok(reader)
    }

    /// Reads a number of `count` bits.
    ///
    /// # Errors
    /// If fewer bits are left.
    ///
    /// # Panics
    /// If `count` is above [`MAX_COUNT`].
    #[inline(always)]
    #[track_caller]
    pub fn read(&mut self, count: u32) -> Result<u32, Error> {
        check_count(count);
        self.refill();
        let value = O::front(self.queue, count);
        if self.try_consume(count) { Ok(value) } else { Err(Error::Truncated) }
    }

    /// The number in the next `count` bits, which stay unread. Bits past the end are zeros.
    ///
    /// # Panics
    /// If `count` is above [`MAX_COUNT`].
    #[inline(always)]
    #[track_caller]
    pub fn peek(&self, count: u32) -> u32 {
        check_count(count);
        let mut ahead = self.clone();
        if count > Self::READY_BITS {
            ahead.refill();
        }
        O::front(ahead.queue, count)
    }

    /// Passes over any number of bits, in constant time.
    ///
    /// ```
    /// use huffkraft::bits::{LsbFirst, Reader};
    ///
    /// let mut reader = Reader::<LsbFirst>::new(&[0; 100]);
    /// assert_eq!((reader.skip(797), reader.remaining()), (Ok(()), 3));
    /// ```
    ///
    /// # Errors
    /// If fewer bits are left.
    #[inline(always)]
    pub fn skip(&mut self, count: u64) -> Result<(), Error> {
        if count <= MAX_COUNT.into() {
            self.read(count as u32)?;
        } else {
            *self = Self::starting_at(self.bytes, self.position().saturating_add(count))?;
        }
        Ok(())
    }

    /// Skips to the next byte boundary, if not at one, and takes `len` whole bytes.
    ///
    /// # Errors
    /// If fewer bytes are left.
    #[inline]
    pub fn read_bytes(&mut self, len: usize) -> Result<&'a [u8], Error> {
        let start = self.bytes.len() - self.unqueued.len() - self.queued as usize / 8;
        let (taken, rest) = self.bytes[start..].split_at_checked(len).ok_or(Error::Truncated)?;
        *self = Self { bytes: self.bytes, ..Self::new(rest) };
        Ok(taken)
    }

    /// Skips to the next byte boundary, if not at one, and returns the number in the skipped bits.
    #[inline]
    pub fn align(&mut self) -> u32 {
        self.read(self.queued % 8).unwrap_or_default()
    }

    /// How many bits have been read.
    #[inline]
    pub fn position(&self) -> u64 {
        self.bytes.len() as u64 * 8 - self.remaining()
    }

    /// How many bits are left.
    #[inline]
    pub fn remaining(&self) -> u64 {
        self.unqueued.len() as u64 * 8 + u64::from(self.queued)
    }

    #[inline(always)]
    pub(crate) fn queue(&self) -> u64 {
        self.queue
    }

    #[inline(always)]
    pub(crate) fn refill(&mut self) {
        let room = (!self.queued as usize / 8) % 8;
        if let Some(&word) = self.unqueued.first_chunk() {
            self.queue |= O::delay(O::from_bytes(word), self.queued);
            self.unqueued = &self.unqueued[room..];
            self.queued |= REFILLED_BITS;
        } else {
            // No call is made here, which would push the reader out of registers.
            rare();
            let left = self.unqueued.len();
            let word = O::advance(O::advance(self.last_word, 8), 56 - 8 * left as u32);
            let taken = room.min(left);
            self.queue |= O::delay(word, self.queued);
            self.unqueued = &self.unqueued[taken..];
            self.queued += 8 * taken as u32;
        }
    }

    /// Drops `count` bits if they are queued. If more than [`MAX_COUNT`] have gone since the last
    /// refill, [`Self::READY_BITS`] holds only after another.
    #[inline(always)]
    pub(crate) fn try_consume(&mut self, count: u32) -> bool {
        let Some(queued) = self.queued.checked_sub(count) else {
            rare();
            return false;
        };
        self.queue = O::advance(self.queue, count);
        self.queued = queued;
        true
    }
}
