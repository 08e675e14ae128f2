//! Table decoding of several independent bit streams in turn, so that their lookups overlap.
//!
//! It is fast because a lookup checks nothing and counts no bits. Room is checked for whole rounds of
//! lookups, mostly beforehand, and a marker above the loaded bits shows how many a round took.

use super::entries::{Entry, TABLE_BITS, Table};
use super::stepping::Stepping;
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::{Bounds, Each, Pin, in_memory};
use core::array;

const MARKER: u64 = 1 << 63;
/// The lookups that one load feeds: a word, less the marker and a byte's unaligned start.
const LOOKUPS: usize = (64 - 1 - 7) / TABLE_BITS as usize;
/// The most bytes by which a round moves a stream on, whatever the table holds, and that it loads.
const ROUND_BYTES: usize = 8;

/// Rounds mostly yield far fewer symbols than they might, so few are safe near an output's end. With
/// fewer than this, it is quicker to check the outputs after each.
const MIN_BATCH: usize = 12;
/// Up to this many streams spend their time waiting for lookups, so such checks cost them nothing.
const UNCROWDED: usize = 4;

/// How far one stream has come.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    /// The next bit of the input.
    pub(crate) position: usize,
    /// The next byte of the output.
    pub(crate) at: usize,
    /// The end of this stream's part of the output.
    pub(crate) end: usize,
}

impl Cursor {
    /// The rounds that are sure to stay within the output, and within an input of `src_len` bytes.
    #[inline(always)]
    pub(crate) fn safe_rounds<E: Entry>(&self, src_len: usize) -> usize {
        let most = LOOKUPS * E::CAPACITY;
        let output = (self.end + most).saturating_sub(self.at + round_room::<E>()) / most;
        output.min(self.input_rounds(src_len))
    }

    #[inline(always)]
    fn input_rounds(&self, src_len: usize) -> usize {
        src_len.saturating_sub(self.position / 8) / ROUND_BYTES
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
    streams: &mut [Cursor; N],
) {
    assert!(table.bits <= TABLE_BITS && streams.iter().all(|stream| stream.end <= dst.len()));
    dispatch!(narrow backend, |simd| {
        let mut local = *streams;
        while let Some(rounds @ 1..) = local.iter().map(|s| s.safe_rounds::<E>(src.len())).min() {
            if E::CAPACITY == 1 || N > UNCROWDED && rounds >= MIN_BATCH {
                // SAFETY: the table and the ends were checked above, and `rounds` is safe for all.
                unsafe { run::<_, _, N, false>(simd, table, src, dst, &mut local, rounds) }
            } else {
                let rounds = local.iter().map(|s| s.input_rounds(src.len())).min().unwrap_or(1);
                // SAFETY: as above, but only the first round is known to be safe for the output.
                unsafe { run::<_, _, N, true>(simd, table, src, dst, &mut local, rounds) }
            }
        }
        *streams = local;
    });
}

/// # Safety
///
/// `table` has at most `TABLE_BITS`. Every stream ends within `dst`, and has at least `rounds`
/// safe rounds, or if `CHECKED` one safe round and input for the others. `rounds` is not zero.
#[inline(always)]
unsafe fn run<S: Stepping, E: Entry, const N: usize, const CHECKED: bool>(
    simd: S,
    table: Table<'_, E>,
    src: &[u8],
    dst: &mut [u8],
    streams: &mut [Cursor; N],
    rounds: usize,
) {
    let all_src = Bounds::of(src);
    let (src, dst) = (src.as_ptr(), dst.as_mut_ptr());
    let mut outputs: [_; N] = array::from_fn(|i| dst.wrapping_add(streams[i].at));
    let mut words = [MARKER; N];
    // What is needed only once a round stays in memory, and leaves the registers to the rest.
    let streams = in_memory(streams);
    let mut limits: [_; N] =
        array::from_fn(|i| dst.wrapping_add(streams[i].end - round_room::<E>()));
    let limits = in_memory(&mut limits);
    let mut spilled = (src, MARKER, rounds);
    let (src, marker, rounds) = in_memory(&mut spilled);
    while *rounds != 0 {
        for (stream, word) in streams.iter_mut().zip(&mut words) {
            let position = stream.position + word.leading_zeros() as usize;
            stream.position = position;
            let from = src.wrapping_add(position / 8).pin();
            debug_assert!(all_src.hold(from, 8));
            // SAFETY: the first round does not move, the others move by at most `ROUND_BYTES`, and
            // `safe_rounds` allowed that many for each.
            let loaded = u64::from_le_bytes(unsafe { *from.cast() });
            *word = (loaded >> (position % 8) | *marker).pin();
        }
        debug_assert!(rounds_fit::<E>(dst, &outputs, streams));
        const { assert!(LOOKUPS == 5) };
        // SAFETY: `safe_rounds`, or the check after the last round, found `round_room`.
        unsafe {
            step_all::<E, 0>(simd, table, &mut words, &mut outputs);
            step_all::<E, 1>(simd, table, &mut words, &mut outputs);
            step_all::<E, 2>(simd, table, &mut words, &mut outputs);
            step_all::<E, 3>(simd, table, &mut words, &mut outputs);
            step_all::<E, 4>(simd, table, &mut words, &mut outputs);
        }
        if E::CAPACITY == 1 {
            outputs = outputs.each(|output| output.wrapping_add(LOOKUPS).pin());
        }
        *rounds -= 1;
        if CHECKED && outputs.iter().zip(&*limits).any(|(output, limit)| output > limit) {
            break;
        }
    }
    for (i, stream) in streams.iter_mut().enumerate() {
        stream.position += words[i].leading_zeros() as usize;
        stream.at = outputs[i].addr() - dst.addr();
    }
}

/// # Safety
///
/// As for [`Stepping::step`], on each stream.
#[inline(always)]
unsafe fn step_all<E: Entry, const NTH: usize>(
    simd: impl Stepping,
    table: Table<'_, E>,
    words: &mut [u64],
    outputs: &mut [*mut u8],
) {
    for (word, output) in words.iter_mut().zip(outputs) {
        // SAFETY: the caller's promise.
        unsafe { simd.step::<E, NTH>(table, word, output) };
    }
}

/// Whether any round from each output on would end within its own stream's part of `dst`.
fn rounds_fit<E: Entry>(dst: *mut u8, outputs: &[*mut u8], streams: &[Cursor]) -> bool {
    let end_of = |output: *mut u8| output.addr() - dst.addr() + round_room::<E>();
    outputs.iter().zip(streams).all(|(&output, stream)| end_of(output) <= stream.end)
}
