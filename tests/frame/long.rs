//! Outputs so long that they are written past the cache. With debug assertions, that is so on every CPU.

use huffkraft::frame::{Decoder, Encoder, Width};
use huffkraft::{Backend, Error, block::Compatibility};

use crate::common::{BLOCK, mixed};
use crate::reference;

pub const LONG: usize = 12 << 20;

/// Frames of both versions, with whole blocks of several kinds and shorter ones. Most of the length is
/// constant, which is quick to code.
fn long_frames() -> (Vec<u8>, Vec<u8>) {
    let pieces = [
        (Encoder::new(), mixed(4 * BLOCK + 20_001)),
        (Encoder::new().with_width(Width::One).with_checksums(false), vec![7; LONG]),
        (Encoder::new().with_compatibility(Compatibility::V0_1), mixed(BLOCK + 77)),
    ];
    let (mut src, mut frames) = (Vec::new(), Vec::new());
    for (mut encoder, piece) in pieces {
        frames.extend(encoder.encode_to_vec(&piece).unwrap());
        src.extend(piece);
    }
    (src, frames)
}

fn decoders() -> Vec<Decoder> {
    let decoders = Backend::available().map(|backend| Decoder::new().with_backend(backend));
    #[cfg(feature = "rayon")]
    let decoders = decoders.chain([Decoder::new().with_threads(2)]);
    decoders.collect()
}

#[test]
fn a_long_output_is_whole_at_any_alignment_and_nothing_beside_it_changes() {
    let (src, frames) = long_frames();
    for (mut decoder, at) in decoders().into_iter().zip([1, 16, 0, 63, 40].into_iter().cycle()) {
        let mut dst = vec![0xAA; at + src.len() + 64];
        assert_eq!(decoder.decode(&frames, &mut dst[at..]), Ok(src.len()));
        assert!(dst == [&vec![0xAA; at], &src[..], &[0xAA; 64]].concat());
    }
}

#[test]
fn the_first_fault_in_a_long_output_is_the_one_reported() {
    let (src, frames) = long_frames();
    let first = Encoder::new().encode_to_vec(&src[..4 * BLOCK + 20_001]).unwrap();
    let blocks = reference::parse(&first).unwrap().blocks;
    let mut dst = vec![0; src.len()];
    for (block, spoilt) in (1..).zip(&blocks) {
        let mut damaged = frames[..frames.len() - 1].to_vec();
        damaged[spoilt.bytes.end - 1] ^= 1;
        // A thread that takes the next block early meets this fault before it has checked its own.
        damaged[spoilt.bytes.end..][..8].fill(0xFF);
        for mut decoder in decoders() {
            assert_eq!(decoder.decode(&damaged, &mut dst), Err(Error::ChecksumMismatch { block }));
        }
    }
}
