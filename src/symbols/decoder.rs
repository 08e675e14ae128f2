//! Decoding one symbol at a time.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use super::check::check_limits;
use super::error::Error;
use super::table::{self, Entry, Leaf, Level, ROOT_BITS, ROOT_LEN};
use crate::bits::{Order, Reader};
use crate::code::Codebook;

/// Reads the codewords of a prefix code, canonical or not, from a [`Reader`] by table lookup.
///
/// It holds no position, so one decoder serves any number of streams and threads.
///
/// ```
/// use huffkraft::bits::{MsbFirst, Reader};
/// use huffkraft::code::Codebook;
/// use huffkraft::symbols::{Decoder, Error};
///
/// // The codewords are 0 and 10.
/// let decoder = Decoder::new_incomplete(&Codebook::from_lengths(&[1, 2])?)?;
/// let mut reader = Reader::<MsbFirst>::new(&[0b10_0_11_000]);
/// assert_eq!(decoder.decode(&mut reader), Ok(1));
/// assert_eq!(decoder.decode(&mut reader), Ok(0));
/// assert_eq!(decoder.decode(&mut reader), Err(Error::InvalidCode));
/// assert_eq!(reader.position(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Decoder<O: Order> {
    entries: Vec<Entry>,
    order: PhantomData<O>,
}

impl<O: Order> Decoder<O> {
    /// A decoder for a complete code, or for one of fewer than two symbols, which cannot be complete.
    ///
    /// # Errors
    /// If the code is otherwise incomplete, or as [`Self::new_incomplete`].
    pub fn new(codebook: &Codebook) -> Result<Self, Error> {
        if codebook.len() > 1 && !codebook.is_complete() {
            return Err(Error::Incomplete);
        }
        Self::new_incomplete(codebook)
    }

    /// A decoder for a code that may leave codewords unused, as JPEG's do.
    ///
    /// # Errors
    /// If the code is above [`MAX_LENGTH`](super::MAX_LENGTH) or [`MAX_SYMBOLS`](super::MAX_SYMBOLS).
    pub fn new_incomplete(codebook: &Codebook) -> Result<Self, Error> {
        check_limits(codebook)?;
        let leaves = codebook.iter().map(|(symbol, codeword)| {
            let length = codeword.length();
            Leaf { path: (codeword.bits() as u32) << (32 - length), length, symbol }
        });
        Ok(Self { entries: table::build::<O>(leaves), order: PhantomData })
    }

    /// Reads one symbol.
    ///
    /// # Errors
    /// [`Error::Truncated`] if more input could complete a codeword, and [`Error::InvalidCode`] if none
    /// could. The reader then stays where it was.
    #[inline(always)]
    pub fn decode(&self, reader: &mut Reader<'_, O>) -> Result<u32, Error> {
        // The first lookup need not wait for the refill.
        const { assert!(ROOT_BITS <= Reader::<O>::READY_BITS) };
        let mut entry = self.entries[..ROOT_LEN][Level::ROOT.index::<O>(reader.queue())];
        reader.refill();
        let mut level = Level::ROOT;
        while !reader.try_consume(entry.length.into()) {
            let Some(next) = level.follow(entry) else {
                return Err(self.diagnose(reader.queue(), reader.remaining()));
            };
            level = next;
            entry = self.entries[level.index::<O>(reader.queue())];
        }
        Ok(entry.value)
    }

    /// Why no whole codeword is at the front of `queue`, when the input has `remaining` bits.
    #[cold]
    fn diagnose(&self, queue: u64, remaining: u64) -> Error {
        let known = remaining.min(64) as u32;
        let mut level = Level::ROOT;
        while level.end_depth() < known
            && let Some(next) = level.follow(self.entries[level.index::<O>(queue)])
        {
            level = next;
        }
        if level.matches::<O>(queue, known).all(|index| self.entries[index].is_unused()) {
            Error::InvalidCode
        } else {
            Error::Truncated
        }
    }
}

impl<O: Order> fmt::Debug for Decoder<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
