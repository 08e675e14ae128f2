//! Writing blocks of literals.

use alloc::vec::Vec;
use core::iter;

use super::split::{CHUNK_LEN, split};
use super::{END_OF_BLOCK, FIXED_LITERAL_LENGTHS, header};
use crate::bits::{LsbFirst, Queue, Writer};
use crate::block::ranking::Ranking;
use crate::code::{Codebook, Codeword};
use crate::kernel::Backend;
use crate::kernel::pack::{self, Codewords};

const STORED: u64 = 0;
const FIXED: u64 = 1;
const DYNAMIC: u64 = 2;

const MAX_STORED_LEN: usize = u16::MAX as usize;

/// The most that a stored block adds: its type and padding, and its length twice.
const STORED_OVERHEAD: usize = 6;

/// No distance is ever used, but two codewords make the code complete.
const DISTANCE_LENGTHS: [u8; 2] = [1, 1];

const HAS_ROOM: &str = "no block is larger than its stored form, for which there is room";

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
        if self.position % 8 > 0 {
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
        let needed = self.base + 1 + len + pack::OVERRUN;
        if self.bytes.len() < needed {
            self.bytes.resize(needed, 0);
        }
    }

    fn put_bits(&mut self, bits: u64, count: usize) {
        let stream = &mut self.bytes[self.base..];
        self.position = pack::put_bits(stream, self.position, bits, count).expect(HAS_ROOM);
    }

    fn put_type(&mut self, kind: u64, last: bool) {
        self.put_bits(kind << 1 | u64::from(last), 3);
    }

    #[inline(never)]
    fn put_block(&mut self, block: &[u8], counts: &[u32; 256], last: bool) {
        let lengths = self.backend.vectorize(
            #[inline(always)]
            || literal_lengths(counts),
        );
        let mut tables = Writer::<LsbFirst>::from(Vec::with_capacity(256));
        header::write(&mut tables, &lengths, &DISTANCE_LENGTHS);
        let table_bits = tables.position() as usize;

        let dynamic_bits = table_bits + cost(counts, &lengths);
        let fixed_bits = cost(counts, &FIXED_LITERAL_LENGTHS);
        if 8 * (block.len() + 4) < dynamic_bits.min(fixed_bits) {
            let pieces = block.len().div_ceil(MAX_STORED_LEN);
            for (index, piece) in block.chunks(MAX_STORED_LEN).enumerate() {
                self.put_stored(piece, last && index + 1 == pieces);
            }
        } else if fixed_bits <= dynamic_bits {
            self.put_type(FIXED, last);
            self.put_literals(block, &FIXED_LITERAL_LENGTHS);
        } else {
            self.put_type(DYNAMIC, last);
            let end = self.position + table_bits;
            tables.finish().into_iter().for_each(|byte| self.put_bits(byte.into(), 8));
            self.position = end;
            self.put_literals(block, &lengths);
        }
    }

    fn put_stored(&mut self, piece: &[u8], last: bool) {
        self.put_type(STORED, last);
        let len = piece.len() as u16;
        self.put_bytes([len.to_le_bytes(), (!len).to_le_bytes()].as_flattened());
        self.put_bytes(piece);
    }

    /// Writes `block` and its end in the canonical code with these `lengths`.
    fn put_literals(&mut self, block: &[u8], lengths: &[u8]) {
        let codebook = Codebook::from_lengths(lengths).expect("the lengths make a complete code");
        let field = |codeword: Codeword| {
            let length = u32::from(codeword.length());
            (LsbFirst::codeword_value(codeword.bits() as u32, length), length)
        };
        let mut codewords = Codewords::new();
        self.backend.vectorize(
            #[inline(always)]
            || {
                for (byte, codeword) in codebook.iter() {
                    let Ok(byte) = u8::try_from(byte) else { break };
                    let (bits, length) = field(codeword);
                    codewords.set(length, iter::once((byte, bits)));
                }
            },
        );
        let stream = &mut self.bytes[self.base..];
        self.position = pack::put_codewords(self.backend, &codewords, block, stream, self.position)
            .expect(HAS_ROOM);
        let (bits, length) =
            field(codebook.codeword(END_OF_BLOCK as u32).expect("a block can end"));
        self.put_bits(bits.into(), length as usize);
    }
}

/// The bits of a block's literals and its end.
fn cost(counts: &[u32; 256], lengths: &[u8]) -> usize {
    let literals = counts.iter().zip(lengths).map(|(&count, &length)| count * u32::from(length));
    literals.sum::<u32>() as usize + usize::from(lengths[END_OF_BLOCK])
}

/// A complete code for the bytes and the end of the block.
#[inline(always)]
fn literal_lengths(counts: &[u32; 256]) -> [u8; END_OF_BLOCK + 1] {
    let mut lengths = [0; END_OF_BLOCK + 1];
    let ranking = Ranking::new(counts);
    if ranking.len() > 1 {
        let profile = ranking.quick_profile(pack::MAX_LENGTH as usize - 1);
        lengths[..END_OF_BLOCK].copy_from_slice(&ranking.lengths(&profile).0);
    }
    // The end comes once, so it shares the codeword of the rarest byte.
    let keys = (0..).zip(counts).map(|(byte, count)| count.wrapping_sub(1) << 8 | (255 - byte));
    let rarest = usize::from(!(keys.fold(u32::MAX, u32::min) as u8));
    lengths[rarest] += 1;
    lengths[END_OF_BLOCK] = lengths[rarest];
    lengths
}
