//! What is allocated, and what happens when allocation fails.

#[path = "../allocation/meter.rs"]
mod meter;

use huffkraft::block::Goal;
use huffkraft::frame::{Decoder, Encoder, Width, max_encoded_len};
use huffkraft::{Error, compress, decompress};

use crate::common::{BLOCK, mixed, noise};
use meter::{LARGEST_ALLOWED, usage_of};

pub fn bytes_allocated_by(work: impl FnOnce()) -> usize {
    usage_of(work).total
}

#[test]
fn warm_coders_allocate_nothing() {
    let src = mixed(2 * BLOCK + 100);
    let (mut frame, mut restored) = (vec![0; max_encoded_len(src.len())], vec![0; src.len()]);
    for goal in [Goal::Speed, Goal::Size] {
        let mut encoder = Encoder::new().with_width(Width::Auto).with_goal(goal);
        let mut decoder = Decoder::new();
        let mut round_trip = || {
            let size = encoder.encode(&src, &mut frame).unwrap();
            assert_eq!(decoder.decode(&frame[..size], &mut restored), Ok(src.len()));
        };
        round_trip();
        assert_eq!(bytes_allocated_by(round_trip), 0);
    }
}

#[test]
fn a_claim_alone_allocates_little() {
    // Every header and index is sound, and claims 128 KiB. No checksum is.
    let mut frame = compress(&[0; BLOCK]);
    frame[11] ^= 1;
    let frames = frame.repeat(8000);
    let expected = Err(Error::ChecksumMismatch { block: 1 });
    let allocated = bytes_allocated_by(|| assert_eq!(decompress(&frames), expected));
    assert!(allocated < 8 * frames.len() + 4 * BLOCK, "{allocated} bytes");
}

#[test]
fn input_past_the_limit_is_refused_before_it_is_allocated_for() {
    let frames = compress(&[0; BLOCK]).repeat(8000);
    let mut decoder = Decoder::new().with_limit(1 << 28);
    let expected = Err(Error::LimitExceeded { limit: 1 << 28 });
    assert!(bytes_allocated_by(|| assert_eq!(decoder.decode_to_vec(&frames), expected)) < 1000);
}

#[test]
fn a_failed_allocation_is_an_error() {
    let (src, frame) = (noise(16 * BLOCK), compress(&[0; BLOCK]).repeat(16));
    LARGEST_ALLOWED.set(8 * BLOCK);
    let results = [Encoder::new().encode_to_vec(&src), decompress(&frame)];
    LARGEST_ALLOWED.set(usize::MAX);
    assert!(results.iter().all(|result| *result == Err(Error::OutOfMemory)));
}

#[cfg(feature = "std")]
#[test]
fn streams_take_no_more_memory_for_more_blocks() {
    use std::io::{self, Write};

    let allocated_for = |blocks| {
        bytes_allocated_by(|| {
            let mut writer = Encoder::new().into_writer(Decoder::new().into_writer(io::sink()));
            (0..blocks)
                .try_for_each(|_| writer.write_all(b"ab").and_then(|()| writer.flush()))
                .unwrap();
            writer.finish().unwrap().finish().unwrap();
        })
    };
    // Alignment makes the totals vary a little.
    let (few, many) = (allocated_for(2100), allocated_for(8400));
    assert!(many < few + few / 10, "{many} bytes against {few}");
}
