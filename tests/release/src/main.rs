//! Today's library beside that of release 0.1: each reads what it should of the other's.
//!
//! The arguments are a folder, which receives the samples, and the golden files that are newer than 0.1.

mod samples;

use std::collections::BTreeSet;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;
use std::{env, fs};

use new::block::{Compatibility, MAX_LEN};

/// The same few calls for each release. Options are given by their place in a list.
macro_rules! release {
    ($name:ident, $library:ident) => {
        mod $name {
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
release!(here, new);
release!(there, old);

/// Every goal with every layout, and each of those with every width.
const BLOCK_OPTIONS: usize = 2 * 3;
const FRAME_OPTIONS: usize = BLOCK_OPTIONS * 5;

/// The bytes that a decoder handed out, and the error that stopped it.
struct Outcome {
    bytes: Vec<u8>,
    error: Option<String>,
}

impl Outcome {
    fn new(bytes: Vec<u8>, end: io::Result<()>) -> Self {
        Self { bytes, error: end.err().map(|error| error.to_string()) }
    }

    #[track_caller]
    fn assert_is(&self, original: &[u8], case: &str) {
        assert_eq!(self.error, None, "{case}");
        assert!(self.bytes == original, "{case}: wrong bytes");
    }

    /// `before` is the original of what came before the part that is too new.
    #[track_caller]
    fn assert_too_new(&self, before: &[u8], case: &str) {
        let error = self.error.as_deref().unwrap_or("no error");
        assert!(error.contains("newer version"), "{case}: {error}");
        assert!(before.starts_with(&self.bytes), "{case}: wrong bytes");
    }
}

/// Adds the new forms that were written to `seen`.
fn check_blocks(name: &str, src: &[u8], seen: &mut BTreeSet<&str>) {
    for options in 0..BLOCK_OPTIONS {
        let case = &format!("a block of {name}, options {options}");
        let old = there::write_block(there::block_encoder(options), src);
        here::read_block(&old, src.len()).assert_is(src, case);

        let encoder = here::block_encoder(options);
        let compatible =
            here::write_block(encoder.clone().with_compatibility(Compatibility::V0_1), src);
        there::read_block(&compatible, src.len()).assert_is(src, case);

        let latest = here::write_block(encoder, src);
        if latest[0] % 16 < 4 {
            there::read_block(&latest, src.len()).assert_is(src, case);
        } else {
            there::read_block(&latest, src.len()).assert_too_new(&[], case);
            seen.insert("tuples");
        }
    }
}

/// Adds the passes that were written to `seen`.
fn check_frames(name: &str, src: &[u8], options: usize, seen: &mut BTreeSet<&str>) {
    let case = &format!("a frame of {name}, options {options}");
    let old = there::frame_encoder(options).encode_to_vec(src).unwrap();
    let mut encoder = here::frame_encoder(options).with_channels(options % 4 / 3);
    let latest = encoder.encode_to_vec(src).unwrap();
    let compatible = encoder.with_compatibility(Compatibility::V0_1).encode_to_vec(src).unwrap();

    here::read_frames(&old).iter().for_each(|read| read.assert_is(src, case));
    let joined = [&old[..], &latest, &old].concat();
    here::read_frames(&joined).iter().for_each(|read| read.assert_is(&src.repeat(3), case));
    there::read_frames(&compatible).iter().for_each(|read| read.assert_is(src, case));
    there::read_frames(&latest).iter().for_each(|read| read.assert_too_new(&[], case));
    let [forwards @ .., sought] = there::read_frames(&joined);
    forwards.iter().for_each(|read| read.assert_too_new(src, case));
    // The release's seeking reader names the version only of a file's first frame.
    assert!(sought.error.is_some() && sought.bytes.is_empty(), "{case}");

    let mut reader = new::frame::Decoder::new().into_seek_reader(Cursor::new(latest)).unwrap();
    let passes = reader.passes_at(0).unwrap().map(|passes| passes.to_string()).unwrap_or_default();
    seen.extend(
        ["centre", "mask", "rotate", "predict"].into_iter().filter(|pass| passes.contains(pass)),
    );
}

fn check_golden(path: &str) {
    let bytes = fs::read(path).unwrap();
    match path.rsplit('.').next() {
        Some("hk") => {
            there::read_frames(&bytes).iter().for_each(|read| read.assert_too_new(&[], path))
        }
        Some("block") => {
            for len in 0..=MAX_LEN {
                there::read_block(&bytes, len).assert_too_new(&[], path);
            }
        }
        _ => panic!("{path}: add a check for this kind of file"),
    }
}

fn main() {
    let mut arguments = env::args().skip(1);
    let (folder, mut seen) = (arguments.next().expect("a folder is given"), BTreeSet::new());
    for (name, src) in samples::short() {
        check_blocks(name, &src, &mut seen);
        (0..FRAME_OPTIONS).for_each(|options| check_frames(name, &src, options, &mut seen));
        fs::write(Path::new(&folder).join(name), src).unwrap();
    }
    let long = samples::long();
    check_blocks("the greatest length", &long[..MAX_LEN], &mut seen);
    (0..2).for_each(|options| check_frames("three blocks", &long, options, &mut seen));
    assert_eq!(
        Vec::from_iter(seen),
        ["centre", "mask", "predict", "rotate", "tuples"],
        "the samples need each"
    );
    arguments.for_each(|path| check_golden(&path));
}
