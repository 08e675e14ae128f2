//! A trained table's code for short records, and their layout: one stream, or four.

use crate::block::byte_code::ByteCode;
use crate::block::input::{check_end, peek};
use crate::block::streams::{Runs, tables, write_streams};
use crate::kernel::boxed_array;
use crate::kernel::records::{Lookahead, Pairs};
use crate::kernel::streams::{
    Codewords, Entry, Single, TABLE_BITS, TABLE_LEN, append_runs, put_codewords,
};
use crate::{Backend, Error};
use alloc::boxed::Box;

/// Records from this length on have four streams. Shorter ones cannot afford their sizes.
const STREAMS_MIN_LEN: usize = 256;

/// Records start with the bit that names their code.
const START: usize = 1;

pub(super) struct ShortCode {
    pub(super) lengths: [u8; 256],
    codewords: Box<Codewords>,
    lookahead: Lookahead,
}

impl ShortCode {
    /// `lengths` make a complete code that the streams layout allows.
    pub(super) fn new(lengths: [u8; 256]) -> Self {
        let code = ByteCode::from_lengths(&lengths);
        let (mut codewords, mut single) =
            (Box::new(Codewords::new()), boxed_array(Single::default()));
        tables::fill_codewords(&code, &mut codewords);
        tables::fill_single(&code, TABLE_BITS as usize, &mut single);
        let lookahead = Lookahead::new(lengths, |bits| single[bits % TABLE_LEN].to_be_bytes()[0]);
        Self { lengths, codewords, lookahead }
    }

    pub(super) fn pairs(&self) -> Pairs {
        Pairs::new(|byte| self.codewords.get(byte))
    }

    /// The record's length, unless `dst` is too short. The code has all the bytes of `src`.
    pub(super) fn encode(
        &self,
        backend: Backend,
        first_bit: bool,
        src: &[u8],
        dst: &mut [u8],
    ) -> Option<usize> {
        *dst.first_mut()? = first_bit.into();
        let end = if src.len() < STREAMS_MIN_LEN {
            put_codewords(backend, &self.codewords, src, dst, START)
        } else {
            write_streams::<4>(backend, &self.codewords, src, dst, START)
        };
        end.map(|bits| bits.div_ceil(8))
    }

    #[inline]
    pub(super) fn decode(&self, backend: Backend, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        if dst.len() < STREAMS_MIN_LEN {
            return check_end(src, self.lookahead.decode_one(backend, src, START, dst));
        }
        let runs = Runs::<4>::new(dst.len());
        let starts = runs.read_starts(src, START)?;
        let (first, rest) = dst.split_at_mut(runs.run_len());
        let (second, rest) = rest.split_at_mut(runs.run_len());
        let (third, fourth) = rest.split_at_mut(runs.run_len());
        check_end(
            src,
            self.lookahead.decode_four(backend, src, starts, [first, second, third, fourth]),
        )
    }
}

/// A quicker way to the record that [`ShortCode::encode`] writes with a first bit of zero. `None` if
/// the code lacks a byte of `src`, and perhaps if `dst` is nearly too short.
#[inline]
pub(super) fn encode_quickly(
    backend: Backend,
    code: &ShortCode,
    pairs: &Pairs,
    src: &[u8],
    dst: &mut [u8],
) -> Option<usize> {
    if src.len() < STREAMS_MIN_LEN {
        *dst.first_mut()? = 0;
        return put_runs(backend, code, pairs, [src], dst, START).map(|[end]| end.div_ceil(8));
    }
    let runs = Runs::<4>::new(src.len());
    let (width, start) = (runs.size_bits(), START + 3 * runs.size_bits());
    *dst.first_chunk_mut()? = [0; 8];
    let (first, rest) = src.split_at(runs.run_len());
    let (second, rest) = rest.split_at(runs.run_len());
    let (third, fourth) = rest.split_at(runs.run_len());
    let ends = put_runs(backend, code, pairs, [first, second, third, fourth], dst, start)?;
    let sizes = [ends[2] - ends[1], ends[1] - ends[0], ends[0] - start];
    let sizes = sizes.into_iter().fold(0, |fields, size| fields << width | size as u64);
    *dst.first_chunk_mut()? = (peek(dst, 0) | sizes << START).to_le_bytes();
    Some(ends[3].div_ceil(8))
}

#[inline(always)]
fn put_runs<const N: usize>(
    backend: Backend,
    code: &ShortCode,
    pairs: &Pairs,
    runs: [&[u8]; N],
    dst: &mut [u8],
    start: usize,
) -> Option<[usize; N]> {
    append_runs(backend, &code.codewords, runs, dst, start)
        .or_else(|| pairs.put(backend, runs, dst, start))
}
