//! The same few calls for each release of the library.

use std::io::{self, Cursor, Read, Write};

/// Every goal with every layout, and each of those with every width. Options are given by their place.
pub const BLOCK_OPTIONS: usize = 2 * 3;
pub const FRAME_OPTIONS: usize = BLOCK_OPTIONS * 5;

macro_rules! release {
    ($name:ident, $library:ident) => {
        pub mod $name {
            use super::*;
            use $library::block::{self, Goal, Layout};
            use $library::frame::{Decoder, Encoder, Width};

            const GOALS: [Goal; 2] = [Goal::Speed, Goal::Size];
            const LAYOUTS: [Layout; 3] = [Layout::Auto, Layout::Streams, Layout::Pivot];
            const WIDTHS: [Width; 5] =
                [Width::Auto, Width::One, Width::Two, Width::Four, Width::Eight];

            pub fn block_encoder(options: usize) -> block::Encoder {
                block::Encoder::new()
                    .with_goal(GOALS[options % 2])
                    .with_layout(LAYOUTS[options / 2 % 3])
            }

            pub fn frame_encoder(options: usize) -> Encoder {
                Encoder::new()
                    .with_goal(GOALS[options % 2])
                    .with_layout(LAYOUTS[options / 2 % 3])
                    .with_width(WIDTHS[options / BLOCK_OPTIONS])
                    .with_checksums(options % 7 < 4)
            }

            pub fn write_block(mut encoder: block::Encoder, src: &[u8]) -> Vec<u8> {
                let mut block = vec![0; block::max_encoded_len(src.len())];
                let len = encoder.encode(src, &mut block).unwrap();
                block[..len].to_vec()
            }

            pub fn read_block(block: &[u8], len: usize) -> Outcome {
                let mut bytes = vec![0; len];
                match block::Decoder::new().decode(block, &mut bytes) {
                    Ok(()) => Outcome { bytes, error: None },
                    Err(error) => Outcome::new(vec![], Err(io::Error::other(error))),
                }
            }

            /// From a slice, from a reader, into a writer, and by the index.
            pub fn read_frames(frames: &[u8]) -> [Outcome; 4] {
                let (mut whole, mut pulled, mut pushed, mut sought) = Default::default();
                let decoded = $library::decompress(frames).map(|bytes| whole = bytes);
                let read = Decoder::new().into_reader(frames).read_to_end(&mut pulled);
                let written = {
                    let mut writer = Decoder::new().into_writer(&mut pushed);
                    writer.write_all(frames).and_then(|()| writer.finish()).map(drop)
                };
                let reader = Decoder::new().into_seek_reader(Cursor::new(frames));
                let found = reader.and_then(|mut reader| reader.read_to_end(&mut sought));
                [
                    Outcome::new(whole, decoded.map_err(io::Error::other)),
                    Outcome::new(pulled, read.map(drop)),
                    Outcome::new(pushed, written),
                    Outcome::new(sought, found.map(drop)),
                ]
            }
        }
    };
}
release!(today, new);
release!(release_0_1, v0_1);
release!(release_0_2, v0_2);

/// The bytes that a decoder handed out, and the error that stopped it.
pub struct Outcome {
    pub bytes: Vec<u8>,
    pub error: Option<String>,
}

impl Outcome {
    fn new(bytes: Vec<u8>, end: io::Result<()>) -> Self {
        Self { bytes, error: end.err().map(|error| error.to_string()) }
    }

    #[track_caller]
    pub fn assert_is(&self, original: &[u8], case: &str) {
        assert_eq!(self.error, None, "{case}");
        assert!(self.bytes == original, "{case}: wrong bytes");
    }

    /// `before` is the original of what came before the part that is too new.
    #[track_caller]
    pub fn assert_too_new(&self, before: &[u8], case: &str) {
        let error = self.error.as_deref().unwrap_or("no error");
        assert!(error.contains("newer version"), "{case}: {error}");
        assert!(before.starts_with(&self.bytes), "{case}: wrong bytes");
    }
}
