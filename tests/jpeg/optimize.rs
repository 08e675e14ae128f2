//! Recoding keeps every pixel.

use jpeg_encoder::{ColorType, SamplingFactor};

use crate::recode::recode;
use crate::{DHT, picture, pixels, segments};

const SOF0: u8 = 0xc0;

fn restart_markers(jpeg: &[u8]) -> usize {
    let scans = &jpeg[segments(jpeg, 0xda)[0].end..];
    scans.windows(2).filter(|pair| matches!(pair, [0xff, 0xd0..=0xd7])).count()
}

#[test]
fn every_kind_of_baseline_file_shrinks_and_keeps_its_pixels() {
    let kinds = [
        (ColorType::Luma, SamplingFactor::F_1_1, 100),
        (ColorType::Rgb, SamplingFactor::F_1_1, 100),
        (ColorType::Rgb, SamplingFactor::F_2_1, 10),
        (ColorType::Rgb, SamplingFactor::F_1_2, 50),
        (ColorType::Rgb, SamplingFactor::F_2_2, 90),
        (ColorType::Rgb, SamplingFactor::F_4_2, 75),
        (ColorType::Cmyk, SamplingFactor::F_1_1, 75),
    ];
    for (color, sampling, quality) in kinds {
        // With its own optimal tables, this encoder gives each component a scan.
        for (restart_interval, optimized) in [(0, false), (1, false), (7, false), (0, true)] {
            let original = picture(color, quality, |encoder| {
                encoder.set_sampling_factor(sampling);
                encoder.set_restart_interval(restart_interval);
                encoder.set_optimized_huffman_tables(optimized);
            });
            for keep_restarts in [false, true] {
                let recoded = recode(&original, keep_restarts).unwrap();
                let kind = format!("{color:?} {sampling:?} {restart_interval} {optimized}");
                assert!(pixels(&recoded) == pixels(&original), "{kind}");
                assert!(recoded.len() < original.len() + usize::from(optimized), "{kind}");
                let markers = if keep_restarts { restart_markers(&original) } else { 0 };
                assert_eq!(restart_markers(&recoded), markers, "{kind}");
            }
        }
    }
}

#[test]
fn metadata_and_trailing_bytes_are_kept() {
    let mut original =
        picture(ColorType::Rgb, 80, |e| e.add_app_segment(1, b"Exif\0\0\xff\xd9").unwrap());
    original.extend(b"trailer");
    let recoded = recode(&original, false).unwrap();
    assert!(recoded[segments(&recoded, 0xe1)[0].clone()].ends_with(b"Exif\0\0\xff\xd9"));
    assert!(recoded.ends_with(b"\xff\xd9trailer"));
    assert_eq!(recode(&recoded, false).unwrap(), recoded);
}

#[test]
fn fill_bytes_and_missing_default_tables_make_no_difference() {
    let original = picture(ColorType::Rgb, 80, |_| {});
    let mut bare = original.clone();
    bare.insert(bare.len() - 2, 0xff);
    for range in segments(&original, DHT).into_iter().rev() {
        bare.splice(range, [0xff]);
    }
    assert_eq!(recode(&bare, false).unwrap(), recode(&original, false).unwrap());
}

#[test]
fn other_kinds_are_refused_by_name() {
    let refusal = |jpeg: &[u8]| recode(jpeg, false).unwrap_err().to_string();
    assert_eq!(refusal(b"\x89PNG"), "not a JPEG");
    assert!(
        refusal(&picture(ColorType::Rgb, 80, |e| e.set_progressive(true))).contains("progressive")
    );
    let several = picture(ColorType::Rgb, 80, |e| e.add_app_segment(2, b"MPF\0").unwrap());
    assert!(refusal(&several).contains("multi-picture"));

    let original = picture(ColorType::Luma, 80, |_| {});
    let header = segments(&original, SOF0)[0].start;
    for (offset, bytes, name) in [
        (1, &[0xc1][..], "extended"),
        (1, &[0xc3], "lossless"),
        (1, &[0xc5], "hierarchical"),
        (1, &[0xc9], "arithmetic"),
        (4, &[12], "12-bit"),
        (5, &[0, 0], "height comes after"),
        (5, &[0xff; 4], "ended early"),
    ] {
        let mut changed = original.clone();
        changed[header + offset..][..bytes.len()].copy_from_slice(bytes);
        assert!(refusal(&changed).contains(name), "{name}");
    }
}

#[test]
fn damage_gives_an_error_or_a_sound_file() {
    let original = picture(ColorType::Rgb, 20, |encoder| encoder.set_restart_interval(2));
    for cut in (0..original.len() - 2).rev().step_by(5) {
        assert!(recode(&original[..cut], true).is_err());
    }
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let mut damaged = original.clone();
        damaged[rng.usize(..original.len())] ^= 1 << rng.u8(..8);
        if let Ok(recoded) = recode(&damaged, true) {
            assert_eq!(recode(&recoded, true).unwrap(), recoded);
        }
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn a_small_stack_is_enough() {
    let jpeg = picture(ColorType::Rgb, 90, |_| {});
    let expected = pixels(&jpeg);
    let work = move || recode(&jpeg, false).unwrap();
    let recoded = std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join();
    assert!(pixels(&recoded.unwrap()) == expected);
}
