//! `miniz_oxide` reads our DEFLATE and gzip, which are the same on every backend and for any writes.

#![no_main]

use std::io::Write;

use huffkraft::Backend;
use huffkraft::deflate::{Encoder, GzipWriter};
use huffkraft_fuzz::data::{self, Stretch};
use huffkraft_fuzz::len::Len;
use miniz_oxide::inflate::decompress_to_vec;

/// The encoder splits 256 KiB at a time, so this reaches a third such window.
const MAX_LEN: usize = 3 << 18;
const GZIP_HEADER_LEN: usize = 10;

libfuzzer_sys::fuzz_target!(|input: (Vec<Len>, Vec<Stretch>)| {
    let (writes, src) = (input.0, data::bytes(&input.1, MAX_LEN));
    let deflated = Encoder::new().encode_to_vec(&src);
    assert!(decompress_to_vec(&deflated).unwrap() == src);
    for backend in Backend::available() {
        assert!(Encoder::new().with_backend(backend).encode_to_vec(&src) == deflated);
    }

    let (mut writer, mut rest) = (GzipWriter::new(Vec::new()), &src[..]);
    for len in writes {
        let piece;
        (piece, rest) = rest.split_at(len.get().min(rest.len()));
        writer.write_all(piece).unwrap();
    }
    writer.write_all(rest).unwrap();
    let trailer = [crc32fast::hash(&src), src.len() as u32].map(u32::to_le_bytes);
    let file = writer.finish().unwrap();
    assert!(file[GZIP_HEADER_LEN..] == [&deflated, trailer.as_flattened()].concat());
});
