//! The two bit orders, as operations on a 64-bit queue of bits.

use core::fmt::Debug;

/// The order of the bits in a stream: [`LsbFirst`] or [`MsbFirst`].
#[expect(private_bounds, reason = "seals the trait, and keeps its operations out of the API")]
pub trait Order: Queue + Copy + Debug + Send + Sync + 'static {}

/// Each byte fills from its lowest bit, and a number starts with its lowest bit, as in DEFLATE.
#[derive(Clone, Copy, Debug)]
pub struct LsbFirst;

/// Each byte fills from its highest bit, and a number starts with its highest bit, as in JPEG.
#[derive(Clone, Copy, Debug)]
pub struct MsbFirst;

impl Order for LsbFirst {}
impl Order for MsbFirst {}

/// A `u64` as a queue of bits, whose front is the end that comes first in the stream.
pub(crate) trait Queue {
    const MSB_FIRST: bool;

    fn from_bytes(bytes: [u8; 8]) -> u64;

    fn to_bytes(queue: u64) -> [u8; 8];

    /// The number in the first `count` bits, for a `count` of up to 32.
    fn front(queue: u64, count: u32) -> u32;

    /// A queue of the low `count` bits of `value`, for a `count` of up to 32.
    fn from_value(value: u32, count: u32) -> u64;

    /// Drops the first `count` bits.
    fn advance(queue: u64, count: u32) -> u64;

    /// Puts `count` zeros in front.
    fn delay(queue: u64, count: u32) -> u64;

    /// The number to write so that a codeword of 1 to 32 bits goes out highest bit first.
    #[inline(always)]
    fn codeword_value(codeword: u32, len: u32) -> u32 {
        if Self::MSB_FIRST { codeword } else { codeword.reverse_bits() >> (32 - len) }
    }
}

impl Queue for LsbFirst {
    const MSB_FIRST: bool = false;

    #[inline(always)]
    fn from_bytes(bytes: [u8; 8]) -> u64 {
        u64::from_le_bytes(bytes)
    }

    #[inline(always)]
    fn to_bytes(queue: u64) -> [u8; 8] {
        queue.to_le_bytes()
    }

    #[inline(always)]
    fn front(queue: u64, count: u32) -> u32 {
        (queue & ((1 << count) - 1)) as u32
    }

    #[inline(always)]
    fn from_value(value: u32, count: u32) -> u64 {
        Self::front(value.into(), count).into()
    }

    #[inline(always)]
    fn advance(queue: u64, count: u32) -> u64 {
        queue >> count
    }

    #[inline(always)]
    fn delay(queue: u64, count: u32) -> u64 {
        queue << count
    }
}

// Shifts are split in two where a count of zero would otherwise shift by 64.
impl Queue for MsbFirst {
    const MSB_FIRST: bool = true;

    #[inline(always)]
    fn from_bytes(bytes: [u8; 8]) -> u64 {
        u64::from_be_bytes(bytes)
    }

    #[inline(always)]
    fn to_bytes(queue: u64) -> [u8; 8] {
        queue.to_be_bytes()
    }

    #[inline(always)]
    fn front(queue: u64, count: u32) -> u32 {
        (queue >> 32 >> (32 - count)) as u32
    }

    #[inline(always)]
    fn from_value(value: u32, count: u32) -> u64 {
        u64::from(value) << 32 << (32 - count)
    }

    #[inline(always)]
    fn advance(queue: u64, count: u32) -> u64 {
        queue << count
    }

    #[inline(always)]
    fn delay(queue: u64, count: u32) -> u64 {
        queue >> count
    }
}
