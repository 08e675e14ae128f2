//! Test data, and every way to write and read a frame.

use fastrand::Rng;
use huffkraft::block::Goal;
use huffkraft::frame::{Encoder, Width};

pub const BLOCK: usize = 128 * 1024;
pub const WIDTHS: [Width; 5] = [Width::Auto, Width::One, Width::Two, Width::Four, Width::Eight];

pub fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    Rng::with_seed(1).fill(&mut bytes);
    bytes
}

/// Bytes from `first` up, each about half as frequent as the one before.
pub fn skewed(len: usize, first: u8) -> Vec<u8> {
    noise(len).iter().map(|byte| first.wrapping_add(byte.leading_zeros() as u8)).collect()
}

/// Elements of `width` bytes, whose positions have no byte value in common.
pub fn numbers(len: usize, width: usize) -> Vec<u8> {
    skewed(len, 0).iter().enumerate().map(|(i, byte)| byte + (i % width * 16) as u8).collect()
}

/// Stretches of several kinds, whose ends fall inside blocks.
pub fn mixed(len: usize) -> Vec<u8> {
    let fifth = len / 5;
    let last = len - 4 * fifth;
    [skewed(fifth, b'a'), noise(fifth), vec![7; fifth], numbers(fifth, 4), skewed(last, 200)]
        .concat()
}

/// An encoder for each combination of the options that the frame itself records or acts on.
pub fn encoders() -> impl Iterator<Item = Encoder> {
    let options = [(Goal::Speed, true), (Goal::Speed, false), (Goal::Size, true)];
    WIDTHS.into_iter().flat_map(move |width| {
        options.map(|(goal, checksums)| {
            Encoder::new().with_width(width).with_goal(goal).with_checksums(checksums)
        })
    })
}

#[cfg(feature = "std")]
pub use with_io::*;

#[cfg(feature = "std")]
mod with_io {
    use std::io::{self, Cursor, Read, Write};

    use huffkraft::frame::{Base, Decoder, Encoder};
    use huffkraft::{Backend, Error};

    use crate::reference;

    /// The result of decoding, which every backend and the reference share.
    #[track_caller]
    pub fn verdict(base: Option<&[u8]>, frame: &[u8]) -> Result<Vec<u8>, Error> {
        let decoder = base.map_or(Decoder::new(), |base| {
            Decoder::new().with_base(Base::new(base.to_vec()).unwrap())
        });
        let mut results = Backend::available()
            .map(|backend| decoder.clone().with_backend(backend).decode_to_vec(frame));
        let first = results.next().unwrap();
        assert!(results.all(|result| result == first), "the backends disagree");
        let expected = reference::parse_against(base, frame).map(|parsed| parsed.original);
        assert!(
            first.as_ref().ok() == expected.as_ref(),
            "the reference disagrees with {:?}",
            first.map(|bytes| bytes.len())
        );
        first
    }

    /// A frame with one block for each piece.
    pub fn flushed<'a>(encoder: Encoder, pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
        let mut writer = encoder.into_writer(Vec::new());
        for piece in pieces {
            writer.write_all(piece).unwrap();
            writer.flush().unwrap();
        }
        writer.finish().unwrap()
    }

    pub fn cause(error: io::Error) -> Error {
        error.downcast().expect("the fault is in the frame")
    }

    pub fn read_all(mut reader: impl Read) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(cause)?;
        Ok(bytes)
    }

    /// The results of decoding to a `Vec`, from a reader, into a writer, and by the index.
    pub fn decode_every_way(decoder: &Decoder, frame: &[u8]) -> [Result<Vec<u8>, Error>; 4] {
        let mut writer = decoder.clone().into_writer(Vec::new());
        [
            decoder.clone().decode_to_vec(frame),
            read_all(decoder.clone().into_reader(frame)),
            writer.write_all(frame).and_then(|()| writer.finish()).map_err(cause),
            decoder.clone().into_seek_reader(Cursor::new(frame)).map_err(cause).and_then(read_all),
        ]
    }
}
