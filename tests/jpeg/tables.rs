//! Tables and DHT segments.

use huffkraft::bits::{MsbFirst, Reader};
use huffkraft::code::{self, cost, lengths_from_counts};
use huffkraft::jpeg::{Class, Error, Table, read_segment, write_segment};
use huffkraft::symbols::Decoder;
use jpeg_encoder::ColorType;

use crate::{DHT, picture, segments};

fn segment(place: u8, counts: &[u8], symbols: &[u8]) -> Vec<u8> {
    let header = [0xff, DHT, 0, 19 + symbols.len() as u8, place];
    [&header, counts, &[0; 16][counts.len()..], symbols].concat()
}

fn table_cost(counts: &[u64; 256]) -> u128 {
    let table = Table::from_counts(Class::Ac, 3, counts).unwrap();
    assert!(table.codebook().max_length() <= 16 && !table.codebook().is_complete());
    let tables = vec![table];
    assert_eq!(read_segment(&write_segment(&tables).unwrap()).unwrap().0, tables);
    cost(counts, &tables[0].codebook().lengths().unwrap()).unwrap()
}

#[test]
fn another_encoders_segments_are_read_and_written_back() {
    for optimized in [false, true] {
        let jpeg = picture(ColorType::Rgb, 90, |e| e.set_optimized_huffman_tables(optimized));
        let mut all = Vec::new();
        for range in segments(&jpeg, DHT) {
            let (tables, len) = read_segment(&jpeg[range.start..]).unwrap();
            assert_eq!(len, range.len());
            assert_eq!(write_segment(&tables).unwrap(), jpeg[range]);
            all.extend(tables);
        }
        assert_eq!((all.len(), all == Table::defaults()), (4, !optimized));
    }
}

#[test]
fn tables_cost_the_least_that_the_rules_allow() {
    let mut rng = fastrand::Rng::with_seed(1);
    for used in 0..=256 {
        let mut counts = [0; 256];
        counts[..used].fill_with(|| 1 + (rng.u64(..) >> rng.u32(30..64)));
        rng.shuffle(&mut counts);
        // The best complete code for one more symbol, which is too rare to matter.
        let weighted: Vec<_> = counts.iter().map(|count| count * 32).chain([1]).collect();
        let lengths = lengths_from_counts(&weighted, Some(16)).unwrap();
        assert_eq!(Ok(table_cost(&counts)), cost(&counts, &lengths));
    }
    assert_eq!(table_cost(&[u64::MAX; 256]), u128::from(u64::MAX) * (256 * 8 + 1));
}

#[test]
fn the_all_ones_codeword_is_read_and_never_written() {
    let (tables, _) = read_segment(&segment(0x00, &[1, 2], &[4, 5, 6])).unwrap();
    let decoder = Decoder::new_incomplete(tables[0].codebook()).unwrap();
    assert_eq!(decoder.decode(&mut Reader::<MsbFirst>::new(&[0xff])), Ok(6));
    assert_eq!(write_segment(&tables), Err(Error::AllOnes { symbol: 6 }));
}

#[test]
fn bad_segments_are_refused_by_name() {
    let mut short = segment(0x10, &[1, 1], &[1, 2]);
    short[3] -= 1;
    for (bytes, error) in [
        (vec![0xff, 0xdb, 0, 2], Error::NotDht),
        (vec![0xff, DHT, 0, 1], Error::WrongLength),
        (vec![0xff, DHT, 0, 3, 0], Error::WrongLength),
        (short, Error::WrongLength),
        (segment(0x20, &[1], &[1]), Error::InvalidClass { class: 2 }),
        (segment(0x14, &[1], &[1]), Error::InvalidSlot { slot: 4 }),
        (segment(0x00, &[1], &[17]), Error::InvalidDcSymbol { symbol: 17 }),
        (segment(0x10, &[3], &[1, 2, 3]), code::Error::Oversubscribed { symbol: 3 }.into()),
        (segment(0x10, &[0, 2], &[7, 7]), code::Error::RepeatedSymbol { symbol: 7 }.into()),
    ] {
        assert_eq!(read_segment(&bytes), Err(error));
    }
    let whole = write_segment(&Table::defaults()).unwrap();
    assert!((0..whole.len()).all(|cut| read_segment(&whole[..cut]) == Err(Error::Truncated)));
}

#[test]
fn a_segment_holds_65535_bytes() {
    let [_, table, ..] = Table::defaults();
    let bytes = write_segment(&vec![table.clone(); 366]).unwrap();
    assert_eq!(read_segment(&bytes).unwrap().0.len(), 366);
    assert_eq!(write_segment(&vec![table; 367]), Err(Error::SegmentTooLong));
    assert_eq!(read_segment(&write_segment(&[]).unwrap()), Ok((Vec::new(), 4)));
}
