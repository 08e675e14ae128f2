//! Warm decoders on every backend agree on a raw block, which follows three bytes of length.

#![no_main]

use std::cell::RefCell;

use huffkraft::Backend;
use huffkraft::block::Decoder;
use huffkraft_fuzz::lean::{assert_agree, mutate, with_len};

thread_local! {
    static DECODERS: RefCell<Vec<Decoder>> =
        RefCell::new(Backend::available().map(|cpu| Decoder::new().with_backend(cpu)).collect());
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (len, block) = with_len(input);
    DECODERS.with_borrow_mut(|all| assert_agree(all, len, |one, dst| one.decode(block, dst)));
});

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate(room, (len, max_len), seed, |input, _| with_len(input).0)
});
