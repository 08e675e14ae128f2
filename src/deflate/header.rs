//! The code lengths at the start of a dynamic block (RFC 1951, section 3.2.7).

use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::error::{Alphabet, Error};
use super::literals::END_OF_BLOCK;
use crate::bits::{LsbFirst, Reader, Writer};
use crate::code::{self, Codebook};
use crate::symbols::{Decoder, Encoder};

/// The order in which the lengths of the code length code are listed.
const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// A count that is stored as its distance from the least that it can be.
#[derive(Clone, Copy)]
struct Count {
    least: usize,
    bits: u32,
}

const LITERALS: Count = Count { least: END_OF_BLOCK + 1, bits: 5 };
const DISTANCES: Count = Count { least: 1, bits: 5 };
const CODE_LENGTHS: Count = Count { least: 4, bits: 4 };

const REPEAT: u8 = 16;
const FEW_ZEROS: u8 = 17;
const MANY_ZEROS: u8 = 18;

impl Count {
    /// How many lengths a symbol of the code length code stands for.
    const fn of_symbol(symbol: u8) -> Self {
        match symbol {
            REPEAT => Self { least: 3, bits: 2 },
            FEW_ZEROS => Self { least: 3, bits: 3 },
            MANY_ZEROS => Self { least: 11, bits: 7 },
            _ => Self { least: 1, bits: 0 },
        }
    }

    const fn range(self) -> RangeInclusive<usize> {
        self.least..=self.least + (1 << self.bits) - 1
    }

    #[inline(always)]
    fn read(self, reader: &mut Reader<'_, LsbFirst>) -> Result<usize, Error> {
        Ok(self.least + reader.read(self.bits)? as usize)
    }

    #[inline(always)]
    fn write(self, writer: &mut Writer<LsbFirst>, count: usize) {
        writer.write((count - self.least) as u32, self.bits);
    }

    /// How many of `lengths` must be listed.
    fn listed(self, lengths: &[u8]) -> usize {
        lengths.iter().rposition(|&length| length > 0).map_or(0, |last| last + 1).max(self.least)
    }
}

/// The canonical code with these `lengths`, if DEFLATE allows it for `alphabet`.
///
/// As in zlib, the only incomplete codes are the empty one and a single codeword of one bit.
pub(super) fn codebook(alphabet: Alphabet, lengths: &[u8]) -> Result<Codebook, Error> {
    if lengths.len() > alphabet.size() {
        return Err(Error::TooManySymbols(alphabet));
    }
    if lengths.iter().fold(0, |longest, &length| length.max(longest)) > alphabet.max_length() {
        return Err(Error::TooLong(alphabet));
    }
    let codebook = Codebook::from_lengths(lengths).map_err(|_| Error::Oversubscribed(alphabet))?;
    let excused = codebook.max_length() <= 1 && alphabet != Alphabet::CodeLengths;
    if excused || codebook.is_complete() { Ok(codebook) } else { Err(Error::Incomplete(alphabet)) }
}

/// The best lengths for `counts`, with codewords for unused symbols if a complete code needs them.
/// There is a count for each symbol of `alphabet`.
pub(super) fn complete_lengths(alphabet: Alphabet, counts: &mut [u64]) -> Vec<u8> {
    let used = counts.iter().filter(|&&count| count > 0).count();
    let unused = counts.iter_mut().filter(|count| **count == 0);
    unused.take(2usize.saturating_sub(used)).for_each(|count| *count = 1);
    code::lengths_from_counts(counts, Some(alphabet.max_length())).expect("every alphabet fits")
}

/// Reads the lengths of both codes, and tells how many belong to the first.
pub(super) fn read(reader: &mut Reader<'_, LsbFirst>) -> Result<(Vec<u8>, usize), Error> {
    let (literals, distances) = (LITERALS.read(reader)?, DISTANCES.read(reader)?);
    let mut code_lengths = [0; ORDER.len()];
    for &symbol in &ORDER[..CODE_LENGTHS.read(reader)?] {
        code_lengths[symbol] = reader.read(3)? as u8;
    }
    let decoder = Decoder::new(&codebook(Alphabet::CodeLengths, &code_lengths)?)
        .expect("the code is complete and short");

    let total = literals + distances;
    let mut lengths = Vec::with_capacity(total);
    while lengths.len() < total {
        // In a complete code no other error can occur.
        let symbol = decoder.decode(reader).map_err(|_| Error::Truncated)? as u8;
        if symbol < REPEAT {
            lengths.push(symbol);
            continue;
        }
        let end = lengths.len() + Count::of_symbol(symbol).read(reader)?;
        if end > total {
            return Err(Error::RunTooLong);
        }
        let length = if symbol == REPEAT { lengths.last().copied() } else { Some(0) };
        lengths.resize(end, length.ok_or(Error::NothingToRepeat)?);
    }
    Ok((lengths, literals))
}

/// Writes the lengths of two codes that [`codebook`] accepts, the first with an end of block.
pub(super) fn write(writer: &mut Writer<LsbFirst>, literals: &[u8], distances: &[u8]) {
    let mut lengths = [literals, distances].concat();
    lengths.resize(literals.len() + DISTANCES.listed(distances), 0);
    let runs = runs(&lengths);
    let mut counts = [0; ORDER.len()];
    runs.iter().for_each(|&(symbol, _)| counts[usize::from(symbol)] += 1);
    let code_lengths = complete_lengths(Alphabet::CodeLengths, &mut counts);
    let ordered = ORDER.map(|symbol| code_lengths[symbol]);
    let ordered = &ordered[..CODE_LENGTHS.listed(&ordered)];

    LITERALS.write(writer, literals.len());
    DISTANCES.write(writer, lengths.len() - literals.len());
    CODE_LENGTHS.write(writer, ordered.len());
    ordered.iter().for_each(|&length| writer.write(length.into(), 3));
    let codebook = Codebook::from_lengths(&code_lengths).expect("the lengths are Huffman's");
    let encoder = Encoder::new(&codebook).expect("the code is short");
    for (symbol, count) in runs {
        encoder.encode(symbol.into(), writer).expect("every symbol was counted");
        if symbol >= REPEAT {
            Count::of_symbol(symbol).write(writer, count.into());
        }
    }
}

/// The symbols that spell `lengths`, each with how many it stands for.
fn runs(lengths: &[u8]) -> Vec<(u8, u8)> {
    let mut runs = Vec::with_capacity(lengths.len());
    let mut at = 0;
    while let Some(&length) = lengths.get(at) {
        let rest = &lengths[at..];
        let repeats = length == 0 || lengths[..at].last() == Some(&length);
        // Runs are rare, so one test that is easy to predict comes before any loop.
        let (symbol, count) = if repeats & (rest.first_chunk() == Some(&[length; 3])) {
            let longest = Count::of_symbol(if length == 0 { MANY_ZEROS } else { REPEAT }).range();
            let count =
                rest.iter().take(*longest.end()).take_while(|&&next| next == length).count();
            match length {
                0 if longest.contains(&count) => (MANY_ZEROS, count),
                0 => (FEW_ZEROS, count),
                _ => (REPEAT, count),
            }
        } else {
            (length, 1)
        };
        runs.push((symbol, count as u8));
        at += count;
    }
    runs
}
