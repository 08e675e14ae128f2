//! A binary prefix code.

use alloc::vec;
use alloc::vec::Vec;
use core::{fmt, iter};

use super::codeword::Codeword;
use super::error::{Error, check_alphabet};
use super::fraction::Fraction;
use super::limits::{MAX_LENGTH, MAX_SYMBOLS};

/// A binary prefix code: a [`Codeword`] for each of some symbols, none the start of another.
///
/// It may be incomplete or empty. Its memory goes by how many symbols it has, not by their values.
///
/// ```
/// use huffkraft::code::Codebook;
///
/// let given = ["11", "0", "101", "100"].map(|text| text.parse().unwrap());
/// let codebook = Codebook::from_codewords((0..).zip(given))?;
/// assert!(codebook.is_complete() && !codebook.is_canonical());
///
/// let canonical = codebook.to_canonical();
/// assert_eq!(canonical.codeword(0).unwrap().to_string(), "10");
/// assert_eq!(canonical.lengths()?, [2, 1, 3, 3]);
/// assert_eq!(canonical.counts_and_symbols(), (vec![1, 1, 2], vec![1, 0, 2, 3]));
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Codebook {
    /// In ascending order.
    symbols: Vec<u32>,
    /// One for each of `symbols`.
    codewords: Vec<Codeword>,
    /// How many codewords have length 1, 2, 3... up to the longest.
    counts: Vec<u32>,
}

impl Codebook {
    /// The canonical code with these lengths, in which a symbol of length 0 has no codeword.
    ///
    /// Shorter codewords come first, and those of one length count up in order of symbol.
    ///
    /// # Errors
    /// If the lengths are oversubscribed, one is above [`MAX_LENGTH`], or there are too many.
    pub fn from_lengths(lengths: &[u8]) -> Result<Self, Error> {
        let mut codebook = Self::default();
        codebook.rebuild_from_lengths(lengths)?;
        Ok(codebook)
    }

    /// Becomes the code that [`Self::from_lengths`] would give, in the memory that it has. It
    /// allocates only for more codewords, or longer ones, than it has had before.
    ///
    /// ```
    /// let mut codebook = huffkraft::code::Codebook::from_lengths(&[1, 2, 2])?;
    /// codebook.rebuild_from_lengths(&[0, 1, 1])?;
    /// assert_eq!(format!("{codebook:?}"), "{1: 0, 2: 1}");
    /// # Ok::<(), huffkraft::code::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::from_lengths`]. The code then stays as it was.
    pub fn rebuild_from_lengths(&mut self, lengths: &[u8]) -> Result<(), Error> {
        check_alphabet(lengths.len())?;
        self.count_up((0..).zip(lengths.iter().copied()).filter(|&(_, length)| length > 0))
    }

    /// The code in which the first `counts[0]` of `symbols` have length 1, the next `counts[1]`
    /// length 2, and so on. Codewords count up in the order given, as in JPEG.
    ///
    /// ```
    /// use huffkraft::code::Codebook;
    ///
    /// let codebook = Codebook::from_counts_and_symbols(&[0, 4], &b"CODE".map(u32::from))?;
    /// assert_eq!(codebook.codeword('O'.into()).unwrap().to_string(), "01");
    /// # Ok::<(), huffkraft::code::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the counts do not add up to the symbols, a symbol is repeated, or as
    /// [`Self::from_lengths`].
    pub fn from_counts_and_symbols(counts: &[u32], symbols: &[u32]) -> Result<Self, Error> {
        check_alphabet(symbols.len())?;
        let counted = counts.iter().fold(0u64, |sum, &count| sum.saturating_add(count.into()));
        if counted != symbols.len() as u64 {
            return Err(Error::CountMismatch { counted, listed: symbols.len() });
        }
        let lengths = counts.iter().enumerate().flat_map(|(index, &count)| {
            iter::repeat_n(u8::try_from(index + 1).unwrap_or(u8::MAX), count as usize)
        });
        let mut unsorted = Self::default();
        unsorted.count_up(symbols.iter().copied().zip(lengths))?;
        Ok(Self::from_sorted(by_symbol(unsorted.iter())?))
    }

    /// The code with exactly these codewords, given in any order.
    ///
    /// [`Verdict`](super::Verdict) lists all the faults of a code that is refused here.
    ///
    /// # Errors
    /// If one codeword starts with another, a symbol is repeated, or there are too many.
    pub fn from_codewords(
        codewords: impl IntoIterator<Item = (u32, Codeword)>,
    ) -> Result<Self, Error> {
        let entries = by_symbol(codewords)?;
        match prefix_pairs(&entries).next() {
            Some((prefix, symbol)) => Err(Error::NotPrefixFree { prefix, symbol }),
            None => Ok(Self::from_sorted(entries)),
        }
    }

    /// The codeword of `symbol`, if it has one.
    #[inline]
    pub fn codeword(&self, symbol: u32) -> Option<Codeword> {
        // An alphabet without gaps needs no search.
        let index = match self.symbols.get(symbol as usize) {
            Some(&found) if found == symbol => symbol as usize,
            _ => self.symbols.binary_search(&symbol).ok()?,
        };
        Some(self.codewords[index])
    }

    /// Each symbol that has a codeword, with it, in order of symbol.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = (u32, Codeword)> + DoubleEndedIterator + Clone {
        self.symbols.iter().copied().zip(self.codewords.iter().copied())
    }

    /// How many symbols have a codeword.
    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// Whether no symbol has a codeword.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The length of the longest codeword, or 0 if there is none.
    pub fn max_length(&self) -> u8 {
        self.counts.len() as u8
    }

    /// The length of each symbol, from 0 up to the greatest that has a codeword.
    ///
    /// # Errors
    /// If that would be more than [`MAX_SYMBOLS`] lengths.
    pub fn lengths(&self) -> Result<Vec<u8>, Error> {
        let len = self.symbols.last().map_or(0, |&last| (last as usize).saturating_add(1));
        check_alphabet(len)?;
        let mut lengths = vec![0; len];
        self.iter().for_each(|(symbol, codeword)| lengths[symbol as usize] = codeword.length());
        Ok(lengths)
    }

    /// How many codewords have length 1, 2, 3..., and the symbols in the order of their codewords.
    pub fn counts_and_symbols(&self) -> (Vec<u32>, Vec<u32>) {
        let mut entries: Vec<_> = self.iter().collect();
        entries.sort_unstable_by_key(|&(_, codeword)| codeword);
        (self.counts.clone(), entries.iter().map(|&(symbol, _)| symbol).collect())
    }

    /// The sum of 2<sup>−length</sup> over the codewords, which is at most one.
    pub fn kraft_sum(&self) -> Fraction {
        let terms = self.counts.iter().zip(1..).map(|(&n, length)| Fraction::new(n.into(), length));
        terms.fold(Fraction::ZERO, Fraction::plus)
    }

    /// Whether every long enough string of bits starts with a codeword.
    pub fn is_complete(&self) -> bool {
        self.kraft_sum() == Fraction::ONE
    }

    /// Whether this is the code that [`Self::from_lengths`] makes of its lengths.
    pub fn is_canonical(&self) -> bool {
        *self == self.to_canonical()
    }

    /// The canonical code that gives each symbol the same length.
    #[must_use]
    pub fn to_canonical(&self) -> Self {
        let mut canonical = Self::default();
        canonical
            .count_up(self.iter().map(|(symbol, codeword)| (symbol, codeword.length())))
            .expect("the lengths of a prefix code obey Kraft's inequality");
        canonical
    }

    /// How many codewords have length 1, 2, 3...
    pub(super) fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// Hands out codewords by increment and shift. The symbols stay in the order given.
    fn count_up(&mut self, lengths: impl Iterator<Item = (u32, u8)> + Clone) -> Result<(), Error> {
        let Self { symbols, codewords, counts } = self;
        count_lengths(lengths.clone(), 2, counts)?;
        let mut next = [0u128; MAX_LENGTH as usize + 1];
        for (index, &count) in counts.iter().enumerate().take(counts.len().saturating_sub(1)) {
            next[index + 2] = (next[index + 1] + u128::from(count)) << 1;
        }

        let len = counts.iter().sum::<u32>() as usize;
        symbols.clear();
        symbols.reserve(len);
        codewords.clear();
        codewords.reserve(len);
        for (symbol, length) in lengths {
            let bits = &mut next[usize::from(length)];
            symbols.push(symbol);
            codewords.push(Codeword::from_parts(*bits, length));
            *bits += 1;
        }
        Ok(())
    }

    /// From a prefix code in order of symbol.
    pub(super) fn from_sorted(entries: Vec<(u32, Codeword)>) -> Self {
        let lengths = entries.iter().map(|&(symbol, codeword)| (symbol, codeword.length()));
        let mut counts = Vec::new();
        count_lengths(lengths, 2, &mut counts).expect("a prefix code obeys Kraft's inequality");
        let (symbols, codewords) = entries.into_iter().unzip();
        Self { symbols, codewords, counts }
    }
}

impl fmt::Debug for Codebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

/// Sets `per_length` to how many of the symbols have length 1, 2, 3..., if a prefix code in `radix`
/// can have them all.
pub(super) fn count_lengths(
    lengths: impl Iterator<Item = (u32, u8)> + Clone,
    radix: u32,
    per_length: &mut Vec<u32>,
) -> Result<(), Error> {
    let mut counts = [0u32; MAX_LENGTH as usize];
    for (symbol, length) in lengths.clone() {
        *counts.get_mut(usize::from(length) - 1).ok_or(Error::TooLong { symbol })? += 1;
    }
    let counts = &counts[..counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1)];

    // Once this saturates, it is more than all the symbols could use up.
    let mut free = 1u32;
    for (&count, length) in counts.iter().zip(1..) {
        free = free.saturating_mul(radix);
        let Some(left) = free.checked_sub(count) else {
            let mut same_length = lengths.filter(|&(_, other)| other == length);
            let (symbol, _) = same_length.nth(free as usize).expect("there are `count` of them");
            return Err(Error::Oversubscribed { symbol });
        };
        free = left;
    }
    per_length.clear();
    per_length.extend_from_slice(counts);
    Ok(())
}

/// The entries in order of symbol, if none is repeated.
pub(super) fn by_symbol(
    entries: impl IntoIterator<Item = (u32, Codeword)>,
) -> Result<Vec<(u32, Codeword)>, Error> {
    let entries = entries.into_iter();
    check_alphabet(entries.size_hint().0)?;
    let mut entries: Vec<_> = entries.take(MAX_SYMBOLS + 1).collect();
    check_alphabet(entries.len())?;
    entries.sort_unstable_by_key(|&(symbol, _)| symbol);
    match entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => Err(Error::RepeatedSymbol { symbol: pair[0].0 }),
        None => Ok(entries),
    }
}

/// Each symbol whose codeword starts with another, after the symbol of the shortest such prefix.
pub(super) fn prefix_pairs(
    entries: &[(u32, Codeword)],
) -> impl Iterator<Item = (u32, u32)> + use<> {
    // In dictionary order, the codewords that start with one follow it directly.
    let mut entries = entries.to_vec();
    entries.sort_unstable_by_key(|&(symbol, word)| (word.fraction(), word.length(), symbol));
    let mut shortest: Option<(u32, Codeword)> = None;
    entries.into_iter().filter_map(move |(symbol, codeword)| match shortest {
        Some((prefix, start)) if codeword.starts_with(start) => Some((prefix, symbol)),
        _ => {
            shortest = Some((symbol, codeword));
            None
        }
    })
}
