//! What may follow a frame.

use huffkraft::frame::{Decoder, Encoder};
use huffkraft::{Error, compress};

use crate::common::{decode_every_way, flushed, skewed};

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
