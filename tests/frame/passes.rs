//! Any legal passes decode on every backend as in the reference, and no others do.

use fastrand::Rng;
use huffkraft::frame::Decoder;
use huffkraft::{Backend, Error};

use crate::common::{BLOCK, decode_every_way, skewed};
use crate::reference::{self, Passes, write_body, write_frame};

#[track_caller]
fn decode(frame: &[u8]) -> Result<Vec<u8>, Error> {
    let mut results = Backend::available()
        .map(|backend| Decoder::new().with_backend(backend).decode_to_vec(frame));
    let first = results.next().unwrap();
    assert!(results.all(|result| result == first), "the backends disagree");
    assert!(first.clone().ok() == reference::parse(frame).map(|parsed| parsed.original));
    first
}

/// Passes that no encoder would choose, and bytes that they leave small enough for a block.
fn any_case(rng: &mut Rng, width: usize, len: usize) -> (Passes, Vec<u8>) {
    let lag = |rng: &mut Rng| {
        let most = [4, 20, 70, 600, 32_768][rng.u32(..5) as usize];
        rng.u32(1..=most) as usize
    };
    let passes = Passes {
        skip: rng.u32(..width as u32) as usize,
        mask: rng
            .bool()
            .then_some((u64::from(rng.u8(..2)) * (0x0101_0101_0101_0101 >> (64 - 8 * width)), 0)),
        rotation: if rng.bool() { rng.u32(..8 * width as u32) as usize } else { 0 },
        lags: (rng.u8(..4) > 0).then(|| (0..rng.u8(..4)).map(|_| lag(rng)).collect()),
        base: rng.u64(..),
        centre: rng.u64(..),
    };
    let mut original = Vec::new();
    while original.len() < len {
        let byte = if rng.u8(..8) == 0 { rng.u8(..) } else { rng.u8(..2) };
        original.resize(original.len() + rng.u32(1..40) as usize, byte);
    }
    original.truncate(len);
    (passes, original)
}

#[test]
fn any_legal_passes_decode() {
    let (mut rng, mut decoded) = (Rng::with_seed(1), 0);
    for case in 0..500 {
        let (width, len) =
            (1 << (case % 4), 200 + rng.u32(..if case < 24 { 40_000 } else { 1500 }) as usize);
        let (passes, original) = any_case(&mut rng, width, len);
        if let Some(frame) = write_frame(width, &write_body(width, &passes, &original), &original) {
            assert!(decode(&frame).unwrap() == original, "width {width}, {len} bytes, {passes:?}");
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
            let passes = Passes { lags: Some(vec![lag]), base: 77, ..Passes::default() };
            let frame =
                write_frame(width, &write_body(width, &passes, &original), &original).unwrap();
            assert!(decode(&frame).unwrap() == original, "width {width}, lag {lag}");
        }
    }
}

#[test]
fn damaged_passes_get_the_references_verdict() {
    let mut rng = Rng::with_seed(2);
    for case in 0..300 {
        let width = 1 << (case % 4);
        let (passes, original) = any_case(&mut rng, width, 300 + case);
        let mut body = write_body(width, &passes, &original);
        let at = rng.u32(..body.len().min(24) as u32) as usize;
        body[at] ^= 1 << rng.u8(..8);
        if let Some(mut frame) = write_frame(width, &body, &original) {
            // Without checksums, more of the damage gets as far as the passes.
            let (footer, checksum) = (frame.len() - 1, frame.len() - 12);
            (frame[4], frame[footer]) = (0x02, 0);
            frame.drain(checksum..checksum + 4);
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
    let (original, rotated) = (skewed(400, 1), |rotation| Passes { rotation, ..Passes::default() });
    let mut body = write_body(2, &rotated(1), &original);
    body[1] = 2;
    assert_eq!(
        decode(&write_frame(2, &body, &original).unwrap()),
        Err(Error::ChecksumMismatch { block: 1 })
    );
}
