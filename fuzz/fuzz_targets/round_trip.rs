//! Blocks and frames come back under any options, with the same bytes on every backend.

#![no_main]

use std::io::Read;

use huffkraft::block::{Compatibility, MAX_LEN};
use huffkraft::{Backend, Error, block, frame};
use huffkraft_fuzz::data::{self, Stretch};
use huffkraft_fuzz::frame_reference as reference;
use huffkraft_fuzz::options::Options;

/// A slice is decoded on two threads from 16 blocks.
const THREADED_LEN: usize = 17 * MAX_LEN;

libfuzzer_sys::fuzz_target!(|input: (Options, u8, Vec<Stretch>)| {
    let (options, src) = (input.0, data::bytes(&input.2, 3 * MAX_LEN));
    blocks(&options, &src[..src.len().min(MAX_LEN)]);
    frames(&options, &src);
    if input.1 == 1 {
        threads(&options, &data::bytes(&input.2, THREADED_LEN));
    }
});

fn blocks(options: &Options, src: &[u8]) {
    let mut encoder = options.block_encoder();
    let mut roomy = vec![0; block::max_encoded_len(src.len()) + 2048];
    let size = encoder.encode(src, &mut roomy).unwrap();
    assert!(size <= block::max_encoded_len(src.len()));
    assert!(options.compatibility() != Compatibility::V0_1 || roomy[0] % 16 < 4);
    assert_eq!(encoder.encode(src, &mut vec![0; size - 1]), Err(Error::BufferTooSmall));
    for backend in Backend::available() {
        encoder = encoder.with_backend(backend);
        let (mut exact, mut restored) = (vec![0xAA; size], vec![0xAA; src.len()]);
        assert_eq!(encoder.encode(src, &mut exact), Ok(size));
        assert!(exact == roomy[..size]);
        block::Decoder::new().with_backend(backend).decode(&exact, &mut restored).unwrap();
        assert!(restored == src);
    }
}

fn frames(options: &Options, src: &[u8]) {
    let mut streamed = Vec::new();
    options.encoder(Backend::default()).into_reader(src).read_to_end(&mut streamed).unwrap();
    assert!(streamed.len() <= frame::max_encoded_len(src.len()));
    let versions = [Compatibility::V0_1, Compatibility::V0_2, Compatibility::Latest];
    assert_eq!(versions[usize::from(streamed[4] % 16) - 1], options.compatibility());
    assert!(reference::parse(&streamed).unwrap().original == src);
    // One encoder serves all, so that what it keeps from call to call is seen not to matter.
    let mut encoder = options.encoder(Backend::default());
    assert_eq!(encoder.encode(src, &mut vec![0; streamed.len() - 1]), Err(Error::BufferTooSmall));
    for backend in Backend::available() {
        let (mut exact, mut restored) = (vec![0xAA; streamed.len()], vec![0xAA; src.len()]);
        encoder = encoder.with_backend(backend);
        assert_eq!(encoder.encode(src, &mut exact), Ok(streamed.len()));
        assert!(exact == streamed);
        let mut decoder = frame::Decoder::new().with_backend(backend);
        assert_eq!(decoder.decode(&exact, &mut restored), Ok(src.len()));
        assert!(restored == src);
    }
    assert!(huffkraft::decompress(&options.flushed_frame(src)).unwrap() == src);
}

fn threads(options: &Options, src: &[u8]) {
    let encoder = || options.encoder(Backend::default());
    let frame = encoder().encode_to_vec(src).unwrap();
    assert!(encoder().with_threads(2).encode_to_vec(src).unwrap() == frame);
    let (mut streamed, mut restored) = (Vec::new(), Vec::new());
    encoder().with_threads(2).into_reader(src).read_to_end(&mut streamed).unwrap();
    let mut decoder = frame::Decoder::new().with_threads(2);
    assert!(streamed == frame && decoder.decode_to_vec(&frame).unwrap() == src);
    decoder.into_reader(&frame[..]).read_to_end(&mut restored).unwrap();
    assert!(restored == src);
}
