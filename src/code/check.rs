//! Which rules a set of codewords keeps, and who breaks the others.

use alloc::vec::Vec;
use core::fmt;

use super::codebook::{Codebook, by_symbol, prefix_pairs};
use super::codeword::Codeword;
use super::error::Error;
use super::fraction::Fraction;
use super::limits::MAX_LENGTH;

/// Whether some codewords are prefix-free, complete and canonical, and if not, why.
///
/// ```
/// use huffkraft::code::{Fault, Verdict};
///
/// let verdict = Verdict::new([(3, "1".parse()?), (4, "11".parse()?)])?;
/// assert!(!verdict.is_prefix_free());
/// assert_eq!(verdict.faults(), [Fault::Prefix { prefix: 3, symbol: 4 }]);
/// assert_eq!(verdict.kraft_sum().to_string(), "3/4");
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    kraft_sum: Fraction,
    faults: Vec<Fault>,
}

/// One way in which codewords fall short of a complete canonical prefix code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Not prefix-free: one codeword starts with another, or equals it.
    Prefix {
        /// The symbol with the shorter codeword.
        prefix: u32,
        /// The symbol whose codeword starts with it.
        symbol: u32,
    },
    /// Not complete: another codeword could be added.
    Unused {
        /// The first such codeword in dictionary order, as short as it can be.
        codeword: Codeword,
    },
    /// Not canonical: a symbol has another codeword in the canonical code of the same lengths.
    Misplaced {
        /// The symbol.
        symbol: u32,
        /// Its canonical codeword.
        canonical: Codeword,
    },
}

impl Verdict {
    /// Checks the codewords of some symbols, given in any order.
    ///
    /// # Errors
    /// If a symbol is repeated, or there are too many.
    pub fn new(codewords: impl IntoIterator<Item = (u32, Codeword)>) -> Result<Self, Error> {
        let entries = by_symbol(codewords)?;
        let kraft_sum =
            entries.iter().map(|&(_, word)| span(word)).fold(Fraction::ZERO, Fraction::plus);
        let mut faults: Vec<_> = prefix_pairs(&entries)
            .map(|(prefix, symbol)| Fault::Prefix { prefix, symbol })
            .collect();
        if faults.is_empty() {
            let codebook = Codebook::from_sorted(entries);
            faults.extend(first_unused(&codebook).map(|codeword| Fault::Unused { codeword }));
            for (given, (symbol, canonical)) in codebook.iter().zip(codebook.to_canonical().iter())
            {
                if given.1 != canonical {
                    faults.push(Fault::Misplaced { symbol, canonical });
                }
            }
        }
        Ok(Self { kraft_sum, faults })
    }

    /// Whether no codeword starts with another.
    pub fn is_prefix_free(&self) -> bool {
        !matches!(self.faults.first(), Some(Fault::Prefix { .. }))
    }

    /// Whether the code is prefix-free, and no codeword can be added to it.
    pub fn is_complete(&self) -> bool {
        self.is_prefix_free() && self.kraft_sum == Fraction::ONE
    }

    /// Whether the code is the one that [`Codebook::from_lengths`] makes of its lengths.
    pub fn is_canonical(&self) -> bool {
        self.faults.iter().all(|fault| matches!(fault, Fault::Unused { .. }))
    }

    /// The sum of 2<sup>−length</sup> over the codewords. Above one, no prefix code has the lengths.
    pub fn kraft_sum(&self) -> Fraction {
        self.kraft_sum
    }

    /// All that is wrong. The other rules are checked only if the code is prefix-free.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Prefix { prefix, symbol } => Error::NotPrefixFree { prefix, symbol }.fmt(f),
            Self::Unused { codeword } => write!(f, "the codeword {codeword} is unused"),
            Self::Misplaced { symbol, canonical } => {
                write!(f, "the canonical codeword of symbol {symbol} is {canonical}")
            }
        }
    }
}

/// The share of all strings that start with `codeword`.
fn span(codeword: Codeword) -> Fraction {
    Fraction::new(1, codeword.length())
}

fn first_unused(codebook: &Codebook) -> Option<Codeword> {
    let mut spans: Vec<_> =
        codebook.iter().map(|(_, word)| (word.fraction(), span(word))).collect();
    spans.sort_unstable();
    let adjoining = spans.iter().try_fold(Fraction::ZERO, |covered, &(start, span)| {
        if start == covered { Ok(covered.plus(span)) } else { Err((covered, start)) }
    });
    let (start, end) = adjoining.map_or_else(|gap| gap, |covered| (covered, Fraction::ONE));
    if start == end {
        return None;
    }

    // The shortest codeword at `start`, and then zeros until it ends before the next one.
    let (bits, denominator) = start.fractional();
    let places = denominator.ilog2() as u8;
    (places.max(1)..=MAX_LENGTH)
        .map(|length| Codeword::from_parts(bits << (length - places), length))
        .find(|&codeword| start.plus(span(codeword)) <= end)
}
