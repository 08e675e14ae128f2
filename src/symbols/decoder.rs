//! Decoding with a given code.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use super::check::{check_complete, check_limits};
use super::error::Error;
use super::table::{self, Entry, Leaf, Level, ROOT_BITS, ROOT_LEN};
use crate::bits::{Order, REFILLED_BITS, Reader};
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
    /// Empty. Its memory serves the next rebuild.
    scratch: Vec<Leaf>,
    order: PhantomData<O>,
}

impl<O: Order> Decoder<O> {
    /// A decoder for a complete code, or for one of fewer than two symbols, which cannot be complete.
    ///
    /// # Errors
    /// If the code is otherwise incomplete, or as [`Self::new_incomplete`].
    pub fn new(codebook: &Codebook) -> Result<Self, Error> {
        check_complete(codebook)?;
        Self::new_incomplete(codebook)
    }

    /// A decoder for a code that may leave codewords unused, as JPEG's do.
    ///
    /// # Errors
    /// If the code is above [`MAX_LENGTH`](super::MAX_LENGTH) or [`MAX_SYMBOLS`](super::MAX_SYMBOLS).
    pub fn new_incomplete(codebook: &Codebook) -> Result<Self, Error> {
        let mut decoder = Self { entries: Vec::new(), scratch: Vec::new(), order: PhantomData };
        decoder.rebuild_incomplete(codebook)?;
        Ok(decoder)
    }

    /// Becomes the decoder that [`Self::new`] would give, in the memory that it has. It allocates
    /// only for a code that needs more room than any before.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Reader};
    /// use huffkraft::code::Codebook;
    /// use huffkraft::symbols::Decoder;
    ///
    /// let mut codebook = Codebook::default();
    /// let mut decoder = Decoder::new(&codebook)?;
    /// for (lengths, first) in [([1, 2, 2], 0), ([2, 2, 1], 2)] {
    ///     codebook.rebuild_from_lengths(&lengths)?;
    ///     decoder.rebuild(&codebook)?;
    ///     assert_eq!(decoder.decode(&mut Reader::<MsbFirst>::new(&[0])), Ok(first));
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`]. The decoder then keeps its old code.
    pub fn rebuild(&mut self, codebook: &Codebook) -> Result<(), Error> {
        check_complete(codebook)?;
        self.rebuild_incomplete(codebook)
    }

    /// [`Self::rebuild`] for a code that may leave codewords unused.
    ///
    /// # Errors
    /// As [`Self::new_incomplete`]. The decoder then keeps its old code.
    pub fn rebuild_incomplete(&mut self, codebook: &Codebook) -> Result<(), Error> {
        check_limits(codebook)?;
        let leaves = codebook.iter().map(|(symbol, codeword)| {
            let length = codeword.length();
            Leaf { path: (codeword.bits() as u32) << (32 - length), length, symbol }
        });
        table::build::<O>(&mut self.entries, &mut self.scratch, leaves);
        Ok(())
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

    /// Fills `symbols`, which may be `u8`, `u16` or `u32`.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Reader};
    /// use huffkraft::code::Codebook;
    /// use huffkraft::symbols::Decoder;
    ///
    /// let decoder = Decoder::new(&Codebook::from_lengths(&[1, 2, 2])?)?;
    /// let mut symbols = [0u8; 3];
    /// decoder.decode_slice(&mut Reader::<MsbFirst>::new(&[0b11_0_10_000]), &mut symbols)?;
    /// assert_eq!(symbols, [2, 0, 1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::decode`], or if a symbol does not fit in `S`. The reader then stays where it was
    /// before the call, and `symbols` may be partly filled.
    pub fn decode_slice<S: TryFrom<u32>>(
        &self,
        reader: &mut Reader<'_, O>,
        symbols: &mut [S],
    ) -> Result<(), Error> {
        let mut ahead = reader.clone();
        if self.decode_while(&mut ahead, symbols, |symbol| symbol.try_into().ok()) < symbols.len() {
            return Err(Error::SymbolTooLarge { symbol: self.decode(&mut ahead)? });
        }
        *reader = ahead;
        Ok(())
    }

    /// Reads symbols below `end` into `symbols` for as long as it can, and tells how many.
    ///
    /// This serves streams that end by a symbol or with their input. Unless `symbols` is full,
    /// the reader is left where [`Self::decode`] gives the reason for stopping: an error, or a
    /// symbol that is not below `end` or does not fit in `S`.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Reader};
    /// use huffkraft::code::Codebook;
    /// use huffkraft::symbols::Decoder;
    ///
    /// const END: u32 = 2;
    /// let decoder = Decoder::new(&Codebook::from_lengths(&[1, 2, 2])?)?;
    /// let mut reader = Reader::<MsbFirst>::new(&[0b10_0_11_000]);
    /// let mut symbols = [0u8; 100];
    /// let len = decoder.decode_below(END, &mut reader, &mut symbols);
    /// assert_eq!((&symbols[..len], decoder.decode(&mut reader)), (&[1, 0][..], Ok(END)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use = "only that many symbols were read"]
    pub fn decode_below<S: TryFrom<u32>>(
        &self,
        end: u32,
        reader: &mut Reader<'_, O>,
        symbols: &mut [S],
    ) -> usize {
        self.decode_while(reader, symbols, |symbol| {
            S::try_from(symbol).ok().filter(|_| symbol < end)
        })
    }

    /// Stops before an error, and before a symbol that `accept` turns down.
    #[inline(always)]
    fn decode_while<S>(
        &self,
        reader: &mut Reader<'_, O>,
        symbols: &mut [S],
        accept: impl Fn(u32) -> Option<S>,
    ) -> usize {
        const LOOKUPS_PER_REFILL: usize = (REFILLED_BITS / ROOT_BITS) as usize;
        let root = &self.entries[..ROOT_LEN];
        // A local reader stays in registers.
        let (mut local, mut len) = (reader.clone(), 0);
        loop {
            local.refill();
            if let Some(round) = symbols[len..].first_chunk_mut::<LOOKUPS_PER_REFILL>() {
                let mut filled = 0;
                for slot in round {
                    let entry = root[Level::ROOT.index::<O>(local.queue())];
                    match accept(entry.value) {
                        Some(symbol) if local.try_consume(entry.length.into()) => *slot = symbol,
                        _ => break,
                    }
                    filled += 1;
                }
                len += filled;
                if filled == LOOKUPS_PER_REFILL {
                    continue;
                }
                local.refill();
            }
            // A long codeword, one of the last few, or the reason to stop.
            *reader = local.clone();
            let Some(slot) = symbols.get_mut(len) else { return len };
            let Some(symbol) = self.decode(&mut local).ok().and_then(&accept) else { return len };
            *slot = symbol;
            len += 1;
        }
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
