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
fn every_shape_of_tuples() {
    let data = original(3001, 5);
    let coded = |inner: &[u8]| encode(OPTIONS[5], inner);
    let nested = |inner: &[u8]| reference::encode_tuples(&[0, 1, 16], inner, coded);
    let common: Vec<u8> = (0..15).collect();
    for (name, first_byte, block) in [
        ("tuples-2", 0x14, reference::encode_tuples(&common, &data, coded)),
        ("tuples-4", 0x24, reference::encode_tuples(&common[..3], &data, coded)),
        ("tuples-8", 0x34, reference::encode_tuples(&common[..1], &data, coded)),
        ("tuples-nested", 0x14, reference::encode_tuples(&common, &data, nested)),
    ] {
        let block = golden(&format!("{name}.block"), || block);
        assert_eq!(block[0], first_byte, "{name}");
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
    for (len, bits) in [(300, 4), (5000, 7), (40_000, 8), (MAX_LEN, 5), (MAX_LEN, 2), (50_001, 1)] {
        OPTIONS.into_iter().for_each(|options| all.update(&encode(options, &original(len, bits))));
        all.update(&TrainedTable::from_samples([original(len, bits)]).to_bytes());
    }
    assert_eq!(all.finalize(), 2_936_245_783);
}

#[track_caller]
fn assert_in_the_format(block: &[u8], original: &[u8]) {
    let format =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/format.md")).unwrap();
    let hex = Vec::from_iter(block.iter().map(|byte| format!("{byte:02X}"))).join(" ");
    assert!(format.contains(&hex), "{hex}");
    assert_eq!(reference::decode(block, original.len()).unwrap(), original);
    assert_eq!(decode(block, original.len()).unwrap(), original);
}

#[test]
fn the_worked_examples_in_the_format_hold() {
    let text = *b"abracadabraabracadabraabracadabra";
    for layout in [Layout::Streams, Layout::Pivot] {
        assert_in_the_format(&encode((layout, Goal::Size), &text), &text);
    }
    let stored = |inner: &[u8]| [&[0], inner].concat();
    assert_in_the_format(&reference::encode_tuples(b"abr", &text[..11], stored), &text[..11]);
}

#[test]
fn the_example_of_a_tile_holds() {
    // Eight symbols of three bits make one leaf, and so one tile.
    let data =
        Vec::from_iter((0..512).map(|field| if field % 64 == 0 { field / 64 } else { 0 } as u8));
    let block =
        reference::encode(3, &std::array::from_fn(|symbol| 3 * usize::from(symbol < 8)), &data);
    let mut tile = [0; 192];
    [tile[0], tile[64], tile[128]] = [0x88, 0xC6, 0xFA];
    assert!(block.ends_with(&tile));
    assert_eq!(decode(&block, 512).unwrap(), data);
}

#[test]
fn every_form_can_hold_no_bytes() {
    let pivot = reference::encode(3, &samples::ladder(1), &[]);
    let streams = reference::encode(2, &samples::ladder(1), &[]);
    for block in [&[0], &[1, 9][..], &streams, &pivot, &reference::join_tuples(&[9], 0, &[0], &[0])]
    {
        assert_eq!((decode(block, 0), reference::decode(block, 0)), (Ok(vec![]), Some(vec![])));
    }
}
