//! The table that gives the codewords of two bytes in one lookup.

use crate::kernel::support::boxed_array;
use alloc::boxed::Box;

/// The length that marks a byte without a codeword. It overflows any group, and four fit in a byte.
pub(super) const MISSING: u32 = 63;

/// Entries hold codewords, first bit lowest, above a byte that gives their length.
pub(crate) struct Pairs {
    pub(super) singles: [u32; 256],
    pub(super) pairs: Box<[u32; 1 << 16]>,
    /// Whether eight codewords usually fit in a group. Otherwise six are tried.
    pub(super) short: bool,
}

impl Pairs {
    /// Each codeword comes as its bits and its length, at most 11, or 0 if there is none.
    pub(crate) fn new(codewords: impl Fn(u8) -> (u32, u32)) -> Self {
        let singles = core::array::from_fn(|byte| match codewords(byte as u8) {
            (_, 0) => MISSING,
            (bits, length) => bits << 8 | length,
        });
        let mut pairs = boxed_array(MISSING);
        for (row, second) in pairs.as_chunks_mut::<256>().0.iter_mut().zip(singles) {
            for (pair, first) in row.iter_mut().zip(singles) {
                if first != MISSING && second != MISSING {
                    *pair = first + ((second & !0xFF) << (first & 0xFF)) + (second & 0xFF);
                }
            }
        }
        // The mean length, in 2048ths, if each codeword is as likely as its length says.
        let lengths = singles.iter().filter(|&&entry| entry != MISSING).map(|entry| entry & 0xFF);
        let mean: u32 = lengths.map(|length| length * (2048 >> length)).sum();
        Self { singles, pairs, short: mean < 2048 * 11 / 2 }
    }
}
