use std::io::Write;

use fastrand::Rng;
use flate2::{Compression, GzBuilder};
use miniz_oxide::deflate::compress_to_vec;

use crate::{gunzip, noise, skewed, wrap};

fn gzip(bytes: &[u8], level: u8) -> Vec<u8> {
    wrap(&compress_to_vec(bytes, level), bytes)
}

/// Literals, and matches of every length from near and far.
fn repetitive(len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(1), vec![0]);
    while bytes.len() < len {
        bytes.extend(skewed(rng.u64(..), rng.usize(..12), 8));
        let reach = 1 << rng.u32(..=15);
        let distance = rng.usize(1..=bytes.len().min(reach));
        (0..rng.usize(..300)).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
    }
    bytes
}

#[test]
fn stored_fixed_and_dynamic_blocks_decode() {
    let inputs = [vec![], b"aaa".to_vec(), vec![0; 300_000], noise(70_000), repetitive(700_000)];
    for (bytes, level) in inputs.iter().flat_map(|bytes| [0, 1, 6].map(|level| (bytes, level))) {
        assert!(gunzip(&gzip(bytes, level)).as_ref() == Ok(bytes), "{} at {level}", bytes.len());
    }
}

#[test]
fn members_are_joined_and_padding_is_skipped() {
    let parts = [repetitive(5000), vec![], b"end".to_vec()];
    let mut file: Vec<u8> = parts.iter().flat_map(|part| gzip(part, 6)).collect();
    assert_eq!(gunzip(&file), Ok(parts.concat()));
    file.extend([0; 5]);
    assert_eq!(gunzip(&file), Ok(parts.concat()));
    file.push(1);
    assert_eq!(gunzip(&file), Err("not gzip data".into()));
}

#[test]
fn optional_header_fields_are_skipped() {
    let builder = GzBuilder::new().extra([1, 0, 2]).filename("name").comment("comment");
    let mut encoder = builder.write(Vec::new(), Compression::default());
    encoder.write_all(b"text").unwrap();
    assert_eq!(gunzip(&encoder.finish().unwrap()).unwrap(), b"text");

    let mut file = gzip(b"text", 6);
    file[3] = 2;
    file.splice(10..10, (crc32fast::hash(&file[..10]) as u16).to_le_bytes());
    assert_eq!(gunzip(&file).unwrap(), b"text");
    file[4] = 1;
    assert_eq!(gunzip(&file), Err("the header does not match its checksum".into()));
}

#[test]
fn a_match_cannot_reach_into_the_member_before() {
    // A fixed block that starts with a match of three bytes at distance one.
    let file = [gzip(b"a", 6), wrap(&[0x03, 0x02, 0x00], b"aaa")].concat();
    assert_eq!(gunzip(&file), Err("a match starts before the data".into()));
}

#[test]
fn damage_gives_an_error_or_the_same_bytes() {
    let bytes = [skewed(1, 200, 4), repetitive(600)].concat();
    let file = gzip(&bytes, 6);
    for len in 0..file.len() {
        assert!(gunzip(&file[..len]).unwrap_err().contains("ended early"), "{len}");
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(gunzip(&damaged).ok().is_none_or(|found| found == bytes), "{bit}");
    }
}
