//! Raw bytes as each kind of stored code: a codebook, a trained table, JPEG's tables and DEFLATE's.
//! What follows a code is decoded with it.

#![no_main]

use huffkraft::bits::{LsbFirst, MsbFirst, Order, Reader};
use huffkraft::block::TrainedTable;
use huffkraft::code::Codebook;
use huffkraft::{deflate, jpeg, symbols};
use huffkraft_fuzz::lean::mutate;

/// Building a trained table's lookups takes about as long as decoding this many bytes.
const TABLE_COST: usize = 64 * 1024;
const MAX_SYMBOLS: usize = 16;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(table) = TrainedTable::from_bytes(input) {
        assert_eq!(table.to_bytes(), input);
    } else if let Ok((code, len)) = Codebook::load(input) {
        decode(&code, Reader::<MsbFirst>::new(&input[len..]));
    } else if let Ok((tables, len)) = jpeg::read_segment(input) {
        let rest = &input[len..];
        tables.iter().for_each(|table| decode(table.codebook(), Reader::<MsbFirst>::new(rest)));
    } else {
        // The three bits that start a last, dynamic block.
        let mut reader = Reader::<LsbFirst>::new(input);
        if reader.read(3) == Ok(0b101)
            && let Ok(tables) = deflate::Tables::read(&mut reader)
        {
            decode(tables.literal_code(), reader);
        }
    }
});

/// Each symbol takes as many bits as its codeword has.
fn decode<O: Order>(code: &Codebook, mut reader: Reader<'_, O>) {
    let Ok(decoder) = symbols::Decoder::<O>::new_incomplete(code) else { return };
    for _ in 0..MAX_SYMBOLS {
        let start = reader.position();
        let Ok(symbol) = decoder.decode(&mut reader) else { return };
        let codeword = code.codeword(symbol).unwrap();
        assert_eq!(reader.position() - start, u64::from(codeword.length()));
    }
}

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate(room, (len, max_len), seed, |input, _| match input.split_last_chunk_mut() {
        Some((summed, checksum)) if summed.starts_with(b"\x89HKT") => {
            *checksum = crc32fast::hash(summed).to_le_bytes();
            TABLE_COST
        }
        // Each bit may be a symbol.
        _ => 8 * input.len(),
    })
});
