//! The DHT segment (T.81, B.2.4.2).

use alloc::vec::Vec;

use super::error::Error;
use super::table::{Class, MAX_LENGTH, Table};

const MARKER: [u8; 2] = [0xff, 0xc4];

/// The length field counts itself, and not the marker.
const LENGTH_LEN: usize = 2;

/// The tables of the DHT segment whose marker starts `bytes`, and how many bytes it takes.
///
/// # Errors
/// If the bytes are no such segment, or as [`Table::from_counts_and_symbols`].
pub fn read_segment(bytes: &[u8]) -> Result<(Vec<Table>, usize), Error> {
    let (&marker, rest) = bytes.split_first_chunk().ok_or(Error::Truncated)?;
    if marker != MARKER {
        return Err(Error::NotDht);
    }
    let len = usize::from(u16::from_be_bytes(*rest.first_chunk().ok_or(Error::Truncated)?));
    let segment = rest.get(..len).ok_or(Error::Truncated)?;
    let mut body = segment.get(LENGTH_LEN..).ok_or(Error::WrongLength)?;

    let mut tables = Vec::new();
    while let Some((&place, rest)) = body.split_first() {
        let (counts, rest) = rest.split_first_chunk::<MAX_LENGTH>().ok_or(Error::WrongLength)?;
        let listed = counts.iter().copied().map(usize::from).sum();
        let (symbols, rest) = rest.split_at_checked(listed).ok_or(Error::WrongLength)?;
        let class = match place >> 4 {
            0 => Class::Dc,
            1 => Class::Ac,
            class => return Err(Error::InvalidClass { class }),
        };
        tables.push(Table::from_counts_and_symbols(class, place & 0xf, counts, symbols)?);
        body = rest;
    }
    Ok((tables, MARKER.len() + len))
}

/// One DHT segment, from its marker on, that defines all of `tables`.
///
/// # Errors
/// If a table has a codeword of all ones, or they do not fit in one segment.
pub fn write_segment(tables: &[Table]) -> Result<Vec<u8>, Error> {
    let mut body = Vec::new();
    let mut len = LENGTH_LEN as u16;
    for table in tables {
        let (counts, symbols) = table.counts_and_symbols();
        // Codewords count up from zero, so only the last one of a complete code is all ones.
        if let Some(&symbol) = symbols.last().filter(|_| table.codebook().is_complete()) {
            return Err(Error::AllOnes { symbol });
        }
        body.push((table.class() as u8) << 4 | table.slot());
        body.extend(counts.iter().chain(symbols));
        len = u16::try_from(LENGTH_LEN + body.len()).map_err(|_| Error::SegmentTooLong)?;
    }
    Ok([&MARKER[..], &len.to_be_bytes(), &body].concat())
}
