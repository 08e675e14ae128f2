//! Frames that this encoder once made, which every later version must decode.
//!
//! `HUFFKRAFT_NEW_GOLDEN=1 cargo test --test frame golden` writes the files that are missing.

use std::path::Path;
use std::{env, fs};

use huffkraft::block::{Compatibility, Goal, Layout};
use huffkraft::frame::{Decoder, Encoder, Width};

use crate::arrays::{KINDS, hostile_decimals};
use crate::base::{decoder, encoder, tuned, weights};
use crate::common::{BLOCK, decode_every_way, flushed, verdict};
use crate::reference::write::{self, Plan, VERSION_2, VERSION_3, WITH_BASE};
use crate::reference::{self, Pass};

/// Skewed elements of `width` bytes. No random generator is involved, so they can never change.
fn original(len: usize, width: usize) -> Vec<u8> {
    let byte = |i: usize| (i / width + 1).trailing_zeros() as u8 + (i % width * 16) as u8;
    (0..len).map(byte).collect()
}

/// Decodes the file `name`, and returns its blocks. `make` is how it was made.
fn check(name: &str, src: &[u8], make: impl FnOnce(&[u8]) -> Vec<u8>) -> Vec<reference::Block> {
    check_against(None, name, src, make)
}

fn check_against(
    base: Option<&[u8]>,
    name: &str,
    src: &[u8],
    make: impl FnOnce(&[u8]) -> Vec<u8>,
) -> Vec<reference::Block> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/golden/frame/{name}.hk"));
    if env::var_os("HUFFKRAFT_NEW_GOLDEN").is_some() && !path.exists() {
        fs::write(&path, make(src)).unwrap();
    }
    let frame = fs::read(&path).unwrap();
    for result in decode_every_way(&base.map_or_else(Decoder::new, decoder), &frame) {
        assert!(result.unwrap() == src, "{name}");
    }
    let parsed = reference::parse_against(base, &frame).unwrap();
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
fn every_pass_of_version_2() {
    let src = original(1203, 2);
    let predict = |lags: &[usize]| Pass::Predict { lags: lags.to_vec(), seed: 9, centre: 1 };
    let mask = || Pass::Mask { fill: 0x1000 };
    for (name, width, skip, passes) in [
        ("planes", 2, 0, vec![]),
        ("skip", 4, 2, vec![]),
        ("mask", 2, 0, vec![mask()]),
        ("rotate", 8, 0, vec![Pass::Rotate { bits: 41 }]),
        ("centre", 2, 0, vec![predict(&[])]),
        ("predict", 1, 0, vec![predict(&[2])]),
        ("all", 2, 1, vec![mask(), Pass::Rotate { bits: 8 }, predict(&[4, 1, 64])]),
    ] {
        check(&format!("v2-{name}"), &src, |src| {
            let body = Plan::of(src, &[], width, skip, &passes).body();
            write::frame(VERSION_2, width, &body, src).unwrap()
        });
    }
    let old = || Encoder::new().with_compatibility(Compatibility::V0_2);
    check("v2-no-checksums", &src, with(old().with_checksums(false)));
    let long = [vec![1; BLOCK], original(2007, 4)].concat();
    assert_eq!(check("v2-two-blocks", &long, with(old())).len(), 2);
}

#[test]
fn every_pass_of_version_3() {
    let (plain, small) = (original(1203, 2), original(300, 1));
    let elements = |width: usize, form: &dyn Fn(f64) -> u64| {
        Vec::from_iter(
            small
                .iter()
                .flat_map(|&n| form(f64::from(n) - 2.0).to_le_bytes().into_iter().take(width)),
        )
    };
    // One in a few is off its grid, and so has a correction.
    let narrow = elements(4, &|n| u64::from(((n / 100.0) as f32).to_bits()) + u64::from(n == 3.0));
    let wide =
        elements(8, &|n| if n == 4.0 { 0x7FF8 << 48 | 5 } else { (n * 0.37 - 273.15).to_bits() });
    let steps = elements(4, &|n| (n as i64 * 600 + 7 + i64::from(n == 5.0)) as u64);
    let decimal = || Pass::Scale { multiplies: false, factor: 100.0, offset: 0.0 };
    let predict = || Pass::Predict { lags: vec![2], seed: 9, centre: 0 };
    let (palette, mask) = (|index_width| Pass::Palette { index_width }, || Pass::Mask { fill: 0 });
    let fields = |codes: &[u8]| Pass::Fields { codes: codes.to_vec() };
    for (name, src, width, skip, passes) in [
        ("swap", &plain, 4, 1, vec![Pass::Swap]),
        ("scale-f32", &narrow, 4, 0, vec![decimal()]),
        (
            "scale-f64",
            &wide,
            8,
            0,
            vec![Pass::Scale { multiplies: true, factor: 0.37, offset: -273.15 }],
        ),
        ("step", &steps, 4, 0, vec![Pass::Step { step: 600, offset: 7 }]),
        ("palette", &wide, 8, 0, vec![palette(1)]),
        ("palette-wide", &narrow, 4, 3, vec![palette(2)]),
        ("fields", &plain, 21, 5, vec![fields(&[1, 2, 3, 4, 8, 11])]),
        (
            "any-order",
            &narrow,
            12,
            0,
            vec![
                fields(&[4, 8]),
                decimal(),
                predict(),
                mask(),
                Pass::Swap,
                mask(),
                palette(1),
                predict(),
            ],
        ),
    ] {
        let blocks = check(&format!("v3-{name}"), src, |src| {
            let plan = Plan::of(src, &[], width, skip, &passes);
            write::frame(VERSION_3, plan.width(), &plan.body(), src).unwrap()
        });
        assert!(blocks[0].passes.iter().map(Pass::number).eq(passes.iter().map(Pass::number)));
    }
    check("v3-no-checksums", &narrow, with(Encoder::new().with_checksums(false)));
    let long = [vec![1; BLOCK], wide].concat();
    assert_eq!(check("v3-two-blocks", &long, huffkraft::compress).len(), 2);
}

/// The base is what `v2-planes.hk` holds.
#[test]
fn a_base() {
    let (base, stretches) = (original(1203, 2), [(401, 802), (20, u64::MAX), (500, 2)]);
    let paired = write::paired(&base, &stretches);
    let changed =
        Vec::from_iter(paired.iter().enumerate().map(|(i, byte)| byte + u8::from(i % 50 == 1)));
    let blocks = check_against(Some(&base), "v3-base", &changed, |src| {
        let plan = Plan::of(src, &paired, 2, 1, &[Pass::Subtract, Pass::Mask { fill: 0 }]);
        let plan = Plan { link: write::link(&base, &stretches), ..plan };
        write::frame(WITH_BASE, 2, &plan.body(), src).unwrap()
    });
    assert!(matches!(blocks[0].passes[0], Pass::Subtract));

    // The second block lies past the base's end.
    let longer = [&base[..], b"more"].concat();
    let blocks = check_against(Some(&base), "v3-base-two-blocks", &longer, |src| {
        flushed(encoder(&base), src.chunks(base.len()))
    });
    assert!(matches!((&blocks[0].passes[..], &blocks[1].passes[..]), ([Pass::Subtract, ..], [])));
}

/// A release may choose other passes, and then changes this value. No CPU or word size may.
#[test]
fn every_cpu_writes_the_same_bytes() {
    let mut all = crc32fast::Hasher::new();
    for (len, goal) in [(70_000, Goal::Speed), (6000, Goal::Size)] {
        let kinds = crate::numbers::kinds(len).into_iter().map(|kind| kind.1);
        let kinds = kinds.chain(KINDS.iter().map(|kind| (kind.make)(len)));
        for src in kinds.chain([4, 8].map(|width| hostile_decimals(width, len))) {
            all.update(&Encoder::new().with_goal(goal).encode_to_vec(&src[1..]).unwrap());
        }
        let old = weights(len, 1);
        all.update(&encoder(&old).with_goal(goal).encode_to_vec(&tuned(&old)).unwrap());
    }
    assert_eq!(all.finalize(), 353_532_036);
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
    let prices = [19.99f32, 20.0, 20.01f32.next_up()]
        .into_iter()
        .chain([20.0; 13])
        .flat_map(f32::to_le_bytes);
    let codes = [404u32, 200, 200, 500, 200, 404, 200, 200].into_iter().flat_map(u32::to_le_bytes);
    let records = (0..16).flat_map(|i| [7, 0, 1, i]).chain([0xEE]);
    let base = Vec::from_iter(0..100);
    let changed = (40..100).map(|byte| byte + 1).chain([1; 4]);
    let originals = [
        b"abcde".to_vec(),
        planes,
        readings.collect(),
        prices.collect(),
        codes.collect(),
        records.collect(),
        changed.collect(),
    ];
    assert_eq!(frames.len(), originals.len());
    for (frame, original) in frames.iter().zip(originals) {
        assert_eq!(verdict(Some(&base), frame), Ok(original));
    }
}
