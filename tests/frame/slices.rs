//! Slice to slice, and what the encoder chooses.

use huffkraft::block::{Compatibility, Goal, Layout};
use huffkraft::frame::{Decoder, Encoder, Width, decoded_len, max_encoded_len};
use huffkraft::{Backend, Error, compress, decompress};

use crate::common::{BLOCK, encoders, mixed, noise, numbers, skewed};
use crate::reference;

/// Goes there and back through buffers with no byte to spare.
fn round_trip(encoder: &mut Encoder, src: &[u8]) -> Vec<u8> {
    let frame = encoder.encode_to_vec(src).unwrap();
    assert!(frame.len() <= max_encoded_len(src.len()));
    let mut exact = vec![0xAA; frame.len()];
    assert_eq!(encoder.encode(src, &mut exact), Ok(frame.len()));
    assert!(exact == frame, "the room changed the frame of {} bytes", src.len());
    let mut restored = vec![0xAA; src.len()];
    assert_eq!(Decoder::new().decode(&frame, &mut restored), Ok(src.len()));
    assert!(restored == src, "{} bytes with {encoder:?}", src.len());
    assert_eq!(decoded_len(&frame), Ok(src.len() as u64));
    frame
}

#[test]
fn every_short_length_round_trips() {
    for mut encoder in encoders() {
        for len in (0..70).chain([255, 256, 257, 1023, 1024, 1025, 3001]) {
            let src = numbers(len, 2);
            let frame = round_trip(&mut encoder, &src);
            assert_eq!(reference::parse(&frame).unwrap().original, src);
        }
    }
}

#[test]
fn every_option_round_trips_and_follows_the_specification() {
    let src = mixed(BLOCK + 20_003);
    for mut encoder in encoders() {
        let frame = encoder.encode_to_vec(&src).unwrap();
        assert!(decompress(&frame).unwrap() == src);
        assert!(reference::parse(&frame).unwrap().original == src);
    }
}

#[test]
fn lengths_around_a_block_round_trip() {
    for len in [BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK] {
        round_trip(&mut Encoder::new().with_width(Width::Auto), &mixed(len));
    }
}

#[test]
fn backends_give_the_same_bytes() {
    let src = mixed(70_001);
    for layout in [Layout::Auto, Layout::Streams, Layout::Pivot] {
        for goal in [Goal::Speed, Goal::Size] {
            let encoder =
                Encoder::new().with_layout(layout).with_goal(goal).with_width(Width::Auto);
            let frame = encoder.clone().encode_to_vec(&src).unwrap();
            for backend in Backend::available() {
                assert!(
                    encoder.clone().with_backend(backend).encode_to_vec(&src).unwrap() == frame
                );
                assert!(Decoder::new().with_backend(backend).decode_to_vec(&frame).unwrap() == src);
            }
        }
    }
}

#[test]
fn noise_meets_the_bound_exactly() {
    for len in [0, 1, 1000, BLOCK, BLOCK + 1] {
        for width in [Width::One, Width::Eight] {
            let frame = round_trip(&mut Encoder::new().with_width(width), &noise(len));
            assert_eq!(frame.len(), max_encoded_len(len));
        }
    }
    assert_eq!(max_encoded_len(0), 8);
    assert_eq!(max_encoded_len(1024 * BLOCK), 1024 * (BLOCK + 15) + 5 + 19 + 19);
    assert_eq!(max_encoded_len(usize::MAX), usize::MAX);
}

#[test]
fn short_buffers_are_refused() {
    let src = skewed(300, 0);
    let frame = compress(&src);
    for len in 0..frame.len() {
        assert_eq!(Encoder::new().encode(&src, &mut vec![0; len]), Err(Error::BufferTooSmall));
    }
    for len in 0..src.len() {
        assert_eq!(Decoder::new().decode(&frame, &mut vec![0; len]), Err(Error::BufferTooSmall));
    }
}

#[test]
fn a_decoder_recovers_from_an_error() {
    let frame = compress(b"second try");
    let mut decoder = Decoder::new();
    assert_eq!(decoder.decode_to_vec(&frame[..12]), Err(Error::TruncatedFrame { block: Some(1) }));
    assert_eq!(decoder.decode_to_vec(&frame).unwrap(), b"second try");
}

#[test]
fn concatenated_frames_decode_as_one() {
    let (a, b) = (skewed(BLOCK + 5, 0), numbers(999, 4));
    let mut unchecked = Encoder::new().with_checksums(false).with_width(Width::Four);
    let frames = [compress(&a), compress(&[]), unchecked.encode_to_vec(&b).unwrap()].concat();
    assert!(decompress(&frames).unwrap() == [a, b].concat());
}

#[test]
fn the_output_grows_past_the_first_allocation() {
    let src = [vec![1; 9 * BLOCK + 17], skewed(500, 0)].concat();
    assert!(decompress(&compress(&src)).unwrap() == src);
}

#[test]
fn the_limit_is_exact_and_spans_frames() {
    let frames = [compress(&[1; 600]), compress(&[2; 400])].concat();
    assert_eq!(Decoder::new().with_limit(1000).decode_to_vec(&frames).unwrap().len(), 1000);
    let refused = Err(Error::LimitExceeded { limit: 999 });
    let mut decoder = Decoder::new().with_limit(999);
    assert_eq!(decoder.decode_to_vec(&frames).map(|bytes| bytes.len()), refused);
    assert_eq!(decoder.decode(&frames, &mut [0; 2000]), refused);
}

#[test]
fn foreign_and_newer_input_is_named() {
    let message = |input: &[u8]| decompress(input).unwrap_err().to_string();
    assert_eq!(message(b"\x1F\x8B\x08\0\0\0"), "not a huffkraft file: it looks like gzip");
    assert_eq!(message(b"\x28\xB5\x2F\xFD"), "not a huffkraft file: it looks like zstd");
    assert_eq!(message(b"x"), "not a huffkraft file");
    assert_eq!(decompress(b""), Err(Error::TruncatedFrame { block: None }));
    assert_eq!(decompress(b"\x89HKF\x14"), Err(Error::UnknownFrameVersion { version: 4 }));
    for newer in [
        &b"\x89HKF\x14"[..],
        b"\x89HKF\x13",
        b"\x89HKF\x43",
        b"\x89HKF\x73",
        b"\x89HKF\x31",
        b"\x89HKF\x11\x03",
    ] {
        assert!(message(newer).ends_with("written by a newer version"));
    }
    assert_eq!(decompress(&[compress(b"a"), vec![0]].concat()), Err(Error::TrailingBytes));
}

fn blocks(mut encoder: Encoder, src: &[u8]) -> Vec<reference::Block> {
    reference::parse(&encoder.encode_to_vec(src).unwrap()).unwrap().blocks
}

#[test]
fn the_width_is_detected_for_each_block() {
    let src = [1, 2, 4, 8].map(|width| numbers(BLOCK, width)).concat();
    // Elements need not be aligned.
    let widths =
        |encoder| Vec::from_iter(blocks(encoder, &src[3..]).iter().map(|block| block.width));
    assert_eq!(widths(Encoder::new()), [1, 2, 4, 8]);
    // For size, tuples of plain bytes may beat two planes.
    let thorough = Encoder::new().with_goal(Goal::Size);
    assert_eq!(widths(thorough.with_compatibility(Compatibility::V0_1)), [1, 2, 4, 8]);
}

#[test]
fn rows_of_odd_length_are_not_taken_for_planes() {
    // A plain stride through a block would be in step with some of these.
    for row_len in [3, 13, 17, 51] {
        let src: Vec<u8> = (0..BLOCK).map(|i| (i % row_len) as u8).collect();
        assert_eq!(blocks(Encoder::new().with_width(Width::Auto), &src)[0].width, 1, "{row_len}");
    }
}

#[test]
fn parts_end_where_the_data_changes() {
    let lens = |goal, src: &[u8]| blocks(Encoder::new().with_goal(goal), src).remove(0).part_lens;
    let two = |first: usize| [skewed(first, 0), skewed(BLOCK - first, 100)].concat();
    assert_eq!(lens(Goal::Speed, &two(32 * 1024)), [32 * 1024, 96 * 1024]);
    assert_eq!(lens(Goal::Size, &two(5 * 1024)), [5 * 1024, 123 * 1024]);
    for goal in [Goal::Speed, Goal::Size] {
        assert_eq!(lens(goal, &skewed(BLOCK, 0)), [BLOCK]);
        assert_eq!(lens(goal, &noise(BLOCK)), [BLOCK]);
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn a_small_stack_is_enough() {
    let work = || {
        let mut encoder = Encoder::new().with_width(Width::Auto).with_goal(Goal::Size);
        round_trip(&mut encoder, &mixed(50_000));
    };
    std::thread::Builder::new().stack_size(128 * 1024).spawn(work).unwrap().join().unwrap();
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn deep_plans_need_little_more_stack() {
    let work = || {
        for kind in &crate::arrays::KINDS {
            round_trip(&mut Encoder::new().with_goal(Goal::Size), &(kind.make)(5000));
        }
    };
    // Unoptimised, some kernels take 86 KiB by themselves.
    let size = if cfg!(debug_assertions) { 256 << 10 } else { 128 << 10 };
    std::thread::Builder::new().stack_size(size).spawn(work).unwrap().join().unwrap();
}
