//! Blocks, a table and records that this encoder once made, which every later version must decode.
//!
//! `HUFFKRAFT_NEW_GOLDEN=1 cargo test --test block golden` writes the files that are missing.

use super::*;
use huffkraft::block::{MAX_LEN, TrainedTable};
use std::path::Path;
use std::{env, fs};

/// Bytes below `2^bits`, the low ones far more often. Plain arithmetic, so they can never change.
fn original(len: usize, bits: u32) -> Vec<u8> {
    let step = |x: &u32| Some(x.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let byte = |x: u32| (x >> 24 >> (8 - bits) >> ((x >> 12) % bits)) as u8;
    std::iter::successors(Some(1), step).take(len).map(byte).collect()
}

fn golden(name: &str, make: impl FnOnce() -> Vec<u8>) -> Vec<u8> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden/block").join(name);
    if env::var_os("HUFFKRAFT_NEW_GOLDEN").is_some() && !path.exists() {
        fs::write(&path, make()).unwrap();
    }
    fs::read(path).unwrap()
}

#[test]
fn every_block_form() {
    for (name, form, options, data) in [
        ("stored", 0, OPTIONS[0], original(20, 8)),
        ("repeated", 1, OPTIONS[0], vec![9; 5000]),
        ("streams", 2, OPTIONS[2], original(2000, 8)),
        ("pivot", 3, OPTIONS[4], original(4000, 8)),
        ("pivot-optimal", 3, OPTIONS[5], original(4000, 8)),
        ("pivot-two-segments", 3, OPTIONS[4], original(66_000, 2)),
    ] {
        let block = golden(&format!("{name}.block"), || encode(options, &data));
        assert_eq!(block[0] & 15, form, "{name}");
        assert!(decode(&block, data.len()).unwrap() == data, "{name}");
        assert!(reference::decode(&block, data.len()).unwrap() == data, "{name}");
    }
}

#[test]
fn a_table_and_every_record_form() {
    let saved =
        golden("trained.table", || TrainedTable::from_samples([original(5000, 6)]).to_bytes());
    let table = TrainedTable::from_bytes(&saved).unwrap();
    for (name, data) in [
        ("stored", vec![200; 9]),
        ("one-stream", original(70, 6)),
        ("one-stream-unseen", original(70, 7)),
        ("four-streams", original(700, 6)),
        ("four-streams-unseen", original(700, 7)),
        ("pivot", original(4500, 6)),
    ] {
        let record = golden(&format!("{name}.record"), || {
            let mut record = data.clone();
            let len = table.encode(&data, &mut record).unwrap();
            record[..len].to_vec()
        });
        assert_eq!(record == data, name == "stored");
        assert_eq!(trained::decode_record(&table, &record, data.len()).unwrap(), data, "{name}");
    }
}

/// A release may choose other codes, and then changes this value. No CPU or word size may.
#[test]
fn every_cpu_writes_the_same_bytes() {
    let mut all = crc32fast::Hasher::new();
    for (len, bits) in [(300, 4), (5000, 7), (40_000, 8), (MAX_LEN, 5)] {
        OPTIONS.into_iter().for_each(|options| all.update(&encode(options, &original(len, bits))));
        all.update(&TrainedTable::from_samples([original(len, bits)]).to_bytes());
    }
    assert_eq!(all.finalize(), 704_832_893);
}

#[test]
fn the_worked_example_in_the_format_holds() {
    let text = *b"abracadabraabracadabraabracadabra";
    let format =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/format.md")).unwrap();
    assert!(format.contains(std::str::from_utf8(&text).unwrap()));
    for layout in [Layout::Streams, Layout::Pivot] {
        let block = encode((layout, Goal::Size), &text);
        let hex: Vec<_> = block.iter().map(|byte| format!("{byte:02X}")).collect();
        assert!(format.contains(&hex.join(" ")), "{layout:?}: {}", hex.join(" "));
        assert_eq!(reference::decode(&block, text.len()).unwrap(), text);
    }
}
