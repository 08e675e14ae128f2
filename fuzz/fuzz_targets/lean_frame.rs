//! Warm decoders on every backend agree on raw frames.

#![no_main]

use std::cell::RefCell;

use huffkraft::Backend;
use huffkraft::frame::{Decoder, decoded_len};
use huffkraft_fuzz::base::{self, GOLDEN};
use huffkraft_fuzz::lean::{FRAME_LIMIT, amend_frame, assert_agree, mutate};

/// The room for input that cannot be measured, whose first blocks may still decode.
const SOME_ROOM: usize = 256;

thread_local! {
    static DECODERS: RefCell<Vec<Decoder>> =
        RefCell::new(Backend::available().map(|cpu| base::decoder(&GOLDEN).with_backend(cpu)).collect());
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let measured = decoded_len(input).ok().map(|len| len as usize);
    let room = measured.map_or(SOME_ROOM, |len| len.min(FRAME_LIMIT));
    DECODERS.with_borrow_mut(|all| {
        assert_agree(all, room, |one, dst| {
            one.decode(input, dst).map(|len| assert_eq!(Some(len), measured))
        });
    });
});

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate(room, (len, max_len), seed, amend_frame)
});
