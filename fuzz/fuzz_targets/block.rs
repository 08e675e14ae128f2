//! Every backend decodes a block as the reference does: to the same bytes, or not at all.

#![no_main]

use arbitrary::Arbitrary;
use huffkraft::block::{Decoder, MAX_LEN};
use huffkraft_fuzz::any_block::{Code, Form};
use huffkraft_fuzz::block_reference as reference;
use huffkraft_fuzz::damage::{Damage, assert_verdict};
use huffkraft_fuzz::data::{self, Stretch};
use huffkraft_fuzz::len::Len;

#[derive(Arbitrary, Debug)]
enum Source {
    Written(Stretch, Form, Vec<Stretch>),
    /// Bytes drawn evenly from a code's symbols, so that long codewords are common.
    Even(Len, u8, Code),
    Raw(Len, Vec<u8>),
}

libfuzzer_sys::fuzz_target!(|input: (Option<u8>, Source, Damage)| {
    let (mut block, len) = make(input.1);
    let (lead, len) = (usize::from(input.0.unwrap_or(0) % 64), input.2.apply(&mut block, len));
    assert_verdict(reference::decode(&block, len), (lead, len), |backend, data| {
        Decoder::new().with_backend(backend).decode(&block, data)
    });
});

fn make(source: Source) -> (Vec<u8>, usize) {
    match source {
        Source::Written(first, form, mut stretches) => {
            stretches.insert(0, first);
            let data = data::bytes(&stretches, MAX_LEN);
            (form.write(&data), data.len())
        }
        Source::Even(len, seed, code) => {
            let (len, symbols) = (len.get().min(MAX_LEN), code.lengths(0).len());
            let mut rng = fastrand::Rng::with_seed(seed.into());
            (code.write(&Vec::from_iter((0..len).map(|_| rng.usize(..symbols) as u8))), len)
        }
        Source::Raw(len, block) => (block, len.get().min(MAX_LEN + 1)),
    }
}
