//! Trained tables: records against the reference, and the saved form.

use super::*;
use fastrand::Rng;
use huffkraft::block::{MAX_LEN, TrainedTable};

fn encode_record(table: &TrainedTable, data: &[u8], room: usize) -> Result<Vec<u8>, Error> {
    on_every_backend(|backend| {
        let mut record = vec![0xA5; room];
        let len = table.clone().with_backend(backend).encode(data, &mut record)?;
        Ok(record[..len].to_vec())
    })
}

pub fn decode_record(table: &TrainedTable, record: &[u8], len: usize) -> Result<Vec<u8>, Error> {
    on_every_backend(|backend| {
        let mut data = vec![0xA5; len];
        table.clone().with_backend(backend).decode(record, &mut data).map(|()| data)
    })
}

/// Loads a table whose two short codes start with these pairs of lengths.
fn table_of(first: &[u8], second: &[u8]) -> Result<TrainedTable, Error> {
    let mut saved = b"\x89HKT\x01".to_vec();
    for code in [first, second, &[0x88; 128]] {
        saved.extend((0..128).map(|at| code.get(at).unwrap_or(&0)));
    }
    saved.extend(crc32fast::hash(&saved).to_le_bytes());
    TrainedTable::from_bytes(&saved)
}

/// A table whose first short code has these lengths, and its codes for the reference.
fn table_with(lengths: &reference::Lengths) -> (TrainedTable, [reference::Lengths; 3]) {
    let pairs = Vec::from_iter(lengths.chunks(2).map(|two| (two[1] << 4 | two[0]) as u8));
    let table = table_of(&pairs, &[0x88; 128]).unwrap();
    let codes = reference::read_table(&table.to_bytes()).unwrap();
    (table, codes)
}

/// Training makes only some shapes of code, and only data that suits them.
#[test]
fn records_in_any_code_match_the_reference() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..40 {
        let lengths = samples::lengths(&mut rng, 11);
        let (table, codes) = table_with(&lengths);
        for _ in 0..10 {
            let len = rng.u32(..600) as usize;
            let data = samples::data_in(&mut rng, &lengths, len);
            let record = encode_record(&table, &data, len).unwrap();
            assert!(record == reference::encode_record(&codes, &data));
            assert!(decode_record(&table, &record, len).unwrap() == data);
        }
    }
}

/// Vector encoders join eight codewords, of as few as eight bits or as many as 88, and fill up a step.
#[test]
fn the_shortest_and_the_longest_groups_are_written_at_every_length() {
    let (table, codes) = table_with(&samples::ladder(11));
    for len in (1..140).chain(256..264) {
        for long in [0..0, 8..16, len / 2..len / 2 + 20] {
            let data = Vec::from_iter((0..len).map(|at| if long.contains(&at) { 11 } else { 0 }));
            let record = encode_record(&table, &data, 2 * len + 32).unwrap();
            assert!(record == reference::encode_record(&codes, &data), "{len}, {long:?}");
            assert!(decode_record(&table, &record, len).unwrap() == data);
        }
    }
}

/// Half a table would take 128 for 0, which the code has.
#[test]
fn an_unseen_byte_is_noticed_beyond_half_a_table() {
    let (table, codes) = table_with(&samples::ladder(11));
    for len in [71, 96, 259] {
        for at in 0..len {
            let mut data = vec![0; len];
            data[at] = 128;
            let record = encode_record(&table, &data, 2 * len).unwrap();
            assert!(record == reference::encode_record(&codes, &data), "{at} of {len}");
        }
    }
}

/// Up to 128 symbols are looked up in half a table.
#[test]
fn the_last_symbol_decodes_around_half_a_table() {
    for symbols in 128..=130 {
        let length = |symbol| if symbol < 256 - symbols { 7 } else { 8 };
        let lengths = std::array::from_fn(|at| if at < symbols { length(at) } else { 0 });
        let (table, codes) = table_with(&lengths);
        let data = Vec::from_iter(0..symbols as u8);
        let record = reference::encode_record(&codes, &data);
        assert!(record.len() < symbols);
        assert_eq!(decode_record(&table, &record, symbols).unwrap(), data);
    }
}

/// The zeros past a cut decode to just what was cut off, which may be a whole window of 64 codewords.
#[test]
fn a_record_of_zeros_is_missed_wherever_it_is_cut() {
    let (table, codes) = table_with(&samples::ladder(11));
    for len in [126, 127, 128, 191, 255] {
        let record = reference::encode_record(&codes, &vec![0; len]);
        for cut in 0..record.len() {
            assert_eq!(decode_record(&table, &record[..cut], len), Err(Error::Truncated));
        }
    }
}

/// Only the last stream's end is checked, so the others may read far past their sizes.
#[test]
fn a_stream_may_run_into_the_next() {
    let (table, codes) = table_with(&samples::ladder(11));
    let mut record = reference::encode_record(&codes, &[0; 256]);
    record[5..26].fill(0xFF);
    let expected = reference::decode_record(&codes, &record, 256).unwrap();
    assert_eq!(decode_record(&table, &record, 256).unwrap(), expected);
}

#[test]
fn records_match_the_reference_whole_and_damaged() {
    let mut rng = Rng::with_seed(1);
    let mut first_bits = [0; 2];
    for _ in 0..30 {
        let source = samples::data(&mut rng, 12_000);
        let table = TrainedTable::from_samples(source[..6000].chunks(100));
        let codes = reference::read_table(&table.to_bytes()).unwrap();
        for _ in 0..25 {
            let len = rng.u32(..6000) as usize >> rng.u32(..8);
            let mut data = source[6000..][..len].to_vec();
            if len > 0 && rng.u32(..3) == 0 {
                data[rng.u32(..len as u32) as usize] = rng.u8(..);
            }
            let mut record = encode_record(&table, &data, len + 100).unwrap();
            assert!(record == reference::encode_record(&codes, &data));
            assert!(encode_record(&table, &data, record.len()).unwrap() == record);
            assert!(decode_record(&table, &record, len).unwrap() == data);
            if record.len() < len {
                first_bits[usize::from(record[0] & 1)] += 1;
                assert_eq!(
                    encode_record(&table, &data, record.len() - 1),
                    Err(Error::BufferTooSmall)
                );
                assert_eq!(
                    decode_record(&table, &record[..record.len() - 1], len),
                    Err(Error::Truncated)
                );
            }
            samples::damage(&mut rng, &mut record);
            assert!(
                decode_record(&table, &record, len).ok()
                    == reference::decode_record(&codes, &record, len)
            );
        }
    }
    assert!(first_bits.iter().all(|&count| count > 50), "{first_bits:?}");
}

#[test]
fn any_counts_make_a_table_for_any_bytes() {
    let all: Vec<u8> = (0..=255).collect();
    let mut one_huge = [0; 256];
    one_huge[0] = u64::MAX;
    for counts in [[0; 256], counts_of(b"aaa"), one_huge, [u64::MAX; 256]] {
        let table =
            TrainedTable::from_bytes(&TrainedTable::from_counts(&counts).to_bytes()).unwrap();
        for data in [&b""[..], b"a", b"aaa", &all, &vec![0; MAX_LEN]] {
            let record = encode_record(&table, data, data.len()).unwrap();
            assert!(decode_record(&table, &record, data.len()).unwrap() == data);
        }
    }
}

#[test]
fn an_unseen_byte_is_noticed_at_every_place() {
    let table = TrainedTable::from_samples([b"aaaaaaaaaaaab".repeat(1000)]);
    for len in 4..100 {
        for at in 0..len {
            let mut data = vec![b'a'; len];
            data[at] = 200;
            let record = encode_record(&table, &data, len).unwrap();
            assert!(record.len() < len);
            assert_eq!(decode_record(&table, &record, len).unwrap(), data);
        }
    }
}

/// Each lookup yields as many symbols as it can, or each node is as long as a segment.
#[test]
fn records_at_either_extreme_round_trip() {
    let table = TrainedTable::from_counts(&std::array::from_fn(|byte| 1 << 40 >> byte.min(41)));
    let codes = reference::read_table(&table.to_bytes()).unwrap();
    for len in [255, 1024, 2047, 3 * 4096] {
        for rare in [0, len / 3] {
            let data = [vec![40; rare], vec![0; len - rare]].concat();
            let record = encode_record(&table, &data, len).unwrap();
            assert!(record.len() < len && record == reference::encode_record(&codes, &data));
            assert!(decode_record(&table, &record, len).unwrap() == data);
        }
    }
}

/// Long records are coded in stack space that is not cleared first.
#[test]
fn no_buffer_shows_what_the_stack_held() {
    #[inline(never)]
    fn soil_stack(byte: u8) {
        std::hint::black_box(&mut [byte; 96 * 1024]);
    }
    let data = samples::data(&mut Rng::with_seed(3), 5000);
    for table in [TrainedTable::from_counts(&[1; 256]), TrainedTable::from_samples([&data])] {
        let record = encode_record(&table, &data, data.len()).unwrap();
        for table in Backend::available().map(|backend| table.clone().with_backend(backend)) {
            for room in [record.len() / 2, 4100, record.len(), 6000] {
                let [first, second] = [0, 255].map(|stale| {
                    let (mut coded, mut restored) = (vec![0; room], vec![0; data.len()]);
                    soil_stack(stale);
                    let written = table.encode(&data, &mut coded);
                    soil_stack(stale);
                    let read = table.decode(&record[..room.min(record.len())], &mut restored);
                    (written, coded, read, restored)
                });
                assert!(first == second, "{table:?}, {room} bytes of room");
            }
        }
    }
}

#[test]
fn a_record_above_the_limit_is_refused() {
    let (table, len) = (TrainedTable::from_counts(&[1; 256]), MAX_LEN + 1);
    assert_eq!(encode_record(&table, &vec![0; len], len), Err(Error::BlockTooLong { len }));
    assert_eq!(decode_record(&table, &[0], len), Err(Error::BlockTooLong { len }));
}

#[test]
fn a_damaged_table_is_refused() {
    let saved = TrainedTable::from_samples(["abracadabra"]).to_bytes();
    let load = |saved: &[u8]| TrainedTable::from_bytes(saved).map(|table| table.to_bytes());
    let changed = |at: usize, byte| load(&[&saved[..at], &[byte], &saved[at + 1..]].concat());
    assert!(saved.len() <= TrainedTable::MAX_SAVED_LEN);
    assert_eq!(load(&saved).as_ref(), Ok(&saved));
    assert!((0..saved.len()).all(|len| load(&saved[..len]) == Err(Error::Truncated)));
    assert!(
        (0..8 * saved.len()).all(|bit| changed(bit / 8, saved[bit / 8] ^ 1 << (bit % 8)).is_err())
    );
    assert_eq!(load(&[&saved[..], &[0]].concat()), Err(Error::TrailingBytes));
    assert_eq!(load(b"PK\x03\x04"), Err(Error::NotATrainedTable));
    assert_eq!(changed(4, 2), Err(Error::UnknownTableVersion { version: 2 }));
    assert_eq!(changed(5, 1), Err(Error::OversubscribedCode));
    assert_eq!(changed(5 + usize::from(b'a') / 2, 0), Err(Error::IncompleteCode));
}

#[test]
fn a_checksum_does_not_excuse_an_illegal_code() {
    let saved = |first: &[u8], second: &[u8]| table_of(first, second).map(drop);
    assert_eq!(saved(&[0x11], &[0x88; 128]), Ok(()));
    assert_eq!(saved(&[0x11], &[0x11]), Err(Error::InvalidCodeTable));
    assert_eq!(
        saved(&[0x21, 0x43, 0x65, 0x87, 0xA9, 0xCB, 0x0C], &[0x88; 128]),
        Err(Error::InvalidCodeTable)
    );
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn threads_share_one_table() {
    let data = samples::data(&mut Rng::with_seed(2), 4000);
    let table = TrainedTable::from_samples([&data]);
    std::thread::scope(|scope| {
        for part in data.chunks(1000) {
            let table = &table;
            scope.spawn(move || {
                let record = encode_record(table, part, part.len()).unwrap();
                assert_eq!(decode_record(table, &record, part.len()).unwrap(), part);
            });
        }
    });
}
