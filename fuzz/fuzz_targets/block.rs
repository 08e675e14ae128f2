//! Every backend decodes a block as the reference does: to the same bytes, or not at all.

#![no_main]

mod block_input;
#[allow(dead_code, reason = "only its data is needed")]
mod frame_input;

use arbitrary::Arbitrary;
use block_input::{Damage, MAX_LEN, assert_verdict, reference};
use frame_input::{Options, Stretch};
use huffkraft::block::{Decoder, Encoder, max_encoded_len};

#[derive(Arbitrary, Debug)]
enum Source {
    /// A block from our encoder.
    Encoded(Options, Vec<Stretch>),
    /// A block in any legal code, made by splitting the codewords that `splits` picks.
    AnyCode {
        pivot: bool,
        len: u16,
        seed: u8,
        splits: Vec<u8>,
    },
    Raw(u16, Vec<u8>),
}

libfuzzer_sys::fuzz_target!(|input: (Source, Damage)| {
    let (mut block, len) = make(input.0);
    let len = input.1.apply(&mut block, len);
    assert_verdict(reference::decode(&block, len), len, |backend, data| {
        Decoder::new().with_backend(backend).decode(&block, data)
    });
});

fn make(source: Source) -> (Vec<u8>, usize) {
    match source {
        Source::Encoded(options, stretches) => {
            let mut data = frame_input::bytes(&stretches);
            data.truncate(MAX_LEN);
            let mut encoder =
                Encoder::new().with_layout(options.layout()).with_goal(options.goal());
            let mut block = vec![0; max_encoded_len(data.len())];
            let len = encoder.encode(&data, &mut block).unwrap();
            (block[..len].to_vec(), data.len())
        }
        Source::AnyCode { pivot, len, seed, splits } => {
            let (form, limit) = if pivot { (3, 15) } else { (2, 11) };
            let (mut lengths, mut symbols) = ([0; 256], 2);
            lengths[..2].fill(1);
            for split in splits.into_iter().take(254) {
                let at = usize::from(split) % symbols;
                if lengths[at] < limit {
                    lengths[at] += 1;
                    lengths[symbols] = lengths[at];
                    symbols += 1;
                }
            }
            // Most blocks are short, so that many are tried.
            let len = (usize::from(len) % MAX_LEN) >> (seed % 8);
            let mut rng = fastrand::Rng::with_seed(seed.into());
            let data = Vec::from_iter((0..len).map(|_| rng.usize(..symbols) as u8));
            (reference::encode(form, &lengths, &data), len)
        }
        Source::Raw(len, block) => (block, len.into()),
    }
}
