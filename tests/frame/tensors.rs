//! Two safetensors files are paired by their tensors.

use std::io::Write;

use huffkraft::compress;
use huffkraft::frame::{Base, Decoder, ReadAt};

use crate::base::{Watched, against, encoder, tuned, weights};
use crate::common::{BLOCK, verdict};

type Tensors = Vec<(String, Vec<u8>)>;

fn with_header(json: &str, data: &[u8]) -> Vec<u8> {
    [&(json.len() as u64).to_le_bytes(), json.as_bytes(), data].concat()
}

/// Its header has a note of `note_len` bytes, and is padded to a multiple of eight.
fn file(tensors: &Tensors, note_len: usize) -> Vec<u8> {
    let mut json = format!(r#"{{"__metadata__":{{"note":"{}"}}"#, "x".repeat(note_len));
    let mut data = Vec::new();
    for (name, bytes) in tensors {
        let (shape, offsets) = ([bytes.len() / 16, 4], [data.len(), data.len() + bytes.len()]);
        json +=
            &format!(r#","{name}":{{"dtype":"F32","shape":{shape:?},"data_offsets":{offsets:?}}}"#);
        data.extend(bytes);
    }
    json += "}";
    json += &" ".repeat(json.len().wrapping_neg() % 8);
    with_header(&json, &data)
}

fn model(layers: u64, len: usize) -> Tensors {
    (0..layers).map(|nth| (format!("bert.layer.{nth}.weight"), weights(len, nth))).collect()
}

fn fine_tune(model: &Tensors) -> Tensors {
    model.iter().map(|(name, bytes)| (name.clone(), tuned(bytes))).collect()
}

/// All but `unpaired` bytes of `new` take little more than the eighth that their changes need.
#[track_caller]
fn assert_paired(old: &[u8], new: &[u8], unpaired: usize) {
    let size = against(old, new).len();
    assert!(size <= (new.len() - unpaired) / 7 + unpaired + 1000, "{size} of {}", new.len());
}

#[test]
fn offsets_may_shift_and_tensors_change_places() {
    let old = model(5, 40_000);
    let mut new = fine_tune(&old);
    assert_paired(&file(&old, 0), &file(&new, 100), 0);
    new.reverse();
    let (old, new) = (file(&old, 100), file(&new, 0));
    assert_paired(&old, &new, 0);
    assert!(verdict(Some(&old), &against(&old, &new)).unwrap() == new);
    assert!(against(&compress(&old), &new) == against(&old, &new));
}

#[test]
fn a_prefix_may_be_dropped_or_added() {
    let old = model(4, 16_000);
    let mut new = fine_tune(&old);
    new.iter_mut().for_each(|(name, _)| *name = name.replace("bert.", ""));
    assert_paired(&file(&old, 0), &file(&new, 0), 0);
    assert_paired(&file(&new, 0), &file(&old, 0), 0);
}

#[test]
fn notes_escapes_and_unknown_types_do_not_stop_the_pairing() {
    let old = model(3, 16_000);
    let mut new = fine_tune(&old);
    new.reverse();
    let edited = |file: Vec<u8>, from: &str, to: &str| {
        let len = u64::from_le_bytes(*file.first_chunk().unwrap()) as usize;
        let json = str::from_utf8(&file[8..][..len]).unwrap();
        with_header(&json.replace(from, to), &file[8 + len..])
    };
    for (from, to) in [("note", "shape"), ("note", "data_offsets"), ("layer", r"l\u0061yer")] {
        assert_paired(&file(&old, 0), &edited(file(&new, 0), from, to), 0);
    }
    let [old, new] = [old, new].map(|tensors| edited(file(&tensors, 0), "F32", "Q32"));
    assert_paired(&old, &new, 0);
}

#[test]
fn tensors_may_come_and_go_and_grow() {
    let old = model(6, 48_000);
    let mut new = fine_tune(&old);
    new.remove(1);
    new[3].1.extend(weights(1600, 8));
    new.insert(2, ("classifier".into(), weights(3200, 9)));
    new.insert(0, ("empty".into(), Vec::new()));
    // Among small changes, each new weight costs about twice its bytes.
    assert_paired(&file(&old, 0), &file(&new, 0), 2 * 4800);
}

#[test]
fn a_header_may_be_longer_than_a_block_and_come_in_any_pieces() {
    let old = model(3, 64_000);
    let (new, old) = (file(&fine_tune(&old), BLOCK + 5000), file(&old, 2 * BLOCK));
    let frame = against(&old, &new);
    assert!(frame.len() <= 3 * 64_000 / 7 + 2000, "{}", frame.len());
    for piece_len in [7, BLOCK + 1] {
        let mut writer = encoder(&old).into_writer(Vec::new());
        new.chunks(piece_len).for_each(|piece| writer.write_all(piece).unwrap());
        assert!(writer.finish().unwrap() == frame);
    }
    #[cfg(feature = "rayon")]
    assert!(crate::common::flushed(encoder(&old).with_threads(2), [&new[..]]) == frame);
}

#[test]
fn a_block_may_have_more_tensors_than_a_link_has_stretches() {
    let old = model(400, 256);
    let new = Vec::from_iter(old.iter().rev().cloned());
    let (old, new) = (file(&old, 0), file(&new, 0));
    let frame = against(&old, &new);
    assert!(frame.len() < compress(&new).len());
    assert!(verdict(Some(&old), &frame).unwrap() == new);
}

#[test]
fn reading_a_tensor_reads_only_its_part_of_the_base() {
    let old = model(4, BLOCK);
    let new = Vec::from_iter(old.iter().rev().cloned());
    let (old, new) = (file(&old, 0), file(&new, 0));
    let (frame, watched) = (against(&old, &new), Watched::new(&old));
    let decoder = Decoder::new().with_base(Base::new(watched.clone()).unwrap());
    watched.take_reads();
    let (at, mut bytes) = (new.len() - 100, [0; 100]);
    decoder.into_shared_reader(frame).unwrap().read_exact_at(&mut bytes, at as u64).unwrap();
    assert_eq!(bytes, new[at..]);
    let (reads, first_end) = (watched.take_reads(), old.len() - 3 * BLOCK);
    assert!(reads.len() == 1 && reads[0].end == first_end && reads[0].len() < BLOCK, "{reads:?}");
}

#[test]
fn malformed_headers_are_paired_by_offset() {
    let data = weights(16_000, 1);
    let entry = |shape: &str, offsets: &str| {
        format!(r#"{{"w":{{"dtype":"F32","shape":[{shape}],"data_offsets":[{offsets}]}}}}"#)
    };
    let padded = |json: &str, data: &[u8]| with_header(&format!("{json:400}"), data);
    let sound = entry("4000", "0,16000");
    let malformed = [
        "{".into(),
        "{}".into(),
        format!(r#"{{"w":{}"#, "[".repeat(300)),
        sound.replace("F32", "F33"),
        entry("4000", "16000,0"),
        entry("4000", "8,16008"),
        entry("4001", "0,16000"),
        entry("-1", "0,16000"),
        entry("400000", "0,1600000"),
        entry("4294967296,4294967296", "0,0"),
        entry("4611686018427387903", "0,18446744073709551612"),
    ];
    for json in &malformed {
        for (old, new) in [(json, &sound), (&sound, json)] {
            assert_paired(&padded(old, &data), &padded(new, &tuned(&data)), 400);
        }
    }
    let whole = padded(&sound, &data);
    for claim in [0, 1, 40, 20_000, 3 << 20, 1 << 40, u64::MAX] {
        let claiming = [&claim.to_le_bytes(), &whole[8..]].concat();
        assert_paired(&whole, &claiming, 0);
        assert_paired(&claiming, &whole, 0);
    }
    for len in [7, 8, 9, 407, 408, 409, 5000] {
        against(&whole[..len], &whole);
        against(&whole, &whole[..len]);
    }
}
