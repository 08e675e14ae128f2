//! The two codes of a block.

use alloc::vec::Vec;

use super::error::{Alphabet, Error};
use super::header;
use super::literals::{END_OF_BLOCK, FIXED_LITERAL_LENGTHS};
use crate::bits::{LsbFirst, Reader, Writer};
use crate::code::Codebook;

/// The literal/length code and the distance code of a block.
///
/// Both suit [`Decoder::new`](crate::symbols::Decoder::new). As in zlib, a code is complete, or has a
/// single codeword of one bit, or is an empty distance code, which fails only when it is used.
///
/// ```
/// use huffkraft::bits::{Reader, Writer};
/// use huffkraft::deflate::Tables;
///
/// let mut counts = [0; 256];
/// b"abracadabra".iter().for_each(|&byte| counts[usize::from(byte)] += 1);
/// let tables = Tables::from_counts(&counts, &[])?;
/// assert_eq!(tables.literal_code().len(), 6);
///
/// let mut writer = Writer::new();
/// tables.write(&mut writer)?;
/// assert_eq!(Tables::read(&mut Reader::new(&writer.finish()))?, tables);
/// # Ok::<(), huffkraft::deflate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    literals: Codebook,
    distances: Codebook,
}

impl Tables {
    /// The codes of a fixed block. Each has two symbols at its end that data must not use.
    pub fn fixed() -> Self {
        let code = |lengths| Codebook::from_lengths(lengths).expect("the fixed codes are complete");
        Self { literals: code(&FIXED_LITERAL_LENGTHS), distances: code(&[5; 32]) }
    }

    /// The codes with these lengths, by symbol. Zero means no codeword.
    ///
    /// # Errors
    /// If a reader would refuse them.
    pub fn from_lengths(literals: &[u8], distances: &[u8]) -> Result<Self, Error> {
        let tables = Self {
            literals: header::codebook(Alphabet::Literals, literals)?,
            distances: header::codebook(Alphabet::Distances, distances)?,
        };
        match literals.get(END_OF_BLOCK) {
            Some(1..) => Ok(tables),
            _ => Err(Error::NoEndOfBlock),
        }
    }

    /// The best codes for these counts, by symbol.
    ///
    /// The end of the block always gets a codeword, and so does an unused symbol where it takes one to
    /// make a code complete: some readers refuse all others.
    ///
    /// # Errors
    /// If there are more than 286 or 30 counts.
    pub fn from_counts(literals: &[u64], distances: &[u64]) -> Result<Self, Error> {
        let mut literals = padded(Alphabet::Literals, literals)?;
        literals[END_OF_BLOCK] = literals[END_OF_BLOCK].max(1);
        let mut distances = padded(Alphabet::Distances, distances)?;
        Self::from_lengths(
            &header::complete_lengths(Alphabet::Literals, &mut literals),
            &header::complete_lengths(Alphabet::Distances, &mut distances),
        )
    }

    /// Reads the tables that follow the first three bits of a dynamic block.
    ///
    /// # Errors
    /// If they are cut short or malformed. The reader then stays where it was.
    pub fn read(reader: &mut Reader<'_, LsbFirst>) -> Result<Self, Error> {
        let mut ahead = reader.clone();
        let (lengths, literals) = header::read(&mut ahead)?;
        let tables = Self::from_lengths(&lengths[..literals], &lengths[literals..])?;
        *reader = ahead;
        Ok(tables)
    }

    /// Writes the tables that follow the first three bits of a dynamic block.
    ///
    /// # Errors
    /// For [`Self::fixed`], which has more symbols than a dynamic block may list.
    pub fn write(&self, writer: &mut Writer<LsbFirst>) -> Result<(), Error> {
        let lengths = |alphabet: Alphabet, code: &Codebook| {
            let lengths = code.lengths().ok().filter(|lengths| lengths.len() <= alphabet.size());
            lengths.ok_or(Error::TooManySymbols(alphabet))
        };
        let literals = lengths(Alphabet::Literals, &self.literals)?;
        header::write(writer, &literals, &lengths(Alphabet::Distances, &self.distances)?);
        Ok(())
    }

    /// The code for bytes (0 to 255), the end of the block (256) and the lengths of matches.
    pub fn literal_code(&self) -> &Codebook {
        &self.literals
    }

    /// The code for the distances of matches.
    pub fn distance_code(&self) -> &Codebook {
        &self.distances
    }
}

/// A count for each symbol of `alphabet`.
fn padded(alphabet: Alphabet, counts: &[u64]) -> Result<Vec<u64>, Error> {
    let mut padded = alloc::vec![0; alphabet.size()];
    padded.get_mut(..counts.len()).ok_or(Error::TooManySymbols(alphabet))?.copy_from_slice(counts);
    Ok(padded)
}
