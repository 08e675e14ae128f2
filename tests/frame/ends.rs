//! What may follow a frame.

use std::io::{BufReader, Write};

use huffkraft::frame::{Decoder, Encoder};
use huffkraft::{Error, compress};

use crate::common::{BLOCK, decode_every_way, flushed, read_all, skewed};

/// Frames with each kind of footer, some of which end in zeros of their own.
fn frames() -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    [true, false].into_iter().flat_map(|checksums| {
        [0, 1, 2, 256, 1024].map(|blocks| {
            let src = skewed(3 * blocks, 0);
            (flushed(Encoder::new().with_checksums(checksums), src.chunks(3)), src)
        })
    })
}

#[test]
fn zeros_after_each_frame_are_skipped_on_request() {
    let decoder = Decoder::new().with_zero_padding(true);
    for (frame, src) in frames() {
        for zeros in [0, 1, 2, 3, 4, 5, 6, 11, 512, 300_000] {
            let padded = [&frame[..], &vec![0; zeros]].concat();
            for result in decode_every_way(&decoder, &padded.repeat(2)) {
                assert_eq!(result, Ok(src.repeat(2)), "{zeros} zeros");
            }
            for result in decode_every_way(&Decoder::new(), &padded) {
                assert_eq!(result.is_ok(), zeros == 0);
            }
        }
    }
}

#[test]
fn padding_excuses_nothing_else() {
    let decoder = Decoder::new().with_zero_padding(true);
    for (frame, _) in frames() {
        for stray in [1, 2, 8, 255] {
            for (before, after) in [(0, 0), (0, 9), (1, 1), (700, 0), (700, 700)] {
                let input = [&frame[..], &vec![0; before], &[stray], &vec![0; after]].concat();
                let [forwards @ .., seeking] = decode_every_way(&decoder, &input);
                assert_eq!(forwards, [const { Err(Error::TrailingBytes) }; 3]);
                assert_eq!(seeking, Err(Error::CorruptIndex));
            }
        }
        assert!(decode_every_way(&decoder, &frame[..frame.len() - 1]).iter().all(Result::is_err));
    }
    for input in [vec![0; 512], [vec![0], compress(b"late")].concat()] {
        for result in decode_every_way(&decoder, &input) {
            assert_eq!(result, Err(Error::NotAFrame { looks_like: None }));
        }
    }
}

pub fn one_frame_is_taken_to_the_byte(decoder: Decoder) {
    let mut decoder = decoder.with_single_frame(true).with_zero_padding(true);
    let long = [skewed(2 * BLOCK, 0), vec![1; 14 * BLOCK]].concat();
    for (frame, src) in frames().chain([(compress(&long), long)]) {
        for rest in [&b""[..], b"\0\0", b"other data", &compress(b"another frame")] {
            let input = [&frame[..], rest].concat();
            let lengths = decoder.measure(&input).unwrap();
            assert_eq!(
                (lengths.encoded_len(), lengths.decoded_len()),
                (frame.len(), src.len() as u64)
            );
            assert_eq!(decoder.decode(&input, &mut vec![0; 17 * BLOCK]), Ok(src.len()));
            assert!(decoder.decode_to_vec(&input).unwrap() == src);
            let seeking = decoder.clone().into_seek_reader(std::io::Cursor::new(&input)).unwrap();
            assert_eq!(seeking.summary().encoded_len(), frame.len() as u64);
            assert!(read_all(seeking).unwrap() == src);

            let mut source = BufReader::with_capacity(7, &input[..]);
            assert!(read_all(decoder.clone().into_reader(&mut source)).unwrap() == src);
            assert_eq!(read_all(source).unwrap(), rest);

            let (mut writer, mut left) = (decoder.clone().into_writer(Vec::new()), &input[..]);
            while !writer.is_at_frame_end() {
                left = &left[writer.write(left).unwrap()..];
            }
            assert_eq!((left, writer.write(b"more").unwrap()), (rest, 0));
            assert!(writer.finish().unwrap() == src);
        }
    }
}

#[test]
fn a_decoder_stops_after_one_frame_on_request() {
    one_frame_is_taken_to_the_byte(Decoder::new());
}

#[test]
fn a_single_frame_must_be_whole() {
    let frame = flushed(Encoder::new(), [&b"one"[..], b"two"]);
    for len in 0..frame.len() {
        let results = decode_every_way(&Decoder::new().with_single_frame(true), &frame[..len]);
        assert!(results.iter().all(Result::is_err), "{len}");
    }
}
