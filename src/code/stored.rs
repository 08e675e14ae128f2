//! A codebook as bytes, in the forms that `docs/codes.md` specifies.

use alloc::vec;
use alloc::vec::Vec;

use super::codebook::Codebook;
use super::error::{Error, check_alphabet};
use super::limits::MAX_LENGTH;
use crate::bits::{MAX_COUNT, MsbFirst, Reader, Writer};

const LENGTHS: u8 = 1;
const COUNTS_AND_SYMBOLS: u8 = 2;
const MAX_LENGTH_WIDTH: u32 = MAX_LENGTH.ilog2() + 1;

/// How a [`Codebook`] is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The length of every symbol from 0 up, each in as many bits as the greatest needs. It suits
    /// an alphabet with few gaps, and holds canonical codes.
    Lengths,
    /// How many codewords have each length, and the symbols in the order of their codewords. It
    /// suits a sparse alphabet, and keeps any order of the symbols within a length.
    CountsAndSymbols,
}

impl Codebook {
    /// The codebook as bytes, from which [`Self::load`] restores the very same codewords.
    ///
    /// ```
    /// use huffkraft::code::{Codebook, Form};
    ///
    /// let codebook = Codebook::from_lengths(&[3, 3, 2, 1])?;
    /// assert_eq!(codebook.stored_bits(Form::Lengths), 8);
    ///
    /// let bytes = codebook.store(Form::Lengths)?;
    /// assert_eq!(bytes, [1, 2, 4, 0, 0, 0, 0b11_11_10_01]);
    /// assert_eq!(Codebook::load(&bytes)?, (codebook, 7));
    /// # Ok::<(), huffkraft::code::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the form cannot hold these codewords, which [`Self::to_canonical`] mends, or would take
    /// more than [`MAX_SYMBOLS`](super::MAX_SYMBOLS) lengths.
    pub fn store(&self, form: Form) -> Result<Vec<u8>, Error> {
        let writer = match form {
            Form::Lengths => {
                self.check_same(&self.to_canonical())?;
                let (lengths, width) = (self.lengths()?, width_of(self.max_length().into()));
                let mut writer = Writer::<MsbFirst>::from(vec![LENGTHS, width as u8]);
                writer.write_bytes(&(lengths.len() as u32).to_le_bytes());
                lengths.iter().for_each(|&length| writer.write(length.into(), width));
                writer
            }
            Form::CountsAndSymbols => {
                let (counts, symbols) = self.counts_and_symbols();
                self.check_same(&Self::from_counts_and_symbols(&counts, &symbols)?)?;
                let (count_width, symbol_width) = self.count_and_symbol_widths();
                let header =
                    [COUNTS_AND_SYMBOLS, self.max_length(), count_width as u8, symbol_width as u8];
                let mut writer = Writer::<MsbFirst>::from(header.to_vec());
                counts.iter().for_each(|&count| writer.write(count, count_width));
                symbols.iter().for_each(|&symbol| writer.write(symbol, symbol_width));
                writer
            }
        };
        Ok(writer.finish())
    }

    /// How many bits the lengths, or the counts and symbols, take in a form.
    ///
    /// [`Self::store`] puts 6 or 4 bytes of header before them, and fills the last byte.
    pub fn stored_bits(&self, form: Form) -> u64 {
        match form {
            Form::Lengths => {
                let lengths = self.iter().next_back().map_or(0, |(last, _)| u64::from(last) + 1);
                lengths * u64::from(width_of(self.max_length().into()))
            }
            Form::CountsAndSymbols => {
                let (count_width, symbol_width) = self.count_and_symbol_widths();
                u64::from(self.max_length()) * u64::from(count_width)
                    + self.len() as u64 * u64::from(symbol_width)
            }
        }
    }

    /// The codebook that [`Self::store`] wrote at the start of `bytes`, and how many bytes it took.
    ///
    /// Time and memory stay in proportion to `bytes`, whatever they claim.
    ///
    /// # Errors
    /// If the bytes end early, have an unknown form, or describe no prefix code.
    pub fn load(bytes: &[u8]) -> Result<(Self, usize), Error> {
        let mut reader = Reader::<MsbFirst>::new(bytes);
        let codebook = match read(&mut reader, 8)? as u8 {
            LENGTHS => {
                let width = read_width(&mut reader, MAX_LENGTH_WIDTH)?;
                let len = read(&mut reader, 32)?.swap_bytes();
                Self::from_lengths(&read_list(&mut reader, len.into(), width, |n| n as u8)?)?
            }
            COUNTS_AND_SYMBOLS => {
                let max_length = read(&mut reader, 8)?;
                if max_length > MAX_LENGTH.into() {
                    return Err(Error::Corrupt { rule: "the longest length is above 127" });
                }
                let count_width = read_width(&mut reader, MAX_COUNT)?;
                let symbol_width = read_width(&mut reader, MAX_COUNT)?;
                let counts = read_list(&mut reader, max_length.into(), count_width, |n| n)?;
                let len = counts.iter().map(|&count| u64::from(count)).sum();
                if len > 1 << symbol_width {
                    return Err(Error::Corrupt {
                        rule: "there are more symbols than their width can tell apart",
                    });
                }
                let symbols = read_list(&mut reader, len, symbol_width, |n| n)?;
                Self::from_counts_and_symbols(&counts, &symbols)?
            }
            form => return Err(Error::UnknownForm { form }),
        };
        if reader.align() != 0 {
            return Err(Error::Corrupt { rule: "the last byte is not filled with zeros" });
        }
        Ok((codebook, (reader.position() / 8) as usize))
    }

    fn count_and_symbol_widths(&self) -> (u32, u32) {
        let count = self.counts().iter().copied().max().unwrap_or(0);
        (width_of(count), width_of(self.iter().next_back().map_or(0, |(last, _)| last)))
    }

    fn check_same(&self, loaded: &Self) -> Result<(), Error> {
        match self.iter().zip(loaded.iter()).find(|(own, loaded)| own != loaded) {
            Some(((symbol, _), _)) => Err(Error::NotCanonical { symbol }),
            None => Ok(()),
        }
    }
}

/// How many bits hold the numbers up to `greatest`. Never none, so that every entry costs input.
fn width_of(greatest: u32) -> u32 {
    (greatest | 1).ilog2() + 1
}

fn read(reader: &mut Reader<'_, MsbFirst>, width: u32) -> Result<u32, Error> {
    reader.read(width).map_err(|_| Error::Truncated)
}

fn read_width(reader: &mut Reader<'_, MsbFirst>, widest: u32) -> Result<u32, Error> {
    let width = Some(read(reader, 8)?).filter(|width| (1..=widest).contains(width));
    width.ok_or(Error::Corrupt { rule: "a width is out of range" })
}

fn read_list<T>(
    reader: &mut Reader<'_, MsbFirst>,
    len: u64,
    width: u32,
    convert: impl Fn(u32) -> T,
) -> Result<Vec<T>, Error> {
    check_alphabet(len.try_into().unwrap_or(usize::MAX))?;
    if len * u64::from(width) > reader.remaining() {
        return Err(Error::Truncated);
    }
    (0..len).map(|_| read(reader, width).map(&convert)).collect()
}
