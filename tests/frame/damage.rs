//! Flipped bits, cuts, and blocks out of place.

use std::io::{Cursor, Read, Seek, SeekFrom};

use huffkraft::frame::{Decoder, Encoder, Width};
use huffkraft::{Error, compress, decompress};

use crate::common::{cause, decode_every_way, flushed, noise, numbers, skewed};
use crate::reference;

/// A small frame with a stored block, a run, and a block in planes. Also returns its original bytes.
fn small_frame(checksums: bool) -> (Vec<u8>, Vec<u8>) {
    let pieces = [noise(9), vec![5; 40], numbers(301, 2)];
    let encoder = Encoder::new().with_checksums(checksums).with_width(Width::Auto);
    (flushed(encoder, pieces.iter().map(Vec::as_slice)), pieces.concat())
}

fn flips(frame: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..frame.len() * 8).map(|bit| {
        let mut damaged = frame.to_vec();
        damaged[bit / 8] ^= 1 << (bit % 8);
        damaged
    })
}

fn assert_refused(frame: &[u8]) {
    assert!(reference::parse(frame).is_none());
    for (way, result) in decode_every_way(&Decoder::new(), frame).iter().enumerate() {
        assert!(result.is_err(), "way {way} accepts {frame:?}");
    }
}

#[test]
fn every_flipped_bit_is_an_error() {
    for frame in [small_frame(true).0, compress(b"one block"), compress(b"")] {
        flips(&frame).for_each(|damaged| assert_refused(&damaged));
    }
}

#[test]
fn without_checksums_every_decoder_still_agrees() {
    for damaged in flips(&small_frame(false).0) {
        let expected = reference::parse(&damaged).map(|parsed| parsed.original);
        for result in decode_every_way(&Decoder::new(), &damaged) {
            assert_eq!(result.ok(), expected);
        }
    }
}

#[test]
fn no_flipped_bit_shifts_what_a_seek_finds() {
    let frames = [compress(b"first"), small_frame(true).0, compress(b"last")].concat();
    let position = decompress(&frames).unwrap().len() as u64 - 4;
    for damaged in flips(&frames) {
        let Ok(mut reader) = Decoder::new().into_seek_reader(Cursor::new(damaged)) else {
            continue;
        };
        let mut tail = Vec::new();
        reader.seek(SeekFrom::Start(position)).unwrap();
        assert!(reader.read_to_end(&mut tail).is_err() || tail == b"last");
    }
}

#[test]
fn every_cut_is_an_error_that_names_its_block() {
    for checksums in [true, false] {
        let (frame, _) = small_frame(checksums);
        let blocks = reference::parse(&frame).unwrap().blocks;
        for len in 0..frame.len() {
            let inside = blocks.iter().position(|b| b.bytes.start < len && len < b.bytes.end);
            let expected = Err(Error::TruncatedFrame { block: inside.map(|i| i as u64 + 1) });
            let [forwards @ .., by_index] = decode_every_way(&Decoder::new(), &frame[..len]);
            assert!(forwards.iter().all(|result| *result == expected), "{len}: {forwards:?}");
            assert!(by_index.is_err());
        }
    }
}

#[test]
fn a_cut_in_a_later_frame_is_an_error() {
    let (first, second) = (compress(b"first"), compress(b"second"));
    for len in 1..second.len() {
        assert_refused(&[&first, &second[..len]].concat());
    }
}

#[test]
fn a_cut_after_a_stored_frame_is_an_error() {
    let inner = compress(&noise(20));
    let outer = compress(&inner);
    let start = outer.windows(inner.len()).position(|window| window == inner).unwrap();
    assert_refused(&outer[..start + inner.len()]);
}

/// `frame` with the blocks that `order` names, in place of its own.
fn rearranged(frame: &[u8], order: &[usize]) -> Vec<u8> {
    let blocks = reference::parse(frame).unwrap().blocks;
    let middle = order.iter().flat_map(|&i| &frame[blocks[i].bytes.clone()]);
    let end = &frame[blocks.last().unwrap().bytes.end..];
    frame[..5].iter().chain(middle).chain(end).copied().collect()
}

#[test]
fn dropped_repeated_and_swapped_blocks_are_errors() {
    // These blocks have equal headers, so only their checksums tell them apart.
    let alike = flushed(Encoder::new(), noise(30).chunks(10));
    for frame in [alike, small_frame(true).0, small_frame(false).0] {
        assert_eq!(rearranged(&frame, &[0, 1, 2]), frame);
        let orders: [&[usize]; 8] =
            [&[], &[1, 2], &[0, 2], &[0, 1], &[0, 1, 1, 2], &[0, 1, 2, 2], &[1, 0, 2], &[0, 2, 1]];
        orders.iter().for_each(|order| assert_refused(&rearranged(&frame, order)));
    }
}

#[test]
fn a_block_from_another_frame_is_an_error() {
    let bytes = noise(40);
    let [mut ours, theirs] =
        [&bytes[..20], &bytes[20..]].map(|b| flushed(Encoder::new(), b.chunks(10)));
    let block = reference::parse(&ours).unwrap().blocks[1].bytes.clone();
    ours[block.clone()].copy_from_slice(&theirs[block]);
    assert_eq!(decompress(&ours), Err(Error::CorruptIndex));
}

#[test]
fn a_dropped_index_with_all_its_blocks_is_an_error() {
    for checksums in [true, false] {
        let frame = flushed(Encoder::new().with_checksums(checksums), noise(2050).chunks(1));
        let blocks = reference::parse(&frame).unwrap().blocks;
        let [first, second, third] = [0, 1024, 2048].map(|i| blocks[i].bytes.start);
        assert_refused(&[&frame[..first], &frame[second..]].concat());
        assert_refused(&[&frame[..second], &frame[third..]].concat());
        assert_refused(&frame[..third]);
    }
}

#[test]
fn a_reader_hands_out_the_sound_blocks_and_no_more() {
    let src = skewed(300, 0);
    let mut frame = flushed(Encoder::new(), src.chunks(100));
    let third = reference::parse(&frame).unwrap().blocks[2].bytes.start;
    frame[third + 7] ^= 0x10;
    let (mut reader, mut received) = (Decoder::new().into_reader(&frame[..]), Vec::new());
    for _ in 0..2 {
        let error = reader.read_to_end(&mut received).map_err(cause);
        assert_eq!(error, Err(Error::ChecksumMismatch { block: 3 }));
        assert_eq!(received, src[..200]);
    }
}
