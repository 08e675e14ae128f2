//! Blocks and frames come back under any options, with the same bytes on every backend.

#![no_main]

mod frame_input;

use std::io::Read;

use frame_input::{Options, Stretch};
use huffkraft::{Backend, Error, block, frame};

libfuzzer_sys::fuzz_target!(|input: (Options, Vec<Stretch>)| {
    let (options, src) = (input.0, frame_input::bytes(&input.1));
    blocks(&options, &src[..src.len().min(block::MAX_LEN)]);
    frames(&options, &src);
});

fn blocks(options: &Options, src: &[u8]) {
    let mut encoder = block::Encoder::new().with_layout(options.layout()).with_goal(options.goal());
    let mut roomy = vec![0; block::max_encoded_len(src.len()) + 2048];
    let size = encoder.encode(src, &mut roomy).unwrap();
    assert!(size <= block::max_encoded_len(src.len()));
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
    for backend in Backend::available() {
        let (mut exact, mut restored) = (vec![0xAA; streamed.len()], vec![0xAA; src.len()]);
        let mut encoder = options.encoder(backend);
        assert_eq!(encoder.encode(src, &mut exact[1..]), Err(Error::BufferTooSmall));
        assert_eq!(encoder.encode(src, &mut exact), Ok(streamed.len()));
        assert!(exact == streamed);
        let mut decoder = frame::Decoder::new().with_backend(backend);
        assert_eq!(decoder.decode(&exact, &mut restored), Ok(src.len()));
        assert!(restored == src);
    }
    assert!(huffkraft::decompress(&options.flushed_frame(src)).unwrap() == src);
}
