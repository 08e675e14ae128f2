//! Frames that this encoder once made, which every later version must decode.
//!
//! `HUFFKRAFT_NEW_GOLDEN=1 cargo test --test frame golden` writes the files that are missing.

use std::path::Path;
use std::{env, fs};

use huffkraft::block::{Goal, Layout};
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

#[test]
fn the_example_in_the_specification() {
    let page = include_str!("../../docs/format-frame.md");
    let listing = page.split("```frame").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let hex = listing.lines().flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
    let frame: Vec<u8> = hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    assert_eq!(frame, flushed(Encoder::new(), [&b"abc"[..], b"de"]));
    assert_eq!(reference::parse(&frame).unwrap().original, b"abcde");
}
