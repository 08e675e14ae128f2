//! Frames that this encoder once made, which every later version must decode.
//!
//! `HUFFKRAFT_NEW_GOLDEN=1 cargo test --test frame golden` writes the files that are missing.

use std::path::Path;
use std::{env, fs};

use huffkraft::block::{Compatibility, Goal, Layout};
use huffkraft::frame::{Decoder, Encoder, Width};

use crate::common::{BLOCK, decode_every_way, flushed};
use crate::reference;

/// Skewed elements of `width` bytes. No random generator is involved, so they can never change.
fn original(len: usize, width: usize) -> Vec<u8> {
    let byte = |i: usize| (i / width + 1).trailing_zeros() as u8 + (i % width * 16) as u8;
    (0..len).map(byte).collect()
}

/// Decodes the file `name`, and returns its blocks. `make` is how it was made.
fn check(name: &str, src: &[u8], make: impl FnOnce(&[u8]) -> Vec<u8>) -> Vec<reference::Block> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/frame/{name}.hk"));
    if env::var_os("HUFFKRAFT_NEW_GOLDEN").is_some() && !path.exists() {
        fs::write(&path, make(src)).unwrap();
    }
    let frame = fs::read(&path).unwrap();
    for result in decode_every_way(&Decoder::new(), &frame) {
        assert!(result.unwrap() == src, "{name}");
    }
    let parsed = reference::parse(&frame).unwrap();
    assert!(parsed.original == src, "{name}");
    parsed.blocks
}

fn with(mut encoder: Encoder) -> impl FnOnce(&[u8]) -> Vec<u8> {
    move |src| encoder.encode_to_vec(src).unwrap()
}

#[test]
fn every_option() {
    let src = original(1000, 1);
    check("default", &src, huffkraft::compress);
    check("no-checksums", &src, with(Encoder::new().with_checksums(false)));
    check("layout-streams", &src, with(Encoder::new().with_layout(Layout::Streams)));
    check("layout-pivot", &src, with(Encoder::new().with_layout(Layout::Pivot)));
    for (option, width) in [(Width::Two, 2), (Width::Four, 4), (Width::Eight, 8)] {
        let encoder = Encoder::new().with_width(option);
        let blocks = check(&format!("width-{width}"), &original(2007, width), with(encoder));
        assert_eq!(blocks[0].width, width);
    }
    let changing = [original(1024, 1), vec![200; 1024], original(1024, 2)].concat();
    let blocks = check("best", &changing, with(Encoder::new().with_goal(Goal::Size)));
    assert_eq!(blocks[0].part_lens, [1024; 3]);
}

#[test]
fn every_shape() {
    assert!(check("empty", &[], huffkraft::compress).is_empty());
    let long = [vec![1; BLOCK], vec![2; BLOCK], original(300, 1)].concat();
    assert_eq!(check("three-blocks", &long, huffkraft::compress).len(), 3);
    let unchecked = || Encoder::new().with_checksums(false);
    let blocks =
        check("two-indexes", &original(1025, 1), |src| flushed(unchecked(), src.chunks(1)));
    assert_eq!(blocks.len(), 1025);
    check("two-frames", &original(200, 1), |src| {
        [huffkraft::compress(&src[..150]), with(unchecked())(&src[150..])].concat()
    });
}

/// Written by the reference, so that each has just the passes that its name says.
#[test]
fn every_pass() {
    let (src, none) = (original(1203, 2), reference::Passes::default);
    let predicted = |lags: &[usize]| reference::Passes {
        lags: Some(lags.to_vec()),
        base: 9,
        centre: 1,
        ..none()
    };
    let masked = Some((0x1000, 0));
    for (name, width, passes) in [
        ("planes", 2, none()),
        ("skip", 4, reference::Passes { skip: 2, ..none() }),
        ("mask", 2, reference::Passes { mask: masked, ..none() }),
        ("rotate", 8, reference::Passes { rotation: 41, ..none() }),
        ("centre", 2, predicted(&[])),
        ("predict", 1, predicted(&[2])),
        (
            "all",
            2,
            reference::Passes { skip: 1, mask: masked, rotation: 8, ..predicted(&[4, 1, 64]) },
        ),
    ] {
        check(&format!("v2-{name}"), &src, |src| {
            reference::write_frame(width, &reference::write_body(width, &passes, src), src).unwrap()
        });
    }
    check("v2-no-checksums", &src, with(Encoder::new().with_checksums(false)));
    let long = [vec![1; BLOCK], original(2007, 4)].concat();
    assert_eq!(check("v2-two-blocks", &long, huffkraft::compress).len(), 2);
}

/// A release may choose other passes, and then changes this value. No CPU or word size may.
#[test]
fn every_cpu_writes_the_same_bytes() {
    let mut all = crc32fast::Hasher::new();
    for (len, goal) in [(70_000, Goal::Speed), (6000, Goal::Size)] {
        for (_, src, ..) in crate::numbers::kinds(len) {
            all.update(&Encoder::new().with_goal(goal).encode_to_vec(&src[1..]).unwrap());
        }
    }
    assert_eq!(all.finalize(), 3_174_240_055);
}

#[test]
fn the_examples_in_the_specification() {
    let page = include_str!("../../docs/format-frame.md");
    let listings = page.split("```frame").skip(1).map(|rest| rest.split("```").next().unwrap());
    let frames = Vec::from_iter(listings.map(|listing| {
        let hex =
            listing.lines().flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
        Vec::from_iter(hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()))
    }));
    let old = Encoder::new().with_compatibility(Compatibility::V0_1);
    assert_eq!(frames[0], flushed(old, [&b"abc"[..], b"de"]));
    let planes = [[0x2A, 7].repeat(9), vec![0x2A]].concat();
    let readings =
        [1000u16, 1003, 0, 0, 1005, 1009].into_iter().chain([0; 18]).flat_map(u16::to_le_bytes);
    let originals = [b"abcde".to_vec(), planes, readings.collect()];
    assert_eq!(frames.len(), originals.len());
    for (frame, original) in frames.iter().zip(originals) {
        assert_eq!(reference::parse(frame).unwrap().original, original);
        assert_eq!(huffkraft::decompress(frame).unwrap(), original);
    }
}
