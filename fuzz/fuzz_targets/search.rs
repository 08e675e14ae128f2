//! The search for a plan copes with any short array and any hint. One backend and no reference keep it quick.

#![no_main]

use huffkraft::{Backend, frame};
use huffkraft_fuzz::data::{self, Stretch};
use huffkraft_fuzz::options::Options;

/// Enough for 48 records of the longest fields that are looked for, and for several samples.
const MAX_LEN: usize = 20_000;

libfuzzer_sys::fuzz_target!(|input: (Options, Stretch, Vec<(u16, u8)>)| {
    let mut src = data::bytes(&[input.1], MAX_LEN);
    data::flip(&mut src, &input.2);
    let frame = input.0.encoder(Backend::default()).encode_to_vec(&src).unwrap();
    assert!(frame.len() <= frame::max_encoded_len(src.len()));
    assert!(huffkraft::decompress(&frame).unwrap() == src);
});
