//! JPEG's tables and the `jpeg_optimize` example, against the `jpeg-encoder` and `jpeg-decoder` crates.

mod blemishes;
mod optimize;
#[path = "../../examples/jpeg_optimize/recode/mod.rs"]
mod recode;
mod tables;

use std::ops::Range;

use jpeg_encoder::{ColorType, Encoder};

const DHT: u8 = 0xc4;

/// Neither side is a whole number of blocks, nor of units of blocks.
const SIZE: (u16, u16) = (67, 41);

/// A picture with smooth and noisy parts.
fn picture(
    color: ColorType,
    quality: u8,
    set_up: impl FnOnce(&mut Encoder<&mut Vec<u8>>),
) -> Vec<u8> {
    let channels = match color {
        ColorType::Luma => 1,
        ColorType::Rgb => 3,
        _ => 4,
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let mut samples = Vec::new();
    for (x, y) in (0..SIZE.1).flat_map(|y| (0..SIZE.0).map(move |x| (x, y))) {
        samples.extend((1..=channels).map(|c| (x * c + 3 * y + rng.u16(..=x * y / 16)) as u8));
    }
    let mut jpeg = Vec::new();
    let mut encoder = Encoder::new(&mut jpeg, quality);
    set_up(&mut encoder);
    encoder.encode(&samples, SIZE.0, SIZE.1, color).unwrap();
    jpeg
}

fn pixels(jpeg: &[u8]) -> Vec<u8> {
    jpeg_decoder::Decoder::new(jpeg).decode().unwrap()
}

/// Where the segments with this marker are, before the first scan's data.
fn segments(jpeg: &[u8], marker: u8) -> Vec<Range<usize>> {
    let segment =
        |at: usize| at..at + 2 + usize::from(u16::from_be_bytes([jpeg[at + 2], jpeg[at + 3]]));
    let next = |last: &Range<usize>| (jpeg[last.start + 1] != 0xda).then(|| segment(last.end));
    std::iter::successors(Some(segment(2)), next).filter(|s| jpeg[s.start + 1] == marker).collect()
}
