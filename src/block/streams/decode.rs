//! Reading the streams layout.

use super::runs::{MAX_LENGTH, Runs, STREAMS};
use super::tables::{self, Sequence};
use crate::block::byte_code::ByteCode;
use crate::block::input::{check_end, peek};
use crate::block::scratch::grown;
use crate::kernel::boxed_array;
use crate::kernel::streams::{
    self as lockstep, Cursor, Double, Entry, Multiple, Single, TABLE_BITS, TABLE_LEN, Table,
};
use crate::{Backend, Error};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The unchecked loop must slow down as it nears the end of its input. For a block up to this long,
/// it is quicker to copy the input to where there is room after it.
const PADDED_MAX_LEN: usize = 8192;

#[derive(Clone, Default)]
pub(in crate::block) struct Decoder {
    single: Option<Box<[Single; TABLE_LEN]>>,
    double: Option<Box<[Double; TABLE_LEN]>>,
    multiple: Option<Box<[Multiple; TABLE_LEN]>>,
    sequences: Vec<Sequence>,
    padded: Vec<u8>,
}

impl Decoder {
    /// Fills `dst` from the bits of `src` that follow the header, which ends at bit `position`.
    pub(in crate::block) fn decode(
        &mut self,
        backend: Backend,
        code: &ByteCode,
        src: &[u8],
        position: usize,
        dst: &mut [u8],
    ) -> Result<(), Error> {
        let bits = code.longest();
        if bits > MAX_LENGTH {
            return Err(Error::InvalidCodeTable);
        }
        let entries = &mut **self.single.get_or_insert_with(|| boxed_array(Default::default()));
        backend.vectorize(
            #[inline(always)]
            || tables::fill_single(code, bits, entries),
        );
        let single = Table { entries, bits: bits as u32 };
        let starts = Runs::<STREAMS>::new(dst.len()).read_starts(src, position)?;
        let mut readable = src;
        if src.len().max(dst.len()) <= PADDED_MAX_LEN {
            // What follows the copy is stale, but a stream that needs it is wrong whatever it holds.
            let padded = grown(&mut self.padded, 2 * PADDED_MAX_LEN);
            padded[..src.len()].copy_from_slice(src);
            readable = padded;
        }
        let runs = Runs::<STREAMS>::new(dst.len());
        let mut streams: [Cursor; STREAMS] = core::array::from_fn(|stream| {
            let run = runs.range(stream);
            Cursor { position: starts[stream], at: run.start, end: run.end }
        });
        match symbols_per_lookup(src.len(), dst.len()) {
            Symbols::One => {}
            Symbols::Two => {
                let table = filled(backend, code, &mut self.double, &mut self.sequences);
                decode_unevenly(backend, table, readable, dst, &mut streams);
            }
            Symbols::Many => {
                let table = filled(backend, code, &mut self.multiple, &mut self.sequences);
                decode_unevenly(backend, table, readable, dst, &mut streams);
            }
        }
        let end = read_rest(backend, single, readable, starts, dst, &mut streams);
        // A stream that ran past the end has decoded stale padding, which the caller must not see.
        end.and_then(|end| check_end(src, end)).inspect_err(|_| dst.fill(0))
    }
}

/// The most symbols that a lookup yields.
enum Symbols {
    One,
    Two,
    Many,
}

/// With codewords of six and a half bits on average, a lookup yields too few symbols to gain anything.
/// Below that, the time saved is about in proportion to the bits saved.
const BREAK_EVEN_QUARTER_BITS: usize = 26;
/// Building a table of several symbols takes as long as saving this many bits gains.
const BUILD_COST_IN_BITS: usize = 26_000;
/// A lookup seldom holds three codewords that are longer on average, and a smaller table misses the
/// cache less.
const TWO_SYMBOLS_QUARTER_BITS: usize = 19;

/// The table whose saved lookups most outweigh building it.
fn symbols_per_lookup(coded_len: usize, len: usize) -> Symbols {
    let bits = coded_len.saturating_mul(8);
    if (BREAK_EVEN_QUARTER_BITS * len / 4).saturating_sub(bits) <= BUILD_COST_IN_BITS {
        Symbols::One
    } else if bits > TWO_SYMBOLS_QUARTER_BITS * len / 4 {
        Symbols::Two
    } else {
        Symbols::Many
    }
}

/// The table for `code`, made in `entries`.
fn filled<'a, E: Entry + From<Multiple> + Default>(
    backend: Backend,
    code: &ByteCode,
    entries: &'a mut Option<Box<[E; TABLE_LEN]>>,
    sequences: &mut Vec<Sequence>,
) -> Table<'a, E> {
    let entries = &mut **entries.get_or_insert_with(|| boxed_array(E::default()));
    backend.vectorize(
        #[inline(always)]
        || tables::fill_multiple(code, entries, sequences),
    );
    Table { entries, bits: TABLE_BITS }
}

/// Finishes the `streams` that began at `starts`, and returns the position after the last.
fn read_rest(
    backend: Backend,
    single: Table<'_, Single>,
    src: &[u8],
    starts: [usize; STREAMS],
    dst: &mut [u8],
    streams: &mut [Cursor; STREAMS],
) -> Result<usize, Error> {
    lockstep::decode(backend, single, src, dst, streams);
    backend.vectorize(
        #[inline(always)]
        || streams.iter_mut().for_each(|stream| finish(single, src, dst, stream)),
    );

    if streams.iter().zip(&starts[1..]).any(|(stream, &next)| stream.position != next) {
        return Err(Error::CorruptBlock);
    }
    Ok(streams[STREAMS - 1].position)
}

/// With several symbols to a lookup the streams finish at different times. Those that are left go
/// on together, one fewer each time.
fn decode_unevenly<E: Entry>(
    backend: Backend,
    table: Table<'_, E>,
    src: &[u8],
    dst: &mut [u8],
    streams: &mut [Cursor; STREAMS],
) {
    fn stage<E: Entry, const N: usize>(
        backend: Backend,
        table: Table<'_, E>,
        src: &[u8],
        dst: &mut [u8],
        streams: &mut [Cursor; STREAMS],
    ) {
        let Some(active) = streams.first_chunk_mut::<N>() else { return };
        lockstep::decode(backend, table, src, dst, active);
        let done = active.iter().position(|stream| stream.safe_rounds::<E>(src.len()) == 0);
        active.swap(done.unwrap_or(0), N - 1);
    }
    for stage in
        [stage::<E, 6>, stage::<E, 5>, stage::<E, 4>, stage::<E, 3>, stage::<E, 2>, stage::<E, 1>]
    {
        stage(backend, table, src, dst, streams);
    }
    streams.sort_unstable_by_key(|stream| (stream.end, stream.position));
}

/// Decodes the few symbols that are too near the end of either buffer for the unchecked loop.
#[inline(always)]
fn finish(
    Table { entries, bits }: Table<'_, Single>,
    src: &[u8],
    dst: &mut [u8],
    stream: &mut Cursor,
) {
    for bytes in dst[stream.at..stream.end].chunks_mut(56 / MAX_LENGTH) {
        let mut word = peek(src, stream.position);
        for byte in bytes {
            let [symbol, length] =
                entries[(word as usize & ((1 << bits) - 1)) % TABLE_LEN].to_be_bytes();
            *byte = symbol;
            word = word.wrapping_shr(length.into());
            stream.position += usize::from(length);
        }
    }
}
