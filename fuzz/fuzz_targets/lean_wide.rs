//! Every backend agrees on a raw slice of `u16` or `u32`.

#![no_main]

use huffkraft::Backend;
use huffkraft::bits::{MsbFirst, Reader};
use huffkraft::symbols::wide::{Decoder, Element};
use huffkraft_fuzz::lean::mutate;

/// More values than any golden file has.
const LIMIT: usize = 1 << 17;

libfuzzer_sys::fuzz_target!(|input: &[u8]| match input.get(1) {
    Some(form_and_width) if form_and_width % 16 == 4 => assert_agree::<u32>(input),
    _ => assert_agree::<u16>(input),
});

fn assert_agree<T: Element>(input: &[u8]) {
    let mut results = Backend::available()
        .map(|cpu| Decoder::new().with_backend(cpu).with_limit(LIMIT).decode_to_vec::<T>(input));
    let first = results.next().unwrap();
    assert!(results.all(|result| result == first));
}

/// Within a factor of two, from the zeros that the count starts with.
fn claimed_len(input: &[u8]) -> usize {
    let mut reader = Reader::<MsbFirst>::new(input.get(2..).unwrap_or_default());
    (0..=LIMIT.ilog2()).find(|_| reader.read(1) != Ok(0)).map_or(0, |zeros| 2 << zeros)
}

libfuzzer_sys::fuzz_mutator!(|room: &mut [u8], len: usize, max_len: usize, seed: u32| {
    mutate(room, (len, max_len), seed, |input, _| claimed_len(input))
});
