//! The encode and decode tables of a complete code of at most [`MAX_LENGTH`] bits.
//!
//! Decode tables grow by doubling: the table for one more bit is two copies of the last, patched
//! where a codeword, or a sequence of them, ends at exactly that bit.

use super::runs::MAX_LENGTH;
use crate::block::byte_code::ByteCode;
use crate::block::scratch::grown;
use crate::kernel::streams::{Codewords, Entry, Multiple, Single, TABLE_LEN};
use alloc::vec::Vec;

/// Each index with its bits reversed, since streams hold a codeword's first bit lowest.
static REVERSED: [u16; TABLE_LEN] = {
    let mut reversed = [0; TABLE_LEN];
    let mut index = 0;
    while index < TABLE_LEN {
        reversed[index] = (index as u16).reverse_bits() >> (16 - MAX_LENGTH);
        index += 1;
    }
    reversed
};

/// Walks the canonical codewords, one length after another.
struct Canonical<'a> {
    code: &'a ByteCode,
    /// The next codeword, padded to `MAX_LENGTH` bits.
    next: usize,
}

impl<'a> Canonical<'a> {
    #[inline(always)]
    fn new(code: &'a ByteCode) -> Self {
        Self { code, next: 0 }
    }

    /// The symbols of `length`, each with its reversed codeword. Call it for each length in turn.
    #[inline(always)]
    fn take(&mut self, length: usize) -> impl Iterator<Item = (u8, usize)> + use<'a> {
        let (symbols, first, step) = (self.code.symbols(length), self.next, TABLE_LEN >> length);
        self.next += symbols.len() * step;
        let reversed = move |nth| usize::from(REVERSED[(first + nth * step) % TABLE_LEN]);
        symbols.iter().enumerate().map(move |(nth, &symbol)| (symbol, reversed(nth)))
    }
}

#[inline(always)]
pub(in crate::block) fn fill_codewords(code: &ByteCode, codewords: &mut Codewords) {
    let mut canonical = Canonical::new(code);
    for length in 1..=MAX_LENGTH {
        codewords
            .set(length as u32, canonical.take(length).map(|(symbol, bits)| (symbol, bits as u32)));
    }
}

/// Fills the first `1 << bits` entries, where no codeword is longer than `bits`.
#[inline(always)]
pub(in crate::block) fn fill_single(code: &ByteCode, bits: usize, table: &mut [Single; TABLE_LEN]) {
    let mut canonical = Canonical::new(code);
    for length in 1..=bits {
        if canonical.next != 0 {
            double(table, length);
        }
        for (symbol, index) in canonical.take(length) {
            table[index % TABLE_LEN] = Single::new(symbol, length as u8);
        }
    }
}

/// Some codewords in a row: their entry, and their bits.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Sequence(Multiple, u32);

/// Fills the whole table. `sequences` is scratch space.
#[inline(always)]
pub(super) fn fill_multiple<E: Entry + From<Multiple>>(
    code: &ByteCode,
    table: &mut [E; TABLE_LEN],
    sequences: &mut Vec<Sequence>,
) {
    // Every sequence that can grow, in order of total length.
    let sequences = grown(sequences, 2 * TABLE_LEN);
    sequences[0] = Default::default();
    let mut starts = [1; MAX_LENGTH + 2];
    starts[0] = 0;
    for total in 1..=MAX_LENGTH {
        double(table, total);
        let (shorter, longer) = sequences.split_at_mut(starts[total]);
        let (mut canonical, mut found) = (Canonical::new(code), 0);
        for length in 1..=total {
            let shorter = &shorter[starts[total - length]..starts[total - length + 1]];
            for (symbol, codeword) in canonical.take(length).take_while(|_| !shorter.is_empty()) {
                let codeword = codeword << (total - length);
                for &Sequence(entry, index) in shorter {
                    let (entry, index) =
                        (entry.followed_by(symbol, length as u8), index as usize | codeword);
                    table[index % TABLE_LEN] = entry.into();
                    longer[found] = Sequence(entry, index as u32);
                    found += usize::from(entry.count() < E::CAPACITY);
                }
            }
        }
        starts[total + 1] = starts[total] + found;
    }
}

/// Turns the table for `bits - 1` bits into one for `bits`.
#[inline(always)]
fn double<E: Copy>(table: &mut [E; TABLE_LEN], bits: usize) {
    let (lower, upper) = table[..1 << bits].split_at_mut(1 << (bits - 1));
    upper.copy_from_slice(lower);
}
