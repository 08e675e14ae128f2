//! Decoding a slice.

use alloc::vec::Vec;

use super::element::{Element, Value};
use super::error::{Error, grow};
use super::format::{CODED, CONSTANT, CONSTANT_RUN, SIZE_ORDER, STORED, VERSION};
use super::lookup::STREAMS;
use super::number;
use super::table;
use crate::Backend;
use crate::bits::{MsbFirst, Reader};

/// Decodes what an [`Encoder`](super::Encoder) wrote.
///
/// Memory is taken only for values that the input is long enough to hold: at most 8 for each byte,
/// or 32,768 for each value stored when all are equal. For input from strangers, set a limit with
/// [`with_limit`](Self::with_limit).
///
/// ```
/// use huffkraft::symbols::wide::{Decoder, Encoder, Error};
///
/// let bytes = Encoder::new().encode_to_vec(&[7u16; 100]);
/// assert_eq!(Decoder::new().decode_to_vec(&bytes), Ok(vec![7u16; 100]));
///
/// let refusal = Decoder::new().with_limit(99).decode_to_vec::<u16>(&bytes);
/// assert_eq!(refusal, Err(Error::LimitExceeded { limit: 99 }));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    backend: Backend,
    limit: Option<usize>,
}

impl Decoder {
    /// A decoder with the fastest backend and no limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes with this backend.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Refuses input of more than `limit` values, before it takes any memory.
    #[must_use]
    pub fn with_limit(self, limit: usize) -> Self {
        Self { limit: Some(limit), ..self }
    }

    /// Decodes `bytes`, which must be exactly one encoded slice.
    ///
    /// # Errors
    /// If the input is cut short, breaks the format, holds another type than `T`, or is above the limit.
    pub fn decode_to_vec<T: Element>(&self, bytes: &[u8]) -> Result<Vec<T>, Error> {
        let mut reader = Reader::<MsbFirst>::new(bytes);
        let version = reader.read(8)?;
        if version != VERSION {
            return Err(Error::UnknownVersion { version: version as u8 });
        }
        let (form, found) = (reader.read(4)?, reader.read(4)? as usize);
        if form > CODED {
            return Err(Error::UnknownForm { form: form as u8 });
        }
        if found != T::BYTES {
            return Err(Error::WrongWidth { found, expected: T::BYTES });
        }
        let len = number::read(&mut reader, 0)?;
        if let Some(limit) = self.limit.filter(|&limit| len > limit as u64) {
            return Err(Error::LimitExceeded { limit });
        }
        let len = usize::try_from(len).map_err(|_| Error::OutOfMemory)?;
        match form {
            STORED => stored(reader, len),
            CONSTANT => constant(reader, len),
            _ => self.coded(reader, len),
        }
    }

    fn coded<T: Value>(
        &self,
        mut reader: Reader<'_, MsbFirst>,
        len: usize,
    ) -> Result<Vec<T>, Error> {
        // Every value takes a bit at least.
        if len as u64 > reader.remaining() {
            return Err(Error::Truncated);
        }
        let table = table::read(self.backend, &mut reader, len)?;
        let mut bounds = [0u64; STREAMS + 1];
        for stream in 0..STREAMS {
            let size = number::read(&mut reader, SIZE_ORDER)?;
            bounds[stream + 1] = bounds[stream].saturating_add(size);
        }
        let streams = body(reader, bounds[STREAMS])?;
        let mut positions = core::array::from_fn(|stream| 8 * bounds[stream]);
        let mut values = filled(T::default(), len)?;
        table.decode(self.backend, streams, &mut positions, &mut values);
        for (position, &end) in positions.into_iter().zip(&bounds[1..]) {
            if position.div_ceil(8) != end {
                return Err(Error::Corrupt {
                    rule: "a stream does not end with its last codeword",
                });
            }
            if position % 8 > 0 && streams[end as usize - 1] << (position % 8) != 0 {
                return Err(PADDING);
            }
        }
        Ok(values)
    }
}

const PADDING: Error = Error::Corrupt { rule: "a padding bit is set" };

fn stored<T: Value>(reader: Reader<'_, MsbFirst>, len: usize) -> Result<Vec<T>, Error> {
    let stored = plain_values::<T>(reader, len)?;
    let mut values = filled(T::default(), len)?;
    values.iter_mut().zip(stored).for_each(|(slot, value)| *slot = value);
    Ok(values)
}

fn constant<T: Value>(reader: Reader<'_, MsbFirst>, len: usize) -> Result<Vec<T>, Error> {
    let mut copies = plain_values(reader, len.div_ceil(CONSTANT_RUN))?;
    let value = copies.next().unwrap_or_default();
    if copies.any(|copy| copy != value) {
        return Err(Error::Corrupt { rule: "the copies of a constant differ" });
    }
    filled(value, len)
}

/// A body of `len` little-endian values.
fn plain_values<T: Value>(
    reader: Reader<'_, MsbFirst>,
    len: usize,
) -> Result<impl Iterator<Item = T>, Error> {
    let bytes = body(reader, (len as u64).saturating_mul(T::BYTES as u64))?;
    Ok(bytes.chunks_exact(T::BYTES).map(|value| {
        let mut widened = [0; 4];
        widened[..T::BYTES].copy_from_slice(value);
        T::truncate(u32::from_le_bytes(widened))
    }))
}

/// All that follows the header, which must be `size` bytes.
fn body(mut reader: Reader<'_, MsbFirst>, size: u64) -> Result<&[u8], Error> {
    if reader.align() != 0 {
        return Err(PADDING);
    }
    let body = reader.read_bytes(size.try_into().unwrap_or(usize::MAX))?;
    if reader.remaining() > 0 {
        return Err(Error::Corrupt { rule: "bytes follow the end" });
    }
    Ok(body)
}

fn filled<T: Value>(value: T, len: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    grow(&mut values, len, value)?;
    Ok(values)
}
