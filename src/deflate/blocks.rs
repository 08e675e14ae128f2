//! Writing blocks of literals.

use alloc::vec::Vec;

use super::header;
use super::literals::{END_OF_BLOCK, FIXED_LITERAL_LENGTHS};
use super::split::{CHUNK_LEN, split};
use crate::Backend;
use crate::bits::{LsbFirst, Queue, Writer};
use crate::block::ranking::Ranking;
use crate::kernel::streams::{self, Codewords};

const STORED: u64 = 0;
const FIXED: u64 = 1;
const DYNAMIC: u64 = 2;

const MAX_STORED_LEN: usize = u16::MAX as usize;

/// The most that a stored block adds: its type and padding, and its length twice.
const STORED_OVERHEAD: usize = 6;

/// No distance is ever used, but two codewords make the code complete.
const DISTANCE_LENGTHS: [u8; 2] = [1, 1];

/// A DEFLATE stream in the making.
pub(super) struct Blocks {
    pub(super) backend: Backend,
    /// The stream, and room after it.
    bytes: Vec<u8>,
    /// The byte that `position` counts from, so that it cannot overflow.
    base: usize,
    position: usize,
}

impl Blocks {
    pub(super) fn new(backend: Backend) -> Self {
        Self { backend, bytes: Vec::new(), base: 0, position: 0 }
    }

    /// Codes at most [`WINDOW_LEN`](super::split::WINDOW_LEN) bytes.
    pub(super) fn put_window(&mut self, window: &[u8], ends_stream: bool) {
        self.make_room(window.len() + (window.len() / CHUNK_LEN + 1) * STORED_OVERHEAD);
        split(self.backend, window, |block, counts, ends_window| {
            self.put_block(block, counts, ends_stream && ends_window);
        });
    }

    /// Pads to a byte boundary, and appends `bytes` as they are.
    pub(super) fn put_bytes(&mut self, bytes: &[u8]) {
        self.position = self.position.next_multiple_of(8);
        self.make_room(bytes.len());
        self.bytes[self.base..][..bytes.len()].copy_from_slice(bytes);
        self.base += bytes.len();
    }

    /// Adds an empty stored block if the last byte is unfinished.
    #[cfg(feature = "std")]
    pub(super) fn reach_byte_boundary(&mut self) {
        if !self.position.is_multiple_of(8) {
            self.make_room(STORED_OVERHEAD);
            self.put_stored(&[], false);
        }
    }

    /// Passes the finished bytes to `take`, and forgets them.
    #[cfg(feature = "std")]
    pub(super) fn drain<R>(&mut self, take: impl FnOnce(&[u8]) -> R) -> R {
        self.make_room(0);
        let result = take(&self.bytes[..self.base]);
        self.bytes[0] = self.bytes[self.base];
        self.base = 0;
        result
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.base + self.position.div_ceil(8));
        self.bytes
    }

    fn make_room(&mut self, len: usize) {
        self.base += self.position / 8;
        self.position %= 8;
        let needed = self.base + 1 + len + streams::OVERRUN;
        if self.bytes.len() < needed {
            self.bytes.resize(needed, 0);
        }
    }

    /// Like the others that return an `Option`, this fails if the room runs out.
    fn put_bits(&mut self, bits: u64, count: usize) -> Option<()> {
        self.position =
            streams::put_bits(&mut self.bytes[self.base..], self.position, bits, count)?;
        Some(())
    }

    fn put_type(&mut self, kind: u64, last: bool) -> Option<()> {
        self.put_bits(kind << 1 | u64::from(last), 3)
    }

    fn put_block(&mut self, block: &[u8], counts: &[u32; 256], last: bool) {
        // The counts may be estimates, so the size is checked again afterwards.
        let (start, stored_bits) = (self.position, 8 * (block.len() + 4));
        let coded = self.put_coded(block, counts, last, stored_bits);
        if coded.is_none() || self.position - start > 3 + stored_bits {
            self.position = start;
            let pieces = block.len().div_ceil(MAX_STORED_LEN);
            for (index, piece) in block.chunks(MAX_STORED_LEN).enumerate() {
                self.put_stored(piece, last && index + 1 == pieces);
            }
        }
    }

    fn put_stored(&mut self, piece: &[u8], last: bool) {
        self.put_type(STORED, last).expect("room was made for stored blocks");
        let len = piece.len() as u16;
        self.put_bytes([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
        self.put_bytes(piece);
    }

    /// Writes a fixed or a dynamic block, unless both seem to take more than `max_bits`.
    fn put_coded(
        &mut self,
        block: &[u8],
        counts: &[u32; 256],
        last: bool,
        max_bits: usize,
    ) -> Option<()> {
        let mut lengths = [0; END_OF_BLOCK + 1];
        let (literal_bits, fixed_bits) = self.backend.vectorize(
            #[inline(always)]
            || {
                lengths = literal_lengths(self.backend, counts);
                (cost(counts, &lengths), cost(counts, &FIXED_LITERAL_LENGTHS))
            },
        );
        let mut tables = Writer::<LsbFirst>::from(Vec::with_capacity(256));
        header::write(&mut tables, &lengths, &DISTANCE_LENGTHS);
        let table_bits = tables.position() as usize;

        if max_bits < fixed_bits.min(table_bits + literal_bits) {
            None
        } else if fixed_bits <= table_bits + literal_bits {
            self.put_type(FIXED, last)?;
            self.put_literals(block, &FIXED_LITERAL_LENGTHS)
        } else {
            self.put_type(DYNAMIC, last)?;
            let end = self.position + table_bits;
            tables.write_bytes(&[0; 3]);
            for &word in tables.finish().as_chunks().0 {
                self.put_bits(u32::from_le_bytes(word).into(), 32)?;
            }
            self.position = end;
            self.put_literals(block, &lengths)
        }
    }

    /// Writes `block` and its end in the canonical code with these `lengths`.
    ///
    /// A `Codebook`, with its long codewords on the heap, would add a twentieth to the time.
    fn put_literals(&mut self, block: &[u8], lengths: &[u8]) -> Option<()> {
        let mut codewords = Codewords::new();
        let (end_bits, end_length) = self.backend.vectorize(
            #[inline(always)]
            || {
                let mut next = first_codewords(lengths);
                let end_length = u32::from(lengths[END_OF_BLOCK]);
                let (literals, mut values) =
                    (lengths.first_chunk().expect("every byte has a length"), [0; 256]);
                for (value, &length) in values.iter_mut().zip(literals) {
                    let next = &mut next[usize::from(length) % 16];
                    (*value, *next) = (*next as u16, *next + 1);
                }
                codewords.set_all(&values, literals);
                (LsbFirst::codeword_value(next[end_length as usize], end_length), end_length)
            },
        );
        let stream = &mut self.bytes[self.base..];
        self.position =
            streams::put_codewords(self.backend, &codewords, block, stream, self.position)?;
        self.put_bits(end_bits.into(), end_length as usize)
    }
}

/// The first codeword of each length.
#[inline(always)]
fn first_codewords(lengths: &[u8]) -> [u32; 16] {
    let (mut first, mut next) = ([0; 16], 0);
    for length in 1..=streams::MAX_LENGTH as u8 {
        first[usize::from(length)] = next;
        let count: u16 = lengths.iter().map(|&other| u16::from(other == length)).sum();
        next = 2 * (next + u32::from(count));
    }
    first
}

/// The bits of a block's literals and its end.
#[inline(always)]
fn cost(counts: &[u32; 256], lengths: &[u8]) -> usize {
    let literals = counts.iter().zip(lengths).map(|(&count, &length)| count * u32::from(length));
    literals.sum::<u32>() as usize + usize::from(lengths[END_OF_BLOCK])
}

/// A complete code for the bytes and the end of the block.
#[inline(always)]
fn literal_lengths(backend: Backend, counts: &[u32; 256]) -> [u8; END_OF_BLOCK + 1] {
    let mut lengths = [0; END_OF_BLOCK + 1];
    let ranking = Ranking::new(backend, counts);
    if ranking.len() > 1 {
        let profile = ranking.quick_profile(streams::MAX_LENGTH as usize - 1);
        lengths[..END_OF_BLOCK].copy_from_slice(&ranking.lengths(&profile).0);
    }
    // The end comes once, so it shares the codeword of the rarest byte.
    let keys = (0..).zip(counts).map(|(byte, count)| count.wrapping_sub(1) << 8 | (255 - byte));
    let rarest = usize::from(!(keys.fold(u32::MAX, u32::min) as u8));
    lengths[rarest] += 1;
    lengths[END_OF_BLOCK] = lengths[rarest];
    lengths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_that_outgrows_its_estimate_is_stored() {
        let mut counts = [1; 256];
        counts[0] = 10_000;
        let block: Vec<u8> = (1..=255).cycle().take(CHUNK_LEN).collect();
        // With no room to spare the codewords run out of it, and with plenty they are measured.
        for (backend, spare) in Backend::available().flat_map(|b| [(b, 0), (b, CHUNK_LEN)]) {
            let mut blocks = Blocks::new(backend);
            blocks.make_room(CHUNK_LEN + STORED_OVERHEAD + spare);
            blocks.put_block(&block, &counts, true);
            let stream = blocks.finish();
            assert_eq!(stream.len(), CHUNK_LEN + 5);
            assert_eq!(miniz_oxide::inflate::decompress_to_vec(&stream).unwrap(), block);
        }
    }
}
