//! The inflate example and the Huffman-only writer, side by side with `miniz_oxide`.
//!
//! Both inflaters fill a buffer that exists already. The example also checks the gzip checksum, which
//! the peer is spared.

mod common;
#[expect(dead_code, reason = "the example's `main` is not called")]
#[path = "../examples/inflate.rs"]
mod inflate;
#[path = "common/race.rs"]
mod race;

use std::hint::black_box;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use huffkraft::deflate::GzipWriter;
use miniz_oxide::deflate::core::{
    CompressionStrategy, CompressorOxide, TDEFLFlush, compress, create_comp_flags_from_zip_params,
};
use miniz_oxide::inflate::decompress_slice_iter_to_slice;
use race::race;

const GZIP_HEADER_LEN: usize = 10;
const GZIP_TRAILER_LEN: usize = 8;

fn main() {
    let mut files = common::corpus();
    let all = files.iter().flat_map(|(_, bytes)| bytes).copied().collect();
    files.push(("all, end to end".to_owned(), all));
    println!("{:20}{:>27}{:>36}", "", "inflate gzip -6, MB/s", "write Huffman-only, MB/s");
    println!("{:20}     ours     peer    ratio     ours     peer    ratio     size", "");
    for (name, bytes) in &files {
        let (writing, size) = write(bytes);
        print!("{name:20}");
        for [ours, peer] in [inflate(bytes), writing] {
            let megabytes = bytes.len() as f64 / 1e6;
            print!("{:9.0}{:9.0}{:9.2}", megabytes / ours, megabytes / peer, peer / ours);
        }
        println!("{size:9.4}");
    }
}

fn inflate(bytes: &[u8]) -> [f64; 2] {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    let file = encoder.finish().unwrap();
    let raw = &file[GZIP_HEADER_LEN..];

    let (mut ours, mut theirs) = (vec![0; bytes.len()], vec![0; bytes.len()]);
    let times =
        race([&mut || inflate::gunzip(black_box(&file), &mut &mut ours[..]).unwrap(), &mut || {
            decompress_slice_iter_to_slice(&mut theirs, [raw].into_iter(), false, true).unwrap();
        }]);
    assert!(ours == bytes && theirs == bytes);
    times
}

/// The times, and our size over the peer's.
fn write(bytes: &[u8]) -> ([f64; 2], f64) {
    let flags = create_comp_flags_from_zip_params(6, -15, CompressionStrategy::HuffmanOnly as i32);
    let (mut ours, mut theirs, mut their_len) = (Vec::new(), vec![0; 2 * bytes.len() + 64], 0);
    let mut write_ours = || {
        ours.clear();
        let mut writer = GzipWriter::new(&mut ours);
        writer.write_all(black_box(bytes)).unwrap();
        writer.finish().unwrap();
    };
    let mut write_theirs = || {
        their_len =
            compress(&mut CompressorOxide::new(flags), bytes, &mut theirs, TDEFLFlush::Finish).2;
    };
    let times = race([&mut write_ours, &mut write_theirs]);
    (times, ours.len() as f64 / (GZIP_HEADER_LEN + their_len + GZIP_TRAILER_LEN) as f64)
}
