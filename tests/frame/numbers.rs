//! Detection finds each kind of array without being told, wherever it lies.

use std::io::Cursor;

use fastrand::Rng;
use huffkraft::block::{Compatibility, Goal};
use huffkraft::frame::{Decoder, Encoder, Passes, Width};
use huffkraft::{Backend, compress, decompress};

use crate::arrays::{array, normal};
use crate::common::{BLOCK, skewed};
use crate::reference;

fn bfloat(rng: &mut Rng) -> i64 {
    ((normal(rng, 1 << 20) as f32 / (1 << 25) as f32).to_bits() >> 16).into()
}

/// Random walks with steps of about 3, one for each channel.
fn walks(width: usize, len: usize, channels: usize) -> Vec<u8> {
    let mut levels =
        Vec::from_iter((0..channels as i64).map(|channel| 77_777 * (channel + 1) * (channel + 5)));
    array(width, len, |at, rng| {
        levels[at % channels] += normal(rng, 3);
        levels[at % channels]
    })
}

/// An array, its width and lags, and the most bits that an element may take: a little over its entropy.
pub type Kind = (&'static str, Vec<u8>, usize, Option<Vec<usize>>, f64);

pub fn kinds(len: usize) -> Vec<Kind> {
    let (mut clock, mut columns) = (17 << 50, [0; 301]);
    let mut ridge = 0;
    let terrain = array(2, len, |at, rng| {
        columns[at % 301] += if at < 301 { normal(rng, 6) } else { rng.i64(-1..=1) };
        ridge = if at % 301 == 0 { 0 } else { ridge + columns[at % 301] };
        ridge
    });
    let times = array(8, len, |_, rng| {
        clock += 1000 + normal(rng, 30);
        clock
    });
    let mut level = 0;
    let dropouts = array(4, len, |_, rng| {
        level += normal(rng, 3);
        if rng.u8(..10) == 0 { 0x7FC0_0000 } else { 0x4100_0000 + level }
    });
    vec![
        ("bfloat16", array(2, len, |_, rng| bfloat(rng)), 2, Some(vec![]), 10.7),
        (
            "pruned",
            array(2, len, |_, rng| if rng.u8(..10) == 0 { bfloat(rng) } else { 0 }),
            2,
            Some(vec![]),
            1.65,
        ),
        ("stereo", walks(2, len, 2), 2, Some(vec![2]), 3.95),
        ("twelve leads", walks(2, len, 12), 2, Some(vec![12]), 4.0),
        ("rgb", walks(1, len, 3), 1, Some(vec![3]), 3.95),
        ("wide walk", walks(4, len, 1), 4, Some(vec![1]), 3.95),
        ("clock", times, 8, Some(vec![1]), 7.3),
        ("terrain", terrain, 2, Some(vec![1, 301]), 2.1),
        ("dropouts", dropouts, 4, Some(vec![1]), 4.15),
        ("signed noise", array(4, len, |_, rng| normal(rng, 3000)), 4, Some(vec![]), 13.8),
        ("counter", array(4, len, |at, _| 3 * at as i64), 0, None, 0.03),
        ("labels", array(8, len, |_, rng| rng.i64(0..10)), 0, None, 3.55),
        ("flags", array(4, len, |_, rng| (rng.u8(..20) == 0).into()), 0, None, 0.34),
    ]
}

pub fn passes_at(frame: &[u8], position: usize) -> Passes {
    let mut reader = Decoder::new().into_seek_reader(Cursor::new(frame)).unwrap();
    reader.passes_at(position as u64).unwrap().unwrap()
}

#[test]
fn each_kind_is_found_and_shrinks_to_nearly_its_entropy() {
    for (name, src, width, lags, bits) in kinds(BLOCK) {
        let frame = compress(&src);
        let passes = passes_at(&frame, 0);
        if let Some(lags) = lags {
            assert_eq!((passes.width(), Vec::from_iter(passes.lags())), (width, lags), "{name}");
        }
        let width = [width, if name == "labels" { 8 } else { 4 }][usize::from(width == 0)];
        let taken = (8 * frame.len() * width) as f64 / BLOCK as f64;
        assert!(taken <= bits, "{name} takes {taken} bits with {passes}");
        assert!(reference::parse(&frame).unwrap().original == src, "{name}");
    }
}

#[test]
fn an_array_may_start_at_any_offset() {
    for (name, src, ..) in kinds(40_000) {
        let aligned = compress(&src).len();
        for offset in [1, 2, 3, 5] {
            let shifted = &src[offset..];
            let frame = compress(shifted);
            assert!(
                frame.len() <= aligned + aligned / 16 + 40,
                "{name} at {offset}: {} for {aligned}",
                frame.len()
            );
            assert!(decompress(&frame).unwrap() == shifted);
        }
    }
}

#[test]
fn every_backend_writes_the_same_bytes_and_reads_them() {
    let mut rng = Rng::with_seed(2);
    for (name, src, ..) in kinds(9000) {
        for goal in [Goal::Speed, Goal::Size] {
            let src = &src[rng.u32(..8) as usize..rng.u32(300..9000) as usize / 8 * 8 - 3];
            let mut encoder = Encoder::new().with_goal(goal);
            let frame = encoder.encode_to_vec(src).unwrap();
            assert!(reference::parse(&frame).unwrap().original == src, "{name}");
            for backend in Backend::available() {
                encoder = encoder.with_backend(backend);
                assert!(encoder.encode_to_vec(src).unwrap() == frame, "{name} on {backend}");
                assert!(Decoder::new().with_backend(backend).decode_to_vec(&frame).unwrap() == src);
            }
        }
    }
}

#[test]
fn every_short_length_round_trips_whatever_the_encoder_is_told() {
    let kinds = kinds(700);
    for len in 240..690 {
        let src = &kinds[len % kinds.len()].1[..len];
        let width = crate::common::WIDTHS[len % 5];
        let mut encoder =
            Encoder::new().with_width(width).with_channels([0, 1, 7, len, usize::MAX][len / 5 % 5]);
        assert!(decompress(&encoder.encode_to_vec(src).unwrap()).unwrap() == src);
    }
}

#[test]
fn the_type_may_change_from_block_to_block() {
    let src = [walks(4, BLOCK, 1), skewed(BLOCK, b'a'), walks(2, BLOCK, 5)].concat();
    let frame = compress(&src);
    let found = [0, 1, 2].map(|block| passes_at(&frame, block * BLOCK).to_string());
    assert_eq!(found, ["width 4, predict 1", "bytes", "width 2, predict 5"]);
    let mut reader = Decoder::new().into_seek_reader(Cursor::new(frame)).unwrap();
    assert!(reader.passes_at(3 * BLOCK as u64).unwrap().is_none());
}

#[test]
fn a_caller_may_give_channels_that_are_too_many_to_detect() {
    let src = walks(4, BLOCK, 300);
    let frame = Encoder::new().with_channels(300).encode_to_vec(&src).unwrap();
    let old = Encoder::new().with_compatibility(Compatibility::V0_2);
    let old = old.with_channels(300).encode_to_vec(&src).unwrap();
    assert!(frame.len() <= old.len(), "{}", passes_at(&frame, 0));
    let wrong = Encoder::new().with_channels(7).encode_to_vec(&walks(2, 20_000, 2)).unwrap();
    assert_eq!(passes_at(&wrong, 0).to_string(), "width 2, predict 2");
}

#[test]
fn given_channels_count_elements_of_the_true_width() {
    let old = Encoder::new().with_compatibility(Compatibility::V0_2);
    let frame = old.with_channels(300).encode_to_vec(&walks(4, BLOCK, 300)).unwrap();
    assert_eq!(passes_at(&frame, 0).to_string(), "width 4, predict 300");
}

#[test]
fn a_width_that_is_set_is_kept() {
    let src = walks(2, 20_000, 2);
    for (option, width) in [(Width::Two, 2), (Width::Four, 4), (Width::Eight, 8)] {
        let frame = Encoder::new().with_width(option).encode_to_vec(&src).unwrap();
        assert_eq!(passes_at(&frame, 0).width(), width);
    }
    let plain = Encoder::new().with_width(Width::One).encode_to_vec(&src).unwrap();
    assert_eq!(passes_at(&plain, 0).to_string(), "bytes");
}

#[test]
fn a_constant_array_takes_next_to_nothing() {
    let ones = 1f32.to_le_bytes().repeat(250_000);
    let frame = compress(&ones);
    assert!(frame.len() <= 340, "{}", frame.len());
    assert!(decompress(&frame).unwrap() == ones);
}

#[test]
fn old_readers_get_version_1_with_planes_alone() {
    let src = walks(2, 20_001, 1);
    for goal in [Goal::Speed, Goal::Size] {
        let encoder = Encoder::new().with_goal(goal).with_compatibility(Compatibility::V0_1);
        let old = encoder.with_channels(1).encode_to_vec(&src).unwrap();
        assert_eq!((old[4], passes_at(&old, 0).to_string().as_str()), (0x11, "width 2"));
        let joined = [&old[..], &compress(&src), &old].concat();
        let reader = Decoder::new().into_seek_reader(Cursor::new(&joined)).unwrap();
        assert_eq!(Vec::from_iter(reader.summary().versions()), [1, 3]);
        for result in crate::common::decode_every_way(&Decoder::new(), &joined) {
            assert!(result.unwrap() == src.repeat(3));
        }
    }
}
