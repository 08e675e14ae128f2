//! The bit writer.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::limits::check_count;
use super::order::Order;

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
    /// If `count` is above [`MAX_COUNT`](super::MAX_COUNT).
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

    /// How many bits the stream holds.
    pub fn position(&self) -> u64 {
        self.bytes.len() as u64 * 8 + u64::from(self.queued)
    }

    /// Fills the last byte with zeros, and returns the stream.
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
        Self { bytes, queue: 0, queued: 0, order: PhantomData }
    }
}
