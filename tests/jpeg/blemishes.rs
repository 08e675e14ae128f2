//! Faults that touch no pixel, and that libjpeg reads past, make no difference to the result.

use jpeg_encoder::ColorType;

use crate::recode::recode;
use crate::{DHT, picture, pixels, segments};

const SOS: u8 = 0xda;

/// With one scan, with restart markers, and with a scan for each component.
fn originals() -> [Vec<u8>; 3] {
    [(0, false), (2, false), (0, true)].map(|(restart_interval, optimized)| {
        picture(ColorType::Rgb, 30, |encoder| {
            encoder.set_restart_interval(restart_interval);
            encoder.set_optimized_huffman_tables(optimized);
        })
    })
}

/// Where each marker but the first starts. These pictures have no FF within a segment.
fn markers(jpeg: &[u8]) -> impl Iterator<Item = usize> {
    (2..jpeg.len() - 1).filter(|&at| matches!(jpeg[at..], [0xff, 0xc0..=0xfe, ..]))
}

fn is_restart(jpeg: &[u8], at: usize) -> bool {
    matches!(jpeg[at + 1], 0xd0..=0xd7)
}

fn inserted(jpeg: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    [&jpeg[..at], bytes, &jpeg[at..]].concat()
}

fn table_segment(key: u8, first_counts: &[u8], symbols: &[u8]) -> Vec<u8> {
    let mut counts = [0; 16];
    counts[..first_counts.len()].copy_from_slice(first_counts);
    [&[0xff, DHT, 0, 19 + symbols.len() as u8, key], &counts[..], symbols].concat()
}

/// Oversubscribed, with a repeated symbol, with a DC symbol that is too large, and empty.
fn bad_tables(key: u8) -> [Vec<u8>; 4] {
    [(&[3][..], &[0, 1, 2][..]), (&[0, 2], &[1, 1]), (&[1], &[200]), (&[], &[])]
        .map(|(counts, symbols)| table_segment(key, counts, symbols))
}

#[test]
fn the_end_marker_may_be_missing() {
    for original in originals() {
        let expected = recode(&original, true).unwrap();
        let bare = &original[..original.len() - 2];
        for end in [&b""[..], b"\xff", b"\xff\xff", &[0; 100], b"\r\n", b"\xff\xd5"] {
            assert_eq!(recode(&[bare, end].concat(), true).unwrap(), expected, "{end:?}");
        }
        // What is no whole segment is kept, behind a new end marker.
        for end in [&b"\xff\xfe\0\x20cut"[..], b"\xff\xc4\0", b"\xff\x42 data", &original] {
            assert_eq!(recode(&[bare, end].concat(), true).unwrap(), [&expected, end].concat());
        }
        let commented = recode(&[bare, b"\xff\xfe\0\x04hi"].concat(), true).unwrap();
        assert!(commented.ends_with(b"\xff\xfe\0\x04hi\xff\xd9"));
        assert!(recode(&bare[..bare.len() - 2], true).is_err());
    }
}

#[test]
fn stray_bytes_may_stand_before_any_marker() {
    let strays: [&[u8]; 4] = [b"\0", b"stray bytes", b"\xff\0\x12\xff\xff", b"\xff\x01"];
    let idle_segments: [&[u8]; 4] =
        [b"\xff\xd3x", b"\xff\xe5\0\0", b"\xff\xfe\0\x01", b"\xff\xcc\0\x04\0\x10"];
    for original in originals() {
        let expected = recode(&original, true).unwrap();
        for at in markers(&original) {
            let last_restart = [0xff, 0xd0 | original[at + 1].wrapping_sub(1) & 7];
            let more =
                if is_restart(&original, at) { &[&last_restart[..]][..] } else { &idle_segments };
            for stray in strays.iter().chain(more) {
                let recoded = recode(&inserted(&original, at, stray), true);
                assert_eq!(recoded.unwrap(), expected, "{stray:?} at {at}");
            }
        }
    }
}

#[test]
fn a_table_is_checked_only_if_a_scan_uses_it() {
    for original in originals() {
        let expected = recode(&original, true).unwrap();
        let first_scan = segments(&original, SOS)[0].start;
        // In a spare slot, defined again before its use, and after the last scan.
        for (key, at) in [(0x03, first_scan), (0x12, 2), (0x00, 2), (0x10, original.len() - 2)] {
            for table in bad_tables(key) {
                assert_eq!(recode(&inserted(&original, at, &table), true).unwrap(), expected);
            }
        }
        for table in segments(&original, DHT) {
            let twice = inserted(&original, first_scan, &original[table]);
            assert_eq!(recode(&twice, true).unwrap(), expected);
        }
        let used = inserted(&original, first_scan, &bad_tables(0x00)[0]);
        assert!(recode(&used, true).unwrap_err().to_string().contains("oversubscribed"));
    }
}

#[test]
fn a_table_in_use_may_list_a_symbol_twice() {
    let original = picture(ColorType::Luma, 30, |_| {});
    // The default lengths, with the last symbol made a second 0.
    let symbols = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 0];
    let table = table_segment(0x00, &[0, 1, 5, 1, 1, 1, 1, 1, 1], &symbols);
    let changed = inserted(&original, segments(&original, SOS)[0].start, &table);
    assert!(pixels(&recode(&changed, false).unwrap()) == pixels(&original));
}

#[test]
fn lost_restart_intervals_are_refused() {
    let [_, original, _] = originals();
    let restarts: Vec<_> = markers(&original).filter(|&at| is_restart(&original, at)).collect();
    let refusal = |end: &[u8]| recode(&[&original[..restarts[1]], end].concat(), true).unwrap_err();
    assert!(refusal(&original[restarts[2]..]).to_string().contains("out of order"));
    assert!(refusal(b"\xff\xd9").to_string().contains("missing"));
    assert!(refusal(b"").to_string().contains("ended early"));
}
