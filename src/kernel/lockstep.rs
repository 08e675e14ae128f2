//! Table decoding of several independent bit streams in turn, so that their lookups overlap.
//!
//! It is fast because the loop checks nothing and counts no bits. The rounds that are safe for every
//! stream are worked out beforehand, and a marker above the loaded bits shows how many a round took.

use super::backend::{Backend, dispatch};
use super::pin::Pin;
use super::simd::Simd;
use core::array;

/// The most bits that one lookup reads.
pub(crate) const TABLE_BITS: u32 = 11;
pub(crate) const TABLE_LEN: usize = 1 << TABLE_BITS;

const MARKER: u64 = 1 << 63;
/// The lookups that one load feeds: a word, less the marker and a byte's unaligned start.
const LOOKUPS: usize = (64 - 1 - 7) / TABLE_BITS as usize;
/// The most bytes by which a round moves a stream on, whatever the table holds, and that it loads.
const ROUND_BYTES: usize = 8;

/// A decode table's entry. From the top down it holds symbols, so that a big-endian store writes
/// them out; its lowest byte is the bits that they take, so that it is its own shift count.
pub(crate) trait Entry: Copy {
    /// The most symbols in an entry.
    const CAPACITY: usize;
    type Bytes;

    fn to_be_bytes(self) -> Self::Bytes;
    fn shift(self) -> u32;
    /// At most `CAPACITY`.
    fn count(&self) -> usize;
}

/// One symbol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Single(u16);

impl Single {
    #[inline(always)]
    pub(crate) fn new(symbol: u8, length: u8) -> Self {
        Self(u16::from_be_bytes([symbol, length]))
    }
}

impl Entry for Single {
    const CAPACITY: usize = 1;
    type Bytes = [u8; 2];

    #[inline(always)]
    fn to_be_bytes(self) -> [u8; 2] {
        self.0.to_be_bytes()
    }

    #[inline(always)]
    fn shift(self) -> u32 {
        self.0.into()
    }

    #[inline(always)]
    fn count(&self) -> usize {
        1
    }
}

/// Up to six symbols, above a byte that counts them. The default holds none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Multiple(u64);

impl Multiple {
    /// These symbols and then `symbol`, if there is room.
    #[inline(always)]
    pub(crate) fn followed_by(self, symbol: u8, length: u8) -> Option<Self> {
        // A greater sum would carry into the count, which the decoding loop relies on.
        let length = u64::from((self.0 as u8).wrapping_add(length));
        let symbol = u64::from(symbol) << 56 >> (8 * self.count());
        (self.count() < Self::CAPACITY).then_some(Self((self.0 & !0xFF | symbol | length) + 0x100))
    }
}

impl Entry for Multiple {
    const CAPACITY: usize = 6;
    type Bytes = [u8; 8];

    #[inline(always)]
    fn to_be_bytes(self) -> [u8; 8] {
        self.0.to_be_bytes()
    }

    #[inline(always)]
    fn shift(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn count(&self) -> usize {
        // Read as a byte of its own, this is one instruction rather than three.
        let bytes = bytemuck::bytes_of(&self.0);
        bytes[if cfg!(target_endian = "little") { 1 } else { 6 }].into()
    }
}

/// How far one stream has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stream {
    /// The next bit of the input.
    pub(crate) position: usize,
    /// The next byte of the output.
    pub(crate) at: usize,
    /// The end of this stream's part of the output.
    pub(crate) end: usize,
}

impl Stream {
    /// The rounds that certainly stay within an input of `src_len` bytes and this stream's output.
    #[inline(always)]
    pub(crate) fn safe_rounds<E: Entry>(&self, src_len: usize) -> usize {
        let overrun = size_of::<E::Bytes>() - E::CAPACITY;
        let output = self.end.saturating_sub(self.at).saturating_sub(overrun);
        let input = src_len.saturating_sub(self.position / 8);
        (output / (LOOKUPS * E::CAPACITY)).min(input / ROUND_BYTES)
    }
}

/// Decodes all `streams` until one of them has no safe round left. The first `1 << bits` entries of
/// `table` are used, and each must hold a symbol.
pub(crate) fn decode<E: Entry, const N: usize>(
    backend: Backend,
    (table, bits): (&[E; TABLE_LEN], u32),
    src: &[u8],
    dst: &mut [u8],
    streams: &mut [Stream; N],
) {
    assert!(bits <= TABLE_BITS && streams.iter().all(|stream| stream.end <= dst.len()));
    dispatch!(backend, |simd| {
        while let Some(rounds @ 1..) = streams.iter().map(|s| s.safe_rounds::<E>(src.len())).min() {
            // SAFETY: `bits` and the ends were checked above, and `rounds` is safe for all streams.
            unsafe { run(simd, (table, bits), src, dst, streams, rounds) }
        }
    });
}

/// # Safety
///
/// `bits` is at most `TABLE_BITS`. Every stream ends within `dst`, and has `rounds` safe rounds.
#[inline(always)]
unsafe fn run<S: Simd, E: Entry, const N: usize>(
    simd: S,
    (table, bits): (&[E; TABLE_LEN], u32),
    src: &[u8],
    dst: &mut [u8],
    streams: &mut [Stream; N],
    rounds: usize,
) {
    let (src, dst) = (src.as_ptr(), dst.as_mut_ptr());
    let mut inputs: [_; N] = array::from_fn(|i| src.wrapping_add(streams[i].position / 8));
    let mut outputs: [_; N] = array::from_fn(|i| dst.wrapping_add(streams[i].at));
    let mut words: [_; N] = array::from_fn(|i| MARKER >> (streams[i].position % 8));
    for _ in 0..rounds {
        for (input, word) in inputs.iter_mut().zip(&mut words) {
            let taken = word.leading_zeros() as usize;
            *input = input.wrapping_add(taken / 8);
            // SAFETY: the first round does not move, the others move by at most `ROUND_BYTES`, and
            // `safe_rounds` allowed that many for each.
            let loaded = u64::from_le(unsafe { input.cast::<u64>().read_unaligned() });
            *word = ((loaded | MARKER) >> (taken % 8)).pin();
        }
        for _ in 0..LOOKUPS {
            for (output, word) in outputs.iter_mut().zip(&mut words) {
                // SAFETY: the index has at most `TABLE_BITS` bits.
                let entry =
                    unsafe { table.get_unchecked(simd.low_bits(*word as u32, bits) as usize) };
                let (count, entry) = (entry.count(), *entry);
                *word = word.wrapping_shr(entry.shift()).pin();
                // SAFETY: `safe_rounds` left room for a full count at every lookup, and for the
                // bytes by which the last store passes that.
                unsafe { output.cast::<E::Bytes>().write_unaligned(entry.to_be_bytes()) };
                *output = output.wrapping_add(count);
                if E::CAPACITY > 1 {
                    *output = output.pin();
                }
            }
        }
    }
    for (i, stream) in streams.iter_mut().enumerate() {
        stream.position = 8 * (inputs[i].addr() - src.addr()) + words[i].leading_zeros() as usize;
        stream.at = outputs[i].addr() - dst.addr();
    }
}
