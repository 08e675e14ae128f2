//! The bit writer.

use alloc::vec::{Drain, Vec};
use core::marker::PhantomData;

use super::limits::{MAX_COUNT, check_count};
use super::order::Order;

/// How many fields go through a buffer on the stack at a time.
const BATCH_LEN: usize = 64;

/// Room for a batch, and for a whole queue to be stored at its end.
const BATCH_BYTES: usize = BATCH_LEN * MAX_COUNT as usize / 8 + 8;

/// Writes bits to a growing byte vector.
///
/// `Writer::from(bytes)` continues after the bytes that a vector already holds.
///
/// ```
/// use huffkraft::bits::{LsbFirst, Writer};
///
/// let mut writer = Writer::<LsbFirst>::from(vec![0xaa]);
/// writer.write(0b101, 3);
/// writer.write_bytes(b"hi");
/// assert_eq!(writer.finish(), [0xaa, 0b101, b'h', b'i']);
/// ```
#[derive(Clone, Debug)]
pub struct Writer<O: Order> {
    bytes: Vec<u8>,
    /// Zero behind its first `queued` bits, of which there are fewer than 32 between calls.
    queue: u64,
    queued: u32,
    /// How many bytes came before `bytes`.
    drained: u64,
    order: PhantomData<O>,
}

impl<O: Order> Writer<O> {
    /// Starts an empty stream.
    pub fn new() -> Self {
        Self::from(Vec::new())
    }

    /// Writes the low `count` bits of `value`, and ignores the others.
    ///
    /// # Panics
    /// If `count` is above [`MAX_COUNT`].
    #[inline(always)]
    #[track_caller]
    pub fn write(&mut self, value: u32, count: u32) {
        check_count(count);
        self.queue |= O::delay(O::from_value(value, count), self.queued);
        self.queued += count;
        if self.queued >= 32 {
            self.bytes.extend_from_slice(&O::to_bytes(self.queue)[..4]);
            self.queue = O::advance(self.queue, 32);
            self.queued -= 32;
        }
    }

    /// Writes the value and the count of bits that `field` gives for each item, or on an error
    /// nothing. Each field stores the whole queue, so no branch depends on the counts.
    #[inline(always)]
    pub(crate) fn write_each<T: Copy, E>(
        &mut self,
        items: &[T],
        field: impl Fn(T) -> Result<(u32, u32), E>,
    ) -> Result<(), E> {
        let (start, mut queue, mut queued) = (self.bytes.len(), self.queue, self.queued);
        let mut buffer = [0; BATCH_BYTES];
        for batch in items.chunks(BATCH_LEN) {
            let mut len = 0;
            for &item in batch {
                let (value, count) = field(item).inspect_err(|_| self.bytes.truncate(start))?;
                queue |= O::delay(O::from_value(value, count), queued);
                queued += count;
                buffer[len..len + 8].copy_from_slice(&O::to_bytes(queue));
                len += queued as usize / 8;
                queue = O::advance(queue, queued & !7);
                queued %= 8;
            }
            self.bytes.extend_from_slice(&buffer[..len]);
        }
        (self.queue, self.queued) = (queue, queued);
        Ok(())
    }

    /// Writes zeros up to the next byte boundary, if not at one, and then `bytes`.
    pub fn write_bytes(&mut self, bytes: &[u8]) {
        self.align();
        self.bytes.extend_from_slice(bytes);
    }

    /// Writes zeros up to the next byte boundary, if not at one.
    pub fn align(&mut self) {
        self.bytes.extend_from_slice(&O::to_bytes(self.queue)[..self.queued.div_ceil(8) as usize]);
        (self.queue, self.queued) = (0, 0);
    }

    /// Writes ones up to the next byte boundary, if not at one, as HPACK and JPEG pad.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Writer};
    ///
    /// let mut writer = Writer::<MsbFirst>::new();
    /// writer.write(0b010, 3);
    /// writer.align_with_ones();
    /// assert_eq!(writer.finish(), [0b010_11111]);
    /// ```
    pub fn align_with_ones(&mut self) {
        self.write(u32::MAX, self.queued.wrapping_neg() % 8);
    }

    /// Hands over every whole byte that the writer holds, and keeps the odd bits and the memory.
    ///
    /// The bytes leave the writer whether or not they are looked at.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Writer};
    ///
    /// let mut writer = Writer::<MsbFirst>::new();
    /// writer.write(0xabc, 12);
    /// assert_eq!(writer.drain().as_slice(), [0xab]);
    /// writer.write(0xd, 4);
    /// assert_eq!((writer.position(), writer.finish()), (16, vec![0xcd]));
    /// ```
    pub fn drain(&mut self) -> Drain<'_, u8> {
        self.bytes.extend_from_slice(&O::to_bytes(self.queue)[..self.queued as usize / 8]);
        self.queue = O::advance(self.queue, self.queued & !7);
        self.queued %= 8;
        self.drained += self.bytes.len() as u64;
        self.bytes.drain(..)
    }

    /// How many bits the stream has, with those that were drained.
    pub fn position(&self) -> u64 {
        (self.drained + self.bytes.len() as u64) * 8 + u64::from(self.queued)
    }

    /// Fills the last byte with zeros, and returns the bytes that were not drained.
    pub fn finish(mut self) -> Vec<u8> {
        self.align();
        self.bytes
    }
}

impl<O: Order> Default for Writer<O> {
    fn default() -> Self {
        Self::new()
    }
}

impl<O: Order> From<Vec<u8>> for Writer<O> {
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes, queue: 0, queued: 0, drained: 0, order: PhantomData }
    }
}
