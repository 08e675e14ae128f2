//! A reader that finds the blocks of raw frames by their indexes agrees with a warm decoder that goes
//! forwards on another backend.

#![no_main]

use std::cell::RefCell;
use std::io::{Cursor, Read};

use huffkraft::Backend;
use huffkraft::frame::Decoder;
use huffkraft_fuzz::base::{self, GOLDEN};
use huffkraft_fuzz::lean::{FRAME_LIMIT, amend_frame, mutate};

fn decoder(backend: Option<Backend>) -> Decoder {
    base::decoder(&GOLDEN).with_limit(FRAME_LIMIT as u64).with_backend(backend.unwrap_or_default())
}

thread_local! {
    static FORWARDS: RefCell<Decoder> = RefCell::new(decoder(None));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let expected = FORWARDS.with_borrow_mut(|decoder| decoder.decode_to_vec(input));
    let backend = Backend::available().skip(1).take(1 + input.len() % 3).last();
    let mut found = Vec::new();
    let read = decoder(backend)
        .into_seek_reader(Cursor::new(input))
        .and_then(|mut reader| reader.read_to_end(&mut found));
    // A seeking reader cannot check the sum of an index's checksums, so it may accept more.
    match expected {
        Ok(expected) => assert!(read.is_ok() && found == expected),
        Err(error) => assert!(read.is_err() || error == huffkraft::Error::CorruptIndex, "{error}"),
    }
});

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate(room, (len, max_len), seed, amend_frame)
});
