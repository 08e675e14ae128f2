use fastrand::Rng;
use huffkraft::bits::{LsbFirst, Reader, Writer};
use huffkraft::deflate::{Alphabet, Error, Tables};
use huffkraft::symbols::Encoder;
use miniz_oxide::{deflate::compress_to_vec, inflate::decompress_to_vec};

use crate::{gunzip, skewed, wrap};

const END: u32 = 256;

/// The symbol of a match of three bytes.
const MATCH: u32 = 257;

/// A final dynamic block, up to its end, which `put` writes with the two encoders.
fn block(
    tables: &Tables,
    put: impl FnOnce(&Encoder<LsbFirst>, &Encoder<LsbFirst>, &mut Writer<LsbFirst>),
) -> Vec<u8> {
    let mut writer = Writer::new();
    writer.write(0b101, 3);
    tables.write(&mut writer).unwrap();
    let literals = Encoder::new(tables.literal_code()).unwrap();
    put(&literals, &Encoder::new(tables.distance_code()).unwrap(), &mut writer);
    literals.encode(END, &mut writer).unwrap();
    writer.finish()
}

fn tables_of(block: &[u8]) -> Result<Tables, Error> {
    let mut reader = Reader::new(block);
    assert_eq!(reader.read(3).unwrap() >> 1, 2, "the block is dynamic");
    Tables::read(&mut reader).inspect_err(|_| assert_eq!(reader.position(), 3))
}

fn literal_lengths(entries: &[(u32, u8)]) -> Vec<u8> {
    let mut lengths = vec![0; 286];
    entries.iter().for_each(|&(symbol, length)| lengths[symbol as usize] = length);
    lengths
}

#[test]
fn built_tables_are_complete_and_the_peer_reads_them() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (density, spread) = (rng.u8(..), rng.u32(..64));
        let mut counts = |most: usize| -> Vec<u64> {
            let len = rng.usize(..=most);
            (0..len).map(|_| u64::from(rng.u8(..) < density) << rng.u32(..=spread)).collect()
        };
        let (literal_counts, distance_counts) = (counts(286), counts(30));
        let tables = Tables::from_counts(&literal_counts, &distance_counts).unwrap();
        assert!(tables.literal_code().is_complete() && tables.distance_code().is_complete());

        let used = (0..=255).zip(&literal_counts).filter(|&(_, &count)| count > 0);
        let bytes: Vec<u8> = used.map(|(byte, _)| byte).collect();
        let raw = block(&tables, |literals, _, writer| {
            bytes.iter().for_each(|&byte| literals.encode(byte.into(), writer).unwrap());
        });
        assert_eq!(decompress_to_vec(&raw).unwrap(), bytes);
        assert_eq!(tables_of(&raw), Ok(tables));
    }
}

#[test]
fn the_peers_tables_are_read_and_written_again() {
    for bits in 2..=8 {
        let bytes = skewed(2, 3000, bits);
        let raw = compress_to_vec(&bytes, 6);
        let mut reader = Reader::new(&raw);
        let mut writer = Writer::new();
        writer.write(reader.read(3).unwrap(), 3);
        Tables::read(&mut reader).unwrap().write(&mut writer).unwrap();
        while let Ok(bit) = reader.read(1) {
            writer.write(bit, 1);
        }
        assert_eq!(decompress_to_vec(&writer.finish()).unwrap(), bytes);
    }
}

#[test]
fn a_single_distance_codeword_decodes_and_the_other_is_invalid() {
    let lengths = literal_lengths(&[(97, 1), (END, 2), (MATCH, 2)]);
    for symbol in 0..4 {
        let mut distances = [0; 4];
        distances[symbol] = 1;
        let tables = Tables::from_lengths(&lengths, &distances).unwrap();
        let [used, unused] = [0, 1].map(|codeword| {
            block(&tables, |literals, _, writer| {
                [97, 97, 97, 97, MATCH].iter().for_each(|&at| literals.encode(at, writer).unwrap());
                writer.write(codeword, 1);
            })
        });
        assert_eq!(decompress_to_vec(&used).unwrap(), b"aaaaaaa");
        assert_eq!(gunzip(&wrap(&used, b"aaaaaaa")).unwrap(), b"aaaaaaa");
        assert!(gunzip(&wrap(&unused, b"aaaaaaa")).unwrap_err().contains("invalid code"));
    }
}

#[test]
fn an_empty_distance_code_is_accepted_until_a_distance_is_needed() {
    let tables =
        Tables::from_lengths(&literal_lengths(&[(97, 1), (END, 2), (MATCH, 2)]), &[]).unwrap();
    let [without, with] = [97, MATCH].map(|second| {
        block(&tables, |literals, _, writer| {
            [97, second].iter().for_each(|&symbol| literals.encode(symbol, writer).unwrap());
        })
    });
    assert!(tables_of(&without).unwrap().distance_code().is_empty());
    assert_eq!(gunzip(&wrap(&without, b"aa")).unwrap(), b"aa");
    assert!(gunzip(&wrap(&with, b"aaaa")).unwrap_err().contains("invalid code"));
}

#[test]
fn bad_lengths_are_refused_by_name() {
    use Alphabet::{Distances, Literals};
    let good = literal_lengths(&[(0, 1), (END, 1)]);
    let cases: [(&[u8], &[u8], Error); 9] = [
        (&[0; 287], &[], Error::TooManySymbols(Literals)),
        (&good, &[0; 31], Error::TooManySymbols(Distances)),
        (&good, &[1, 16], Error::TooLong(Distances)),
        (&[8; 257], &[], Error::Oversubscribed(Literals)),
        (&good, &[1, 1, 1], Error::Oversubscribed(Distances)),
        (&[15; 286], &[], Error::Incomplete(Literals)),
        (&good, &[2], Error::Incomplete(Distances)),
        (&[8; 256], &[], Error::NoEndOfBlock),
        (&[], &[], Error::NoEndOfBlock),
    ];
    for (literals, distances, error) in cases {
        assert_eq!(Tables::from_lengths(literals, distances), Err(error));
    }
    assert_eq!(Tables::from_counts(&[], &[1; 31]), Err(Error::TooManySymbols(Distances)));
    assert_eq!(Tables::fixed().write(&mut Writer::new()), Err(Error::TooManySymbols(Literals)));
}

#[test]
fn bad_headers_are_refused_by_name() {
    // The lengths are those of the symbols 16, 17, 18 and 0. Each byte of `data` is written whole.
    let read = |literals: u32, lengths: [u32; 4], data: &[u32]| {
        let mut writer = Writer::<LsbFirst>::new();
        writer.write(0b101 | (literals - 257) << 3, 17);
        lengths.iter().for_each(|&length| writer.write(length, 3));
        data.iter().for_each(|&byte| writer.write(byte, 8));
        tables_of(&writer.finish()).unwrap_err()
    };
    let zeros = |count: u32| (count - 11) << 1 | 1;
    assert_eq!(read(257, [1, 1, 1, 0], &[]), Error::Oversubscribed(Alphabet::CodeLengths));
    assert_eq!(read(257, [0, 0, 1, 0], &[]), Error::Incomplete(Alphabet::CodeLengths));
    assert_eq!(read(257, [0, 0, 0, 0], &[]), Error::Incomplete(Alphabet::CodeLengths));
    assert_eq!(read(257, [1, 0, 1, 0], &[0]), Error::NothingToRepeat);
    assert_eq!(read(257, [1, 0, 1, 0], &[zeros(138), zeros(121)]), Error::RunTooLong);
    assert_eq!(read(257, [1, 0, 1, 0], &[zeros(138), zeros(120)]), Error::NoEndOfBlock);
    let too_many = Error::TooManySymbols(Alphabet::Literals);
    assert_eq!(read(287, [1, 0, 1, 0], &[zeros(138), zeros(138), zeros(12)]), too_many);
}

#[test]
fn tables_that_are_cut_short_ended_early() {
    let raw = compress_to_vec(&skewed(3, 3000, 8), 6);
    let whole = (1..).find(|&len| tables_of(&raw[..len]) != Err(Error::Truncated)).unwrap();
    assert!(whole > 20);
    assert_eq!(tables_of(&raw[..whole]).unwrap(), tables_of(&raw).unwrap());
}
