//! Canonical codes whose digits have 2 to 256 values.
//!
//! At each depth of a canonical code's tree the leaves come first and the inner nodes after them.
//! A node's place in its row therefore gives its last digit and its parent's place, so codewords of
//! any length are coded without ever being held as numbers.

use alloc::vec;
use alloc::vec::Vec;

use super::codebook::count_lengths;
use super::error::{Error, check_alphabet};
use super::lengths::lengths_in_radix;

/// A canonical prefix code in a radix from 2 to 256. A digit is a `u8` below the radix.
///
/// ```
/// use huffkraft::code::{RadixCodebook, cost};
///
/// let counts = [45, 13, 12, 16, 9, 5];
/// let ternary = RadixCodebook::from_counts(&counts, 3, None)?;
/// assert_eq!(cost(&counts, ternary.lengths())?, 153);
///
/// let digits = ternary.encode(&[5, 0, 1])?;
/// assert_eq!(digits, [2, 2, 1, 0, 2, 0]);
/// assert_eq!(ternary.decode(&digits)?, [5, 0, 1]);
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RadixCodebook {
    radix: u32,
    lengths: Vec<u8>,
    /// Each symbol's place in its row.
    places: Vec<u32>,
    /// By depth, from the root's.
    rows: Vec<Row>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Row {
    leaves: Vec<u32>,
    inner_nodes: usize,
}

impl RadixCodebook {
    /// The code of least cost for `counts`, with no codeword longer than `max_length` digits.
    ///
    /// By Huffman's rule, the first join takes just so many symbols, from 2 to `radix`, that every
    /// later one is full. Zeros and ties are as in [`lengths_from_counts`](super::lengths_from_counts).
    ///
    /// # Errors
    /// If the radix is out of range, the used symbols cannot fit under the limit, or there are too
    /// many counts.
    pub fn from_counts(counts: &[u64], radix: u32, max_length: Option<u8>) -> Result<Self, Error> {
        check_radix(radix)?;
        Self::from_lengths(&lengths_in_radix(counts, radix as usize, 0, max_length)?, radix)
    }

    /// The canonical code with these lengths, in which a symbol of length 0 has no codeword.
    ///
    /// # Errors
    /// If the radix is out of range, or as [`Codebook::from_lengths`](super::Codebook::from_lengths).
    pub fn from_lengths(lengths: &[u8], radix: u32) -> Result<Self, Error> {
        check_radix(radix)?;
        check_alphabet(lengths.len())?;
        let used = (0..).zip(lengths.iter().copied()).filter(|&(_, length)| length > 0);
        let mut per_length = Vec::new();
        count_lengths(used.clone(), radix, &mut per_length)?;
        let mut rows = vec![Row::default(); per_length.len() + 1];
        let mut places = vec![0; lengths.len()];
        for (symbol, length) in used {
            let leaves = &mut rows[usize::from(length)].leaves;
            places[symbol as usize] = leaves.len() as u32;
            leaves.push(symbol);
        }
        let mut nodes_below = 0usize;
        for row in rows.iter_mut().rev() {
            row.inner_nodes = nodes_below.div_ceil(radix as usize);
            nodes_below = row.nodes();
        }
        Ok(Self { radix, lengths: lengths.to_vec(), places, rows })
    }

    /// How many values a digit has.
    pub fn radix(&self) -> u32 {
        self.radix
    }

    /// How many digits each symbol's codeword has, or 0 if it has none.
    pub fn lengths(&self) -> &[u8] {
        &self.lengths
    }

    /// Whether every long enough string of digits starts with a codeword.
    pub fn is_complete(&self) -> bool {
        let is_full = |rows: &[Row]| {
            rows[0].inner_nodes as u64 * u64::from(self.radix) == rows[1].nodes() as u64
        };
        self.rows.len() > 1 && self.rows.windows(2).all(is_full)
    }

    /// The codewords of `symbols`, one after another.
    ///
    /// # Errors
    /// If a symbol has none.
    pub fn encode(&self, symbols: &[u32]) -> Result<Vec<u8>, Error> {
        let mut digits = Vec::new();
        for &symbol in symbols {
            let length = self.lengths.get(symbol as usize).filter(|&&length| length > 0);
            let length = usize::from(*length.ok_or(Error::UnknownSymbol { symbol })?);
            let start = digits.len();
            let mut place = self.places[symbol as usize];
            for above in self.rows[..length].iter().rev() {
                digits.push((place % self.radix) as u8);
                place = above.leaves.len() as u32 + place / self.radix;
            }
            digits[start..].reverse();
        }
        Ok(digits)
    }

    /// The symbols whose codewords make up `digits`.
    ///
    /// # Errors
    /// If the digits end inside a codeword, match none, or are not all below the radix.
    pub fn decode(&self, digits: &[u8]) -> Result<Vec<u32>, Error> {
        let mut symbols = Vec::new();
        let (mut depth, mut inner_node) = (0, 0);
        for &digit in digits {
            let place = inner_node * u64::from(self.radix) + u64::from(digit);
            let row = self.rows.get(depth + 1).filter(|row| place < row.nodes() as u64);
            let row = row.filter(|_| u32::from(digit) < self.radix).ok_or(Error::InvalidCode)?;
            (depth, inner_node) = match row.leaves.get(place as usize) {
                Some(&symbol) => {
                    symbols.push(symbol);
                    (0, 0)
                }
                None => (depth + 1, place - row.leaves.len() as u64),
            };
        }
        if depth == 0 { Ok(symbols) } else { Err(Error::Truncated) }
    }
}

impl Row {
    fn nodes(&self) -> usize {
        self.leaves.len() + self.inner_nodes
    }
}

fn check_radix(radix: u32) -> Result<(), Error> {
    if (2..=256).contains(&radix) { Ok(()) } else { Err(Error::InvalidRadix) }
}
