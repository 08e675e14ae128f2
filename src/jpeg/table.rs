//! One table, and the rules that it keeps.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::error::Error;
use crate::code::{self, Codebook};

/// The length of the longest codeword in JPEG.
pub(super) const MAX_LENGTH: usize = 16;

const MAX_SLOT: u8 = 3;

/// Lossless JPEG reaches it. Baseline JPEG stops at 11.
const MAX_DC_SYMBOL: u8 = 16;

/// Which coefficients a [`Table`] codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// The first of each block, or the samples of a lossless JPEG.
    Dc = 0,
    /// The other 63.
    Ac = 1,
}

/// A prefix code for bytes, with the class and the slot by which a scan refers to it.
///
/// There are four slots in each class, of which baseline JPEG uses the first two.
///
/// ```
/// use huffkraft::jpeg::{Class, Table};
///
/// let mut counts = [0; 16];
/// counts[1] = 3;
/// let table = Table::from_counts_and_symbols(Class::Ac, 0, &counts, &[0x01, 0x00, 0x11])?;
/// assert_eq!(table.codebook().codeword(0x00).unwrap().to_string(), "01");
/// # Ok::<(), huffkraft::jpeg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    class: Class,
    slot: u8,
    counts: [u8; MAX_LENGTH],
    symbols: Vec<u8>,
    codebook: Codebook,
}

impl Table {
    /// The table of least cost for the symbols' `counts` within JPEG's rules: no codeword is longer
    /// than 16 bits, and none is all ones.
    ///
    /// # Errors
    /// If the slot is above 3, or a DC symbol above 16 occurs.
    pub fn from_counts(class: Class, slot: u8, counts: &[u64; 256]) -> Result<Self, Error> {
        let lengths = code::incomplete_lengths(counts, MAX_LENGTH as u8)?;
        let length = |symbol: u8| usize::from(lengths[usize::from(symbol)]);
        let mut symbols: Vec<_> = (0..=u8::MAX).filter(|&symbol| length(symbol) > 0).collect();
        // The last codewords of a length have the most ones. Giving them to the rarest symbols
        // makes fewer FF bytes, each of which costs a stuffed zero.
        symbols.sort_by_key(|&symbol| (length(symbol), Reverse(counts[usize::from(symbol)])));
        let mut per_length = [0; MAX_LENGTH];
        symbols.iter().for_each(|&symbol| per_length[length(symbol) - 1] += 1);
        Self::from_counts_and_symbols(class, slot, &per_length, &symbols)
    }

    /// The table with `counts[0]` codewords of length 1, `counts[1]` of length 2 and so on, for
    /// `symbols` in that order: the standard's lists BITS and HUFFVAL.
    ///
    /// A codeword of all ones is accepted, since some cameras write it.
    ///
    /// # Errors
    /// If the slot is above 3, a DC symbol is above 16, or the lists make no prefix code.
    pub fn from_counts_and_symbols(
        class: Class,
        slot: u8,
        counts: &[u8; 16],
        symbols: &[u8],
    ) -> Result<Self, Error> {
        if slot > MAX_SLOT {
            return Err(Error::InvalidSlot { slot });
        }
        if let Some(&symbol) = symbols.iter().find(|&&s| class == Class::Dc && s > MAX_DC_SYMBOL) {
            return Err(Error::InvalidDcSymbol { symbol });
        }
        let wide_symbols: Vec<_> = symbols.iter().copied().map(u32::from).collect();
        let codebook = Codebook::from_counts_and_symbols(&counts.map(u32::from), &wide_symbols)?;
        Ok(Self { class, slot, counts: *counts, symbols: symbols.to_vec(), codebook })
    }

    /// Which coefficients the table codes.
    pub fn class(&self) -> Class {
        self.class
    }

    /// The table's number within its class, from 0 to 3.
    pub fn slot(&self) -> u8 {
        self.slot
    }

    /// How many codewords have each length from 1 to 16, and the symbols in their order.
    pub fn counts_and_symbols(&self) -> (&[u8; 16], &[u8]) {
        (&self.counts, &self.symbols)
    }

    /// The codewords.
    pub fn codebook(&self) -> &Codebook {
        &self.codebook
    }
}
