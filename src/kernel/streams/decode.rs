//! Table decoding of several independent bit streams in turn, so that their lookups overlap.
//!
//! It is fast because a lookup checks nothing and counts no bits. Room is checked for whole rounds of
//! lookups, mostly beforehand, and a marker above the loaded bits shows how many a round took.

use super::entries::{Entry, TABLE_BITS, TABLE_LEN, Table};
use crate::kernel::cpu::{Backend, NARROW_STEP, Simd, dispatch};
use crate::kernel::support::{Bounds, Pin, in_memory};
use core::array;

const MARKER: u64 = 1 << 63;
/// The lookups that one load feeds: a word, less the marker and a byte's unaligned start.
const LOOKUPS: usize = (64 - 1 - 7) / TABLE_BITS as usize;
/// The most bytes by which a round moves a stream on, whatever the table holds, and that it loads.
const ROUND_BYTES: usize = 8;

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
    /// The rounds that [`run`] may try, given an input of `src_len` bytes. All stay within the input.
    /// With single symbols all stay within the output too; with more, only the first is sure to.
    #[inline(always)]
    pub(crate) fn safe_rounds<E: Entry>(&self, src_len: usize) -> usize {
        let input = src_len.saturating_sub(self.position / 8) / ROUND_BYTES;
        match self.end.saturating_sub(self.at).checked_sub(round_room::<E>()) {
            None => 0,
            Some(more) if E::CAPACITY == 1 => input.min(1 + more / LOOKUPS),
            Some(_) => input,
        }
    }
}

/// The output that a round may touch: full entries, and the bytes by which the last store passes
/// its symbols.
const fn round_room<E: Entry>() -> usize {
    (LOOKUPS - 1) * E::CAPACITY + size_of::<E::Bytes>()
}

/// Decodes all `streams` until one of them has no safe round left.
///
/// Any table is safe, but one with an empty entry may keep this from ever returning.
pub(crate) fn decode<E: Entry, const N: usize>(
    backend: Backend,
    table: Table<'_, E>,
    src: &[u8],
    dst: &mut [u8],
    streams: &mut [Stream; N],
) {
    assert!(table.bits <= TABLE_BITS && streams.iter().all(|stream| stream.end <= dst.len()));
    dispatch!(narrow backend, |simd| {
        let mut local = *streams;
        while let Some(rounds @ 1..) = local.iter().map(|s| s.safe_rounds::<E>(src.len())).min() {
            // SAFETY: the table and the ends were checked above, and `rounds` is safe for all.
            unsafe { run(simd, table, src, dst, &mut local, rounds) }
        }
        *streams = local;
    });
}

/// # Safety
///
/// `table` has at most `TABLE_BITS`. Every stream ends within `dst`, and has at least `rounds`
/// safe rounds in `src`. `rounds` is not zero.
#[inline(always)]
unsafe fn run<S: Simd<NARROW_STEP>, E: Entry, const N: usize>(
    simd: S,
    Table { entries, bits }: Table<'_, E>,
    src: &[u8],
    dst: &mut [u8],
    streams: &mut [Stream; N],
    rounds: usize,
) {
    let all_src = Bounds::of(src);
    let (src, dst) = (src.as_ptr(), dst.as_mut_ptr());
    let mut outputs: [_; N] = array::from_fn(|i| dst.wrapping_add(streams[i].at));
    let mut words = [MARKER; N];
    // Positions are needed once a round, so they stay in memory and leave the registers to the rest.
    let streams = in_memory(streams);
    let mut limits: [_; N] =
        array::from_fn(|i| dst.wrapping_add(streams[i].end - round_room::<E>()));
    let limits = in_memory(&mut limits);
    for _ in 0..rounds {
        for (stream, word) in streams.iter_mut().zip(&mut words) {
            let position = stream.position + word.leading_zeros() as usize;
            stream.position = position;
            debug_assert!(all_src.hold(src.wrapping_add(position / 8), 8));
            // SAFETY: the first round does not move, the others move by at most `ROUND_BYTES`, and
            // `safe_rounds` allowed that many for each.
            let loaded = u64::from_le_bytes(unsafe { *src.add(position / 8).cast() });
            *word = (loaded >> (position % 8) | MARKER).pin();
        }
        for nth in 0..LOOKUPS {
            debug_assert!(stores_fit::<E>(dst, &outputs, streams));
            for (word, output) in words.iter_mut().zip(&mut outputs) {
                // Multi-symbol tables are always full size, which frees the register for `bits`.
                let index = match E::CAPACITY {
                    1 => simd.low_bits(*word as u32, bits) as usize,
                    _ => *word as usize % TABLE_LEN,
                };
                // SAFETY: the index has at most `TABLE_BITS` bits.
                let entry = unsafe { entries.get_unchecked(index) };
                let (count, entry) = (entry.count(), *entry);
                *word = word.wrapping_shr(entry.shift()).pin();
                // SAFETY: `safe_rounds`, or the check after the last round, found `round_room`.
                unsafe { output.cast::<E::Bytes>().write_unaligned(entry.to_be_bytes()) };
                *output = output.wrapping_add(count);
                // A constant count is free, as an offset, until the round ends.
                if E::CAPACITY > 1 || nth == LOOKUPS - 1 {
                    *output = output.pin();
                }
            }
        }
        // Such rounds yield far fewer symbols than they might, so counting them would stop early.
        if E::CAPACITY > 1 && outputs.iter().zip(&*limits).any(|(output, limit)| output > limit) {
            break;
        }
    }
    for (i, stream) in streams.iter_mut().enumerate() {
        stream.position += words[i].leading_zeros() as usize;
        stream.at = outputs[i].addr() - dst.addr();
    }
}

/// Whether an entry stored at each output would end within its own stream's part of `dst`.
fn stores_fit<E: Entry>(dst: *mut u8, outputs: &[*mut u8], streams: &[Stream]) -> bool {
    let end_of = |output: *mut u8| output.addr() - dst.addr() + size_of::<E::Bytes>();
    outputs.iter().zip(streams).all(|(&output, stream)| end_of(output) <= stream.end)
}
