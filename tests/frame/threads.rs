//! Threads change nothing but the speed.

use std::io::Read;

use huffkraft::frame::{Decoder, Encoder, Width, max_encoded_len};
use huffkraft::{Error, compress};
use rayon::prelude::*;

use crate::common::{BLOCK, cause, decode_every_way, flushed, mixed, read_all};
use crate::{cancel, ends, faults, reference, streams};

pub fn in_pool(threads: usize, work: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work);
}

#[test]
fn any_thread_count_gives_the_same_bytes() {
    let src = mixed(16 * BLOCK + 5);
    let encoder = Encoder::new().with_width(Width::Auto);
    let frame = encoder.clone().encode_to_vec(&src).unwrap();
    in_pool(4, || {
        for threads in [0, 2, 3] {
            let mut encoder = encoder.clone().with_threads(threads);
            assert!(encoder.encode_to_vec(&src).unwrap() == frame);
            assert!(read_all(encoder.clone().into_reader(&src[..])).unwrap() == frame);
            assert!(flushed(encoder, [&src[..]]) == frame);
            for result in decode_every_way(&Decoder::new().with_threads(threads), &frame) {
                assert!(result.unwrap() == src);
            }
        }
    });
}

#[test]
fn short_buffers_are_refused() {
    let src = vec![1; 16 * BLOCK];
    let frame = compress(&src);
    in_pool(3, || {
        let mut encoder = Encoder::new().with_threads(0);
        for len in [20, frame.len() - 1] {
            assert_eq!(encoder.encode(&src, &mut vec![0; len]), Err(Error::BufferTooSmall));
        }
        assert_eq!(encoder.encode(&src, &mut vec![0; max_encoded_len(src.len())]), Ok(frame.len()));
        let result = Decoder::new().with_threads(0).decode(&frame, &mut vec![0; src.len() - 1]);
        assert_eq!(result, Err(Error::BufferTooSmall));
    });
}

#[test]
fn the_first_fault_is_the_one_reported() {
    let src = vec![1; 16 * BLOCK];
    let mut frame = compress(&src);
    let blocks = reference::parse(&frame).unwrap().blocks;
    blocks[4..].iter().for_each(|block| frame[block.bytes.end - 1] ^= 1);
    frame.truncate(blocks[7].bytes.end - 1);
    let expected = Err(Error::ChecksumMismatch { block: 5 });
    in_pool(4, || {
        for _ in 0..10 {
            let (mut decoder, mut received) = (Decoder::new().with_threads(0), Vec::new());
            assert_eq!(decoder.decode(&frame, &mut vec![0; src.len()]), expected);
            let result = decoder.into_reader(&frame[..]).read_to_end(&mut received);
            assert_eq!((result.map_err(cause), received.len()), (expected.clone(), 4 * BLOCK));
        }
    });
}

#[test]
fn streams_finish_when_every_thread_of_the_pool_is_waiting_on_one() {
    let src = vec![1; 10 * BLOCK];
    in_pool(2, || {
        (0..4).into_par_iter().for_each(|_| {
            let frame = Encoder::new().with_threads(0).into_reader(&src[..]);
            assert!(read_all(Decoder::new().with_threads(0).into_reader(frame)).unwrap() == src);
        });
    });
}

#[test]
fn flush_and_errors_behave_as_on_one_thread() {
    in_pool(3, || {
        let (encoder, decoder) = (Encoder::new().with_threads(0), Decoder::new().with_threads(0));
        streams::flushed_bytes_can_be_read_at_once(encoder.clone(), decoder.clone());
        faults::any_schedule_gives_the_bytes_of_a_clean_run(&encoder, &decoder);
        faults::blocks_come_before_the_error_that_follows_them(&encoder, &decoder);
        faults::a_panic_is_final(&encoder, &decoder);
        ends::one_frame_is_taken_to_the_byte(decoder);
    });
}

#[test]
fn cancelling_works_as_on_one_thread() {
    in_pool(3, || {
        cancel::stops_every_call(Encoder::new().with_threads(0), Decoder::new().with_threads(0));
    });
}
