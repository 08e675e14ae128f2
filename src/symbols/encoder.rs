//! Encoding with a given code.

use alloc::{vec, vec::Vec};
use core::{fmt, marker::PhantomData};

use super::check::check_limits;
use super::error::Error;
use crate::bits::{Order, Writer};
use crate::code::Codebook;

/// Writes the codewords of a prefix code, complete or not, to a [`Writer`].
///
/// ```
/// use huffkraft::bits::{LsbFirst, Writer};
/// use huffkraft::code::Codebook;
/// use huffkraft::symbols::{Encoder, Error};
///
/// let encoder = Encoder::new(&Codebook::from_lengths(&[1, 0, 2, 2])?)?;
/// let mut writer = Writer::<LsbFirst>::new();
/// encoder.encode(2, &mut writer)?;
/// assert_eq!(encoder.encode(1, &mut writer), Err(Error::UnknownSymbol { symbol: 1 }));
/// // The codeword 10, starting at the lowest bit.
/// assert_eq!(writer.finish(), [0b01]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Encoder<O: Order> {
    /// By symbol, as far as that takes memory in proportion to the code.
    low: Vec<Field>,
    /// The other symbols, ascending.
    high: Vec<(u32, Field)>,
    order: PhantomData<O>,
}

/// A codeword as the writer takes it. A length of zero means none.
#[derive(Clone, Copy, Default)]
struct Field {
    value: u32,
    length: u32,
}

impl<O: Order> Encoder<O> {
    /// An encoder for `codebook`.
    ///
    /// # Errors
    /// If the code is above [`MAX_LENGTH`](super::MAX_LENGTH) or [`MAX_SYMBOLS`](super::MAX_SYMBOLS).
    pub fn new(codebook: &Codebook) -> Result<Self, Error> {
        check_limits(codebook)?;
        let reach = 4 * codebook.len() as u32 + 1024;
        let last_low = codebook.iter().rfind(|&(symbol, _)| symbol < reach);
        let mut low = vec![Field::default(); last_low.map_or(0, |(last, _)| last as usize + 1)];
        let mut high = Vec::new();
        for (symbol, codeword) in codebook.iter() {
            let length = codeword.length().into();
            let field = Field { value: O::codeword_value(codeword.bits() as u32, length), length };
            match low.get_mut(symbol as usize) {
                Some(slot) => *slot = field,
                None => high.push((symbol, field)),
            }
        }
        Ok(Self { low, high, order: PhantomData })
    }

    /// Writes one symbol.
    ///
    /// # Errors
    /// If it has no codeword. Nothing is then written.
    #[inline(always)]
    pub fn encode(&self, symbol: u32, writer: &mut Writer<O>) -> Result<(), Error> {
        let field = self.field(symbol)?;
        writer.write(field.value, field.length);
        Ok(())
    }

    /// Writes all of `symbols`, which may be `u8`, `u16` or `u32`.
    ///
    /// ```
    /// use huffkraft::bits::{MsbFirst, Writer};
    /// use huffkraft::code::Codebook;
    /// use huffkraft::symbols::Encoder;
    ///
    /// let encoder = Encoder::new(&Codebook::from_lengths(&[1, 2, 2])?)?;
    /// let (symbols, mut writer) = ([2u8, 0, 1], Writer::<MsbFirst>::new());
    /// assert_eq!(encoder.encoded_bits(&symbols), Ok(5));
    /// encoder.encode_slice(&symbols, &mut writer)?;
    /// assert_eq!(writer.finish(), [0b11_0_10_000]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If one has no codeword. Nothing is then written.
    pub fn encode_slice<S: Copy + Into<u32>>(
        &self,
        symbols: &[S],
        writer: &mut Writer<O>,
    ) -> Result<(), Error> {
        writer.write_each(symbols, |symbol| {
            self.field(symbol.into()).map(|field| (field.value, field.length))
        })
    }

    /// How many bits [`Self::encode_slice`] would write.
    ///
    /// # Errors
    /// If a symbol has no codeword.
    pub fn encoded_bits<S: Copy + Into<u32>>(&self, symbols: &[S]) -> Result<u64, Error> {
        symbols.iter().map(|&symbol| Ok(u64::from(self.field(symbol.into())?.length))).sum()
    }

    #[inline(always)]
    fn field(&self, symbol: u32) -> Result<Field, Error> {
        let field = self.low.get(symbol as usize).copied().unwrap_or_else(|| self.search(symbol));
        if field.length == 0 { Err(Error::UnknownSymbol { symbol }) } else { Ok(field) }
    }

    #[cold]
    fn search(&self, symbol: u32) -> Field {
        let found = self.high.binary_search_by_key(&symbol, |&(symbol, _)| symbol);
        found.map_or(Field::default(), |index| self.high[index].1)
    }
}

impl<O: Order> fmt::Debug for Encoder<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
