//! The parsers of DEFLATE's code tables and JPEG's DHT segments, on damaged and on raw bytes.

#![no_main]

use arbitrary::Arbitrary;
use huffkraft::bits::{LsbFirst, MsbFirst, Order, Reader, Writer};
use huffkraft::code::Codebook;
use huffkraft::deflate::Tables;
use huffkraft::jpeg::{self, Class, Table};
use huffkraft::symbols::{Decoder, Encoder};
use miniz_oxide::inflate::decompress_to_vec;

const END_OF_BLOCK: u32 = 256;

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    seed: u64,
    /// How many symbols each of two codes has.
    sizes: [u16; 2],
    /// How many bits the counts spread over, and so how deep the codes get.
    spread: u8,
    /// Where to change a byte, and which of its bits.
    flips: Vec<(u16, u8)>,
    cut: Option<u16>,
    raw: &'a [u8],
}

libfuzzer_sys::fuzz_target!(|input: Input<'_>| {
    let tables = Tables::from_counts(&input.counts(0, 286), &input.counts(1, 30)).unwrap();
    let mut writer = Writer::new();
    tables.write(&mut writer).unwrap();
    let header = writer.finish();
    assert_eq!(check_deflate(&header), Some(tables));
    check_deflate(&input.damage(header));
    check_deflate(input.raw);

    let tables = [(0, Class::Ac, 256), (1, Class::Dc, 17)].map(|(index, class, alphabet)| {
        let mut counts = input.counts(index, alphabet);
        counts.resize(256, 0);
        Table::from_counts(class, input.seed as u8 % 4, &counts.try_into().unwrap()).unwrap()
    });
    let segment = jpeg::write_segment(&tables).unwrap();
    assert_eq!(check_jpeg(&segment), Some(tables.to_vec()));
    check_jpeg(&input.damage(segment));
    check_jpeg(input.raw);
    check_jpeg(
        &[&[0xff, 0xc4], &(input.raw.len() as u16).wrapping_add(2).to_be_bytes(), input.raw]
            .concat(),
    );
});

impl Input<'_> {
    fn counts(&self, index: usize, alphabet: usize) -> Vec<u64> {
        let mut rng = fastrand::Rng::with_seed(self.seed ^ index as u64);
        let mut counts = vec![0; alphabet];
        let used = usize::from(self.sizes[index]) % (alphabet + 1);
        counts[..used].fill_with(|| 1 << rng.u8(..=self.spread % 64));
        rng.shuffle(&mut counts);
        counts
    }

    fn damage(&self, mut bytes: Vec<u8>) -> Vec<u8> {
        let len = bytes.len();
        self.flips.iter().for_each(|&(at, bits)| bytes[usize::from(at) % len] ^= bits);
        bytes.truncate(self.cut.map_or(len, |cut| usize::from(cut) % len));
        bytes
    }
}

/// Tables that are accepted can be written again and coded with, and `miniz_oxide` reads them alike.
fn check_deflate(bytes: &[u8]) -> Option<Tables> {
    let mut reader = Reader::new(bytes);
    let Ok(tables) = Tables::read(&mut reader) else {
        assert_eq!(reader.position(), 0);
        return None;
    };
    let mut writer = Writer::new();
    tables.write(&mut writer).unwrap();
    assert_eq!(Tables::read(&mut Reader::new(&writer.finish())).as_ref(), Ok(&tables));
    for code in [tables.literal_code(), tables.distance_code()] {
        check_coding::<LsbFirst>(code, &Decoder::new(code).unwrap());
    }

    // A last, dynamic block: the very bits that were read, each literal, and the end.
    let mut block = Writer::<LsbFirst>::new();
    block.write(0b101, 3);
    let mut header = Reader::<LsbFirst>::new(bytes);
    (0..reader.position()).for_each(|_| block.write(header.read(1).unwrap(), 1));
    let symbols = tables.literal_code().iter().map(|(symbol, _)| symbol);
    let literals: Vec<_> = symbols.filter_map(|symbol| u8::try_from(symbol).ok()).collect();
    let encoder = Encoder::new(tables.literal_code()).unwrap();
    for symbol in literals.iter().copied().map(u32::from).chain([END_OF_BLOCK]) {
        encoder.encode(symbol, &mut block).unwrap();
    }
    assert_eq!(decompress_to_vec(&block.finish()).unwrap(), literals);
    Some(tables)
}

/// Tables that are accepted can be coded with, and are written as they were read.
fn check_jpeg(bytes: &[u8]) -> Option<Vec<Table>> {
    let (tables, len) = jpeg::read_segment(bytes).ok()?;
    let mut has_all_ones = false;
    for code in tables.iter().map(Table::codebook) {
        check_coding::<MsbFirst>(code, &Decoder::new_incomplete(code).unwrap());
        has_all_ones |= code.iter().any(|(_, word)| word.bits() + 1 == 1 << word.length());
    }
    match jpeg::write_segment(&tables) {
        Ok(written) => assert!(!has_all_ones && written == bytes[..len]),
        Err(error) => assert!(has_all_ones && matches!(error, jpeg::Error::AllOnes { .. })),
    }
    Some(tables)
}

fn check_coding<O: Order>(code: &Codebook, decoder: &Decoder<O>) {
    let (encoder, mut writer) = (Encoder::<O>::new(code).unwrap(), Writer::new());
    code.iter().for_each(|(symbol, _)| encoder.encode(symbol, &mut writer).unwrap());
    let bytes = writer.finish();
    let mut reader = Reader::new(&bytes);
    code.iter().for_each(|(symbol, _)| assert_eq!(decoder.decode(&mut reader), Ok(symbol)));
}
