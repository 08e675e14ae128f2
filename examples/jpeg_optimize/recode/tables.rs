//! The Huffman tables that a file has defined so far.
//!
//! As in libjpeg, a table is checked only when a scan uses it, and it may list a symbol twice.
//! `jpeg::read_segment` is stricter on both counts, so the lists are kept as they come.

use std::collections::HashMap;

use huffkraft::bits::{MsbFirst, Reader};
use huffkraft::code::Codebook;
use huffkraft::jpeg::{Class, Error, Table};
use huffkraft::symbols::{self, Decoder};

use super::Result;

const MAX_SYMBOLS: usize = 256;

/// The counts of each length and the symbols, by the byte that holds the class and the slot.
pub struct Tables(HashMap<u8, ([u8; 16], Vec<u8>)>);

pub struct TableDecoder {
    /// Gives a place in `symbols`.
    places: Decoder<MsbFirst>,
    symbols: Vec<u8>,
}

impl Tables {
    /// Starts with the default tables, which frames of Motion JPEG rely on.
    pub fn new() -> Self {
        let lists = Table::defaults().map(|table| {
            let (counts, symbols) = table.counts_and_symbols();
            (key(table.class(), table.slot()), (*counts, symbols.to_vec()))
        });
        Self(lists.into())
    }

    /// Takes the tables in the body of a DHT segment.
    pub fn define(&mut self, mut body: &[u8]) -> Result<()> {
        while let Some((&key, rest)) = body.split_first() {
            match (key >> 4, key & 0xf) {
                (class @ 2.., _) => return Err(Error::InvalidClass { class }.into()),
                (_, slot @ 4..) => return Err(Error::InvalidSlot { slot }.into()),
                _ => {}
            }
            let (counts, rest) = rest.split_first_chunk().ok_or(Error::WrongLength)?;
            let listed = counts.iter().copied().map(usize::from).sum();
            let (symbols, rest) = rest.split_at_checked(listed).ok_or(Error::WrongLength)?;
            self.0.insert(key, (*counts, symbols.to_vec()));
            body = rest;
        }
        Ok(())
    }

    pub fn decoder(&self, class: Class, slot: u8) -> Result<TableDecoder> {
        let lists = self.0.get(&key(class, slot));
        let (counts, symbols) = lists.ok_or("a scan uses an undefined table")?;
        if symbols.len() > MAX_SYMBOLS {
            return Err("a scan uses a table of more than 256 symbols".into());
        }
        let places = Vec::from_iter(0..symbols.len() as u32);
        let codebook = Codebook::from_counts_and_symbols(&counts.map(u32::from), &places)
            .or(Err("a scan uses a table whose lengths are oversubscribed"))?;
        Ok(TableDecoder { places: Decoder::new_incomplete(&codebook)?, symbols: symbols.clone() })
    }
}

fn key(class: Class, slot: u8) -> u8 {
    (class as u8) << 4 | slot
}

impl TableDecoder {
    #[inline(always)]
    pub fn decode(
        &self,
        reader: &mut Reader<'_, MsbFirst>,
    ) -> std::result::Result<u32, symbols::Error> {
        Ok(self.symbols[self.places.decode(reader)? as usize].into())
    }
}
