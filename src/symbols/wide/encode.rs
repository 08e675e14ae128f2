//! Encoding a slice.

use alloc::vec::Vec;

use super::alphabet::Alphabet;
use super::element::{Element, Value};
use super::format::{CODED, CONSTANT, CONSTANT_RUN, SIZE_ORDER, STORED, VERSION};
use super::lookup::{LENGTH_STEPS, MAX_LENGTH, STREAMS};
use super::number;
use super::table;
use crate::bits::{MsbFirst, Writer};
use crate::code::{self, Codebook};
use crate::symbols::encoder::Encoder as SymbolEncoder;

/// A slice with more distinct values is stored.
const MAX_DISTINCT: usize = 1 << 24;

/// Shorter codewords decode faster, which is worth one bit in this many.
const SIZE_FOR_SPEED: u128 = 512;

/// How many values are dealt out to the streams at a time, so that they stay in the cache.
const BATCH_LEN: usize = 1024 * STREAMS;

const WITHIN_LIMITS: &str = "the alphabet fits every limit of a code";

/// Codes slices of `u16` or `u32`, each with the Huffman code that suits it.
///
/// A slice that coding would not shrink, or with more than 2<sup>24</sup> distinct values, is stored.
///
/// ```
/// let residuals: Vec<u16> = (0..1000).map(|i| 40_000 + i % 4).collect();
/// let bytes = huffkraft::symbols::wide::Encoder::new().encode_to_vec(&residuals);
/// assert!(bytes.len() < 300);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Encoder {}

impl Encoder {
    /// An encoder.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bytes from which a [`Decoder`](super::Decoder) restores `values`.
    pub fn encode_to_vec<T: Element>(&self, values: &[T]) -> Vec<u8> {
        let alphabet = if values.len() > 1 { Alphabet::of(values, MAX_DISTINCT) } else { None };
        match alphabet {
            Some(alphabet) if alphabet.values.len() == 1 => {
                plain(CONSTANT, values.len(), &values[..values.len().div_ceil(CONSTANT_RUN)])
            }
            _ => alphabet
                .and_then(|alphabet| coded(values, &alphabet))
                .unwrap_or_else(|| plain(STORED, values.len(), values)),
        }
    }
}

fn header<T: Value>(form: u32, len: usize) -> Writer<MsbFirst> {
    let mut writer = Writer::new();
    writer.write(VERSION, 8);
    writer.write(form, 4);
    writer.write(T::BYTES as u32, 4);
    number::write(&mut writer, len as u64, 0);
    writer
}

fn plain<T: Value>(form: u32, len: usize, body: &[T]) -> Vec<u8> {
    let mut bytes = header::<T>(form, len).finish();
    bytes.reserve_exact(size_of_val(body));
    body.iter().for_each(|&value| bytes.extend_from_slice(&value.into().to_le_bytes()[..T::BYTES]));
    bytes
}

/// The coded form, if it is smaller than the stored one.
fn coded<T: Value>(values: &[T], alphabet: &Alphabet) -> Option<Vec<u8>> {
    let mut writer = header::<T>(CODED, values.len());
    let stored_bits = writer.position().next_multiple_of(8) + 8 * size_of_val(values) as u64;
    let (lengths, bits) = choose_lengths(&alphabet.counts);
    table::write(&mut writer, &alphabet.values, &lengths);
    if u128::from(writer.position()) + bits >= stored_bits.into() {
        return None;
    }

    let codebook = Codebook::from_lengths(&lengths).expect(WITHIN_LIMITS);
    let encoder = SymbolEncoder::new(&codebook).expect(WITHIN_LIMITS);
    let mut streams: [Writer<MsbFirst>; STREAMS] = Default::default();
    for batch in values.chunks(BATCH_LEN) {
        for (first, slot) in streams.iter_mut().enumerate() {
            // A local writer stays in registers.
            let mut stream = core::mem::take(slot);
            for &value in batch.iter().skip(first).step_by(STREAMS) {
                let symbol = alphabet.index_of(value.into()) as u32;
                encoder.encode(symbol, &mut stream).expect("every value was counted");
            }
            *slot = stream;
        }
    }
    let streams = streams.map(Writer::finish);
    streams.iter().for_each(|stream| number::write(&mut writer, stream.len() as u64, SIZE_ORDER));
    streams.iter().for_each(|stream| writer.write_bytes(stream));
    (writer.position() < stored_bits).then(|| writer.finish())
}

/// The lengths under the lowest limit that costs next to nothing, and the bits that they give.
fn choose_lengths(counts: &[u64]) -> (Vec<u8>, u128) {
    let limited = |limit: u8| {
        let lengths = code::lengths_from_counts(counts, Some(limit)).expect(WITHIN_LIMITS);
        let bits = code::cost(counts, &lengths).expect(WITHIN_LIMITS);
        (lengths, bits)
    };
    let (best, least_bits) = limited(MAX_LENGTH as u8);
    let longest = best.iter().copied().max().unwrap_or(0);
    LENGTH_STEPS
        .into_iter()
        .filter(|&limit| limit < longest.into() && 2 * counts.len() <= 1 << limit)
        .map(|limit| limited(limit as u8))
        .find(|&(_, bits)| bits <= least_bits + least_bits / SIZE_FOR_SPEED)
        .unwrap_or((best, least_bits))
}
