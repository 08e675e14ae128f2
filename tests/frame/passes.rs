//! Any legal passes of version 2 decode on every backend as in the reference, and no others do.

use fastrand::Rng;
use huffkraft::Error;
use huffkraft::frame::Decoder;

use crate::common::{BLOCK, decode_every_way, skewed, verdict};
use crate::reference::Pass;
use crate::reference::write::{self, Plan, VERSION_2};

fn write_frame(width: usize, body: &[u8], original: &[u8]) -> Option<Vec<u8>> {
    write::frame(VERSION_2, width, body, original)
}

#[track_caller]
fn decode(frame: &[u8]) -> Result<Vec<u8>, Error> {
    verdict(None, frame)
}

/// Passes of version 2 that no encoder would choose, and bytes that they leave small enough for a block.
fn any_case(rng: &mut Rng, width: usize, len: usize) -> (Plan, Vec<u8>) {
    let lag = |rng: &mut Rng| {
        let most = [4, 20, 70, 600, 32_768][rng.u32(..5) as usize];
        rng.u32(1..=most) as usize
    };
    let (fill, bits) = (
        u64::from(rng.u8(..2)) * (0x0101_0101_0101_0101 >> (64 - 8 * width)),
        rng.u32(1..8 * width as u32) as usize,
    );
    let lags = (0..rng.u8(..4)).map(|_| lag(rng)).collect();
    let predict = Pass::Predict { lags, seed: rng.u64(..), centre: rng.u64(..) };
    let mut passes = vec![Pass::Mask { fill }, Pass::Rotate { bits }, predict];
    passes.retain(|_| rng.u8(..5) < 3);
    let mut original = Vec::new();
    while original.len() < len {
        let byte = if rng.u8(..8) == 0 { rng.u8(..) } else { rng.u8(..2) };
        original.resize(original.len() + rng.u32(1..40) as usize, byte);
    }
    original.truncate(len);
    (Plan::of(&original, &[], width, rng.u32(..width as u32) as usize, &passes), original)
}

#[test]
fn any_legal_passes_decode() {
    let (mut rng, mut decoded) = (Rng::with_seed(1), 0);
    for case in 0..500 {
        let (width, len) =
            (1 << (case % 4), 200 + rng.u32(..if case < 24 { 40_000 } else { 1500 }) as usize);
        let (plan, original) = any_case(&mut rng, width, len);
        if let Some(frame) = write_frame(width, &plan.body(), &original) {
            assert!(decode(&frame).unwrap() == original, "case {case}");
            decoded += 1;
        }
    }
    assert!(decoded > 350, "{decoded}");
}

/// Each distance up to a step, and just past it, has a loop of its own on some backend.
#[test]
fn every_short_lag_decodes() {
    let original = Vec::from_iter(skewed(1203, 0).iter().map(|&byte| u8::from(byte > 4) * 201));
    for width in [1, 2, 4, 8] {
        for lag in 1..=70 / width {
            let passes = [Pass::Predict { lags: vec![lag], seed: 77, centre: 0 }];
            let frame =
                write_frame(width, &Plan::of(&original, &[], width, 0, &passes).body(), &original)
                    .unwrap();
            assert!(decode(&frame).unwrap() == original, "width {width}, lag {lag}");
        }
    }
}

#[test]
fn damaged_passes_get_the_references_verdict() {
    let mut rng = Rng::with_seed(2);
    for case in 0..300 {
        let width = 1 << (case % 4);
        let (plan, original) = any_case(&mut rng, width, 300 + case);
        let mut body = plan.body();
        let at = rng.u32(..body.len().min(24) as u32) as usize;
        body[at] ^= 1 << rng.u8(..8);
        // Without checksums, more of the damage gets as far as the passes.
        if let Some(frame) = write::frame(0x02, width, &body, &original) {
            assert!(decode(&frame).ok().is_none_or(|bytes| bytes.len() == original.len()));
        }
    }
}

#[test]
fn impossible_passes_are_errors_that_name_the_block() {
    let refusal = |body: &[u8]| {
        let frame = write_frame(2, body, &[0; 40]).unwrap();
        let second = [huffkraft::compress(b"first"), frame].concat();
        let error = decode(&second).unwrap_err();
        assert!(
            decode_every_way(&Decoder::new(), &second)
                .iter()
                .all(|result| *result == Err(error.clone()))
        );
        assert!(error.to_string().contains("block 2"), "{error}");
        error
    };
    let sound: [&[u8]; 3] =
        [&[0, 1, 0], &[5, 1, 0, 128, 0, 0, 0, 0, 0, 1, 0], &[3, 0, 0, 0, 0, 0, 0, 1, 0]];
    for body in sound {
        assert_eq!(decode(&write_frame(2, body, &[0; 40]).unwrap()).unwrap(), [0; 40]);
    }
    for pass in [6, 255] {
        assert_eq!(refusal(&[pass, 0, 1, 0]), Error::UnknownPass { block: 2, pass });
    }
    for (fault, body) in [
        ("a lag of zero", &[5, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0][..]),
        ("a lag past the limit", &[5, 1, 1, 128, 0, 0, 0, 0, 0, 1, 0]),
        ("four lags", &[5, 4, 1, 0, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1, 0]),
        ("no rotation", &[4, 0, 0, 1, 0]),
        ("a whole turn", &[4, 16, 0, 1, 0]),
        ("a whole element skipped", &[2, 2, 0, 0, 0, 1, 0]),
        ("a pass twice", &[4, 1, 4, 1, 0, 1, 0]),
        ("passes out of order", &[4, 1, 2, 1, 0, 0, 0, 1, 0]),
        ("no end", &[4, 1]),
        ("more kept than there are", &[3, 0, 0, 255, 255, 255, 0, 1, 0]),
        ("too few ones in the mask", &[3, 0, 0, 1, 0, 0, 0, 1, 0]),
        ("too many ones in the mask", &[3, 0, 0, 0, 0, 0, 0, 1, 1]),
        ("a one past the last element", &[3, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0x10]),
    ] {
        assert_eq!(refusal(body), Error::InvalidPass { block: 2 }, "{fault}");
    }
}

#[test]
fn a_full_plane_and_its_bitmap_are_too_long_for_one_part() {
    let (original, all_kept, repeated) = (vec![0xFF; BLOCK], [3, 0, 0, 0, 2], [1, 0xFF]);
    let with_parts = |parts: &[&[u8]]| {
        decode(&write_frame(1, &[&all_kept, &parts.concat()[..]].concat(), &original).unwrap())
    };
    let header = ((BLOCK as u64 - 1) << 5 | 2 << 22).to_le_bytes();
    assert!(with_parts(&[&[1], &header[..5], &repeated, &repeated]).unwrap() == original);
    assert_eq!(with_parts(&[&[0], &repeated]), Err(Error::ChecksumMismatch { block: 1 }));
}

#[test]
fn the_checksum_catches_a_fault_in_a_pass() {
    let original = skewed(400, 1);
    let mut body = Plan::of(&original, &[], 2, 0, &[Pass::Rotate { bits: 1 }]).body();
    body[1] = 2;
    assert_eq!(
        decode(&write_frame(2, &body, &original).unwrap()),
        Err(Error::ChecksumMismatch { block: 1 })
    );
}
