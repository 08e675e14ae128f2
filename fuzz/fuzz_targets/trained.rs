//! Trained tables load, encode and decode as the reference does, on every backend.

#![no_main]

use huffkraft::Backend;
use huffkraft::block::{MAX_LEN, TrainedTable};
use huffkraft_fuzz::block_reference as reference;
use huffkraft_fuzz::damage::{Damage, assert_verdict};
use huffkraft_fuzz::data::{self, Stretch};

#[derive(arbitrary::Arbitrary, Debug)]
struct Case {
    sample: Stretch,
    changed_counts: Vec<(u8, u64)>,
    table_damage: Option<Damage>,
    stretches: Vec<Stretch>,
    damage: Damage,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let Case { sample, changed_counts, table_damage, stretches, damage } = case;
    let mut counts = [0; 256];
    data::bytes(&[sample], MAX_LEN).iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    changed_counts.iter().for_each(|&(byte, count)| counts[usize::from(byte)] = count);
    let mut saved = TrainedTable::from_counts(&counts).to_bytes();
    if let Some(damage) = &table_damage {
        damage.apply(&mut saved, 0);
        if let Some((summed, checksum)) = saved.split_last_chunk_mut() {
            *checksum = crc32fast::hash(summed).to_le_bytes();
        }
    }
    let (table, codes) = (TrainedTable::from_bytes(&saved), reference::read_table(&saved));
    assert!(table.is_ok() == codes.is_some() && (table.is_ok() || table_damage.is_some()));
    let (Ok(table), Some(codes)) = (table, codes) else { return };
    assert_eq!(table.to_bytes(), saved);

    let data = data::bytes(&stretches, MAX_LEN);
    let mut record = reference::encode_record(&codes, &data);
    for backend in Backend::available() {
        let mut exact = vec![0xAA; record.len()];
        assert_eq!(table.clone().with_backend(backend).encode(&data, &mut exact), Ok(record.len()));
        assert!(exact == record);
    }
    let len = damage.apply(&mut record, data.len());
    assert_verdict(reference::decode_record(&codes, &record, len), (0, len), |backend, data| {
        table.clone().with_backend(backend).decode(&record, data)
    });
});
