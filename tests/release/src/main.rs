//! Today's library beside that of a release: each reads what it should of the other's.
//!
//! The arguments are the release, a folder that receives the samples, and the golden files that are newer.

mod library;
mod samples;

use std::collections::BTreeSet;
use std::io::Cursor;
use std::path::Path;
use std::{env, fs};

use library::{BLOCK_OPTIONS, FRAME_OPTIONS, Outcome, today};
use new::block::{Compatibility, MAX_LEN};

/// A frame's header holds its version here.
const VERSION_PLACE: usize = 4;
const FIRST_FORM_OF_TUPLES: u8 = 4;

struct Release {
    compatibility: Compatibility,
    /// The number of block forms that it knows.
    forms: u8,
    /// What the samples must make today's library write for it, or the check would show little.
    features: &'static [&'static str],
    write_block: fn(usize, &[u8]) -> Vec<u8>,
    write_frame: fn(usize, &[u8]) -> Vec<u8>,
    read_block: fn(&[u8], usize) -> Outcome,
    read_frames: fn(&[u8]) -> [Outcome; 4],
}

impl Release {
    fn named(name: &str) -> Self {
        macro_rules! of {
            ($library:ident, $compatibility:ident, $forms:literal, $features:expr) => {{
                use library::$library::*;
                Self {
                    compatibility: Compatibility::$compatibility,
                    forms: $forms,
                    features: $features,
                    write_block: |options, src| write_block(block_encoder(options), src),
                    write_frame: |options, src| frame_encoder(options).encode_to_vec(src).unwrap(),
                    read_block,
                    read_frames,
                }
            }};
        }
        match name {
            "0.1" => of!(release_0_1, V0_1, 4, &[]),
            "0.2" => of!(release_0_2, V0_2, 5, &["centre", "mask", "predict", "rotate", "tuples"]),
            _ => panic!("no release is called {name}"),
        }
    }

    /// Adds the features that were written for it to `seen`.
    fn check_blocks(&self, name: &str, src: &[u8], seen: &mut BTreeSet<&str>) {
        let form = |block: &[u8]| block[0] % 16;
        for options in 0..BLOCK_OPTIONS {
            let case = &format!("a block of {name}, options {options}");
            today::read_block(&(self.write_block)(options, src), src.len()).assert_is(src, case);

            let encoder = today::block_encoder(options);
            let latest = today::write_block(encoder.clone(), src);
            let read = (self.read_block)(&latest, src.len());
            if form(&latest) < self.forms {
                read.assert_is(src, case)
            } else {
                read.assert_too_new(&[], case)
            }

            let compatible =
                today::write_block(encoder.with_compatibility(self.compatibility), src);
            (self.read_block)(&compatible, src.len()).assert_is(src, case);
            seen.extend((form(&compatible) >= FIRST_FORM_OF_TUPLES).then_some("tuples"));
        }
    }

    /// Adds the passes that were written for it to `seen`.
    fn check_frames(&self, name: &str, src: &[u8], options: usize, seen: &mut BTreeSet<&str>) {
        let case = &format!("a frame of {name}, options {options}");
        let old = (self.write_frame)(options, src);
        let mut encoder = today::frame_encoder(options).with_channels(options % 4 / 3);
        let latest = encoder.encode_to_vec(src).unwrap();
        let compatible = encoder.with_compatibility(self.compatibility).encode_to_vec(src).unwrap();
        let joined = [&old[..], &latest, &old].concat();

        today::read_frames(&old).iter().for_each(|read| read.assert_is(src, case));
        today::read_frames(&joined).iter().for_each(|read| read.assert_is(&src.repeat(3), case));
        (self.read_frames)(&compatible).iter().for_each(|read| read.assert_is(src, case));
        if latest[VERSION_PLACE] == old[VERSION_PLACE] {
            (self.read_frames)(&latest).iter().for_each(|read| read.assert_is(src, case));
        } else {
            (self.read_frames)(&latest).iter().for_each(|read| read.assert_too_new(&[], case));
            let [forwards @ .., sought] = (self.read_frames)(&joined);
            forwards.iter().for_each(|read| read.assert_too_new(src, case));
            // A release's seeking reader may name the version only of a file's first frame.
            assert!(sought.error.is_some() && sought.bytes.is_empty(), "{case}");
        }

        let mut reader =
            new::frame::Decoder::new().into_seek_reader(Cursor::new(compatible)).unwrap();
        let passes = reader.passes_at(0).unwrap().map(|passes| passes.to_string());
        seen.extend(
            self.features.iter().filter(|&pass| passes.iter().any(|all| all.contains(pass))),
        );
    }

    fn check_newer_golden(&self, path: &str) {
        let bytes = fs::read(path).unwrap();
        match path.rsplit('.').next() {
            Some("hk") => {
                (self.read_frames)(&bytes).iter().for_each(|read| read.assert_too_new(&[], path))
            }
            Some("block") => (0..=MAX_LEN)
                .for_each(|len| (self.read_block)(&bytes, len).assert_too_new(&[], path)),
            _ => panic!("{path}: add a check for this kind of file"),
        }
    }
}

fn main() {
    let arguments = Vec::from_iter(env::args());
    let [_, release, folder, golden @ ..] = &arguments[..] else { panic!("arguments are missing") };
    let (release, mut seen) = (Release::named(release), BTreeSet::new());
    for (name, src) in samples::short() {
        release.check_blocks(name, &src, &mut seen);
        (0..FRAME_OPTIONS).for_each(|options| release.check_frames(name, &src, options, &mut seen));
        fs::write(Path::new(folder).join(name), src).unwrap();
    }
    let long = samples::long();
    release.check_blocks("the greatest length", &long[..MAX_LEN], &mut seen);
    (0..2).for_each(|options| release.check_frames("three blocks", &long, options, &mut seen));
    assert_eq!(Vec::from_iter(seen), release.features, "the samples need each");
    golden.iter().for_each(|path| release.check_newer_golden(path));
}
