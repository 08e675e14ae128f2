//! Any legal plan of version 3 decodes on every backend as in the reference, and no other does.

use std::collections::BTreeSet;

use fastrand::Rng;
use huffkraft::frame::{Decoder, Encoder};
use huffkraft::{Backend, Error};

use crate::common::{BLOCK, decode_every_way, noise, verdict};
use crate::long::LONG;
use crate::memory::bytes_allocated_by;
use crate::reference::Pass;
use crate::reference::any::{self, Drawn};
use crate::reference::breach::{self, breach};
use crate::reference::column::Column;
use crate::reference::write::{self, Plan, VERSION_2, VERSION_3, WITH_BASE};

/// Passes are undone this many bytes at a time.
const TILE: usize = 16 * 1024;

/// The frames of those among some `cases` that fit their blocks.
fn any_frames(
    cases: std::ops::Range<u64>,
    lens: std::ops::Range<usize>,
    base: &[u8],
) -> impl Iterator<Item = (u64, Vec<u8>, Drawn)> {
    cases.filter_map(move |case| {
        let len = Rng::with_seed(!case).u32(lens.start as u32..lens.end as u32) as usize;
        let drawn = any::block(&[], case, len, Some(base).filter(|_| case % 4 == 0));
        Some((case, write::frame(WITH_BASE, drawn.width, &drawn.body, &drawn.original)?, drawn))
    })
}

#[test]
fn any_legal_plan_decodes() {
    let (base, mut pairs, mut deepest, mut decoded) = (noise(5000), BTreeSet::new(), 0, 0);
    for (case, frame, drawn) in any_frames(0..900, 20..3000, &base) {
        assert!(verdict(Some(&base), &frame) == Ok(drawn.original), "case {case}");
        let number = |column: &Column| column.pass.as_ref().map(Pass::number);
        for column in drawn.plan.own.all() {
            pairs.extend(column.made.iter().filter_map(|made| number(column).zip(number(made))));
        }
        (deepest, decoded) = (deepest.max(drawn.plan.own.depth()), decoded + 1);
    }
    // Each of the nine passes has come before each of the seven that may follow one.
    assert_eq!((pairs.len(), deepest), (9 * 7, 8));
    assert!(decoded > 500, "{decoded}");
}

#[test]
fn any_legal_plan_decodes_across_tiles_and_past_the_cache() {
    let (base, mut frames, mut originals) = (noise(5 * TILE), Vec::new(), Vec::new());
    let whole_blocks = any_frames(0..3, BLOCK..BLOCK + 1, &base);
    for (case, frame, drawn) in
        any_frames(1000..1060, 2 * TILE..5 * TILE, &base).chain(whole_blocks)
    {
        assert!(verdict(Some(&base), &frame).as_ref() == Ok(&drawn.original), "case {case}");
        frames.extend(frame);
        originals.extend(drawn.original);
    }
    assert!(originals.len() > 150 * TILE, "{}", originals.len());

    // Each block now begins at another alignment, which moves the ends of its tiles.
    let filler = Encoder::new().with_checksums(false).encode_to_vec(&[0; BLOCK]).unwrap();
    frames.extend(filler.repeat(LONG / BLOCK));
    originals.resize(originals.len() + LONG, 0);
    for backend in Backend::available() {
        let (mut decoder, mut dst) =
            (crate::base::decoder(&base).with_backend(backend), vec![0xAA; originals.len()]);
        assert_eq!(decoder.decode(&frames, &mut dst), Ok(dst.len()), "{backend}");
        assert!(dst == originals, "{backend}");
    }
}

#[test]
fn damaged_plans_get_the_references_verdict() {
    let (base, mut rng, mut verdicts) = (noise(700), Rng::with_seed(3), [0; 2]);
    for (case, _, drawn) in any_frames(2000..2400, 100..900, &base) {
        let front_len = drawn.plan.front(false).len() as u32;
        for _ in 0..4 {
            let (mut body, at) = (drawn.body.clone(), rng.u32(..front_len + 1) as usize);
            body[at] = if rng.bool() { body[at] ^ 1 << rng.u8(..8) } else { rng.u8(..14) };
            // Without checksums more of the damage is accepted, but a base needs them.
            let descriptor = if case % 4 == 0 { WITH_BASE } else { 0x23 };
            let frame = write::frame(descriptor, drawn.width, &body, &drawn.original).unwrap();
            verdicts[usize::from(verdict(Some(&base), &frame).is_ok())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 150), "{verdicts:?}");
}

#[test]
fn one_step_past_a_limit_is_refused_in_any_plan() {
    let (base, mut refused) = (noise(700), [0; breach::KINDS]);
    for (case, _, mut drawn) in any_frames(3000..3300, 100..900, &base) {
        let (kind, descriptor) =
            (case as usize % breach::KINDS, if case % 4 == 0 { WITH_BASE } else { 0x23 });
        if breach(&mut drawn, kind)
            && let Some(frame) = write::frame(descriptor, drawn.width, &drawn.body, &drawn.original)
        {
            assert!(verdict(Some(&base), &frame).is_err(), "case {case}");
            refused[kind] += 1;
        }
    }
    assert!(refused.iter().all(|&count| count > 3), "{refused:?}");
}

/// A column with `passes` Rotates in a row.
fn chain(width: usize, count: usize, passes: usize) -> Column {
    let end = Column::of(width, (0..count).map(|i| u64::from(i % 97 == 0)).collect());
    (0..passes).fold(end, |made, _| over(width, Pass::Rotate { bits: 3 }, vec![made]))
}

fn over(width: usize, pass: Pass, made: Vec<Column>) -> Column {
    Column { width, count: made[0].count, pass: Some(pass), made, elements: Vec::new() }
}

#[test]
fn each_limit_may_be_reached_and_not_passed() {
    let deep = |extra: usize| chain(2, 3 * TILE, 8 + extra);
    let crowded = |extra: usize| {
        let made = (0..128).map(|nth| chain(1, 200, if nth == 0 { 2 + extra } else { 3 }));
        over(128, Pass::Fields { codes: vec![1; 128] }, made.collect())
    };
    let grown = |extra: usize| {
        let scale = Pass::Scale { multiplies: false, factor: 10.0, offset: 0.0 };
        let scaled = |made| over(8, scale.clone(), made);
        let fork = |first, second| scaled(vec![chain(8, 3000, first), chain(8, 3000, second)]);
        scaled(vec![fork(2, 2), fork(2, 3 + extra)])
    };
    assert_eq!(
        (deep(0).depth(), crowded(0).all().len(), grown(0).total_len()),
        (8, 512, 16 * 8 * 3000)
    );
    for make in [&deep as &dyn Fn(usize) -> Column, &crowded, &grown] {
        for extra in [0, 1] {
            let plan = Plan { own: make(extra), ..Plan::default() };
            let original = plan.original(&[]).unwrap();
            let frame = write::frame(VERSION_3, plan.width(), &plan.body(), &original).unwrap();
            let expected = [Ok(original), Err(Error::InvalidPass { block: 1 })];
            assert!(verdict(None, &frame) == expected[extra]);
        }
    }
}

/// What every way of decoding makes of a second block with this `body`, which should hold 480 zeros.
#[track_caller]
fn outcome(descriptor: u8, width: usize, body: &[u8]) -> Result<(), Error> {
    let (base, frame) = (vec![0; 1000], write::frame(descriptor, width, body, &[0; 480]).unwrap());
    let second = [huffkraft::compress(b"first"), frame].concat();
    let result = verdict(Some(&base), &second);
    let mut decoder = crate::base::decoder(&base);
    assert!(decode_every_way(&decoder, &second).iter().all(|other| *other == result));
    let allocated = bytes_allocated_by(|| drop(decoder.decode(&second, &mut [0; 485])));
    assert!(allocated < 160 << 10, "{allocated} bytes");
    result.map(drop).inspect_err(|error| assert!(error.to_string().contains("block 2"), "{error}"))
}

const INVALID: Result<(), Error> = Err(Error::InvalidPass { block: 2 });

/// One part, in which every byte is zero.
const ZEROS: [u8; 2] = [1, 0];

#[test]
fn impossible_fields_are_errors_that_name_the_block() {
    let with_plan = |width, plan: &[u8]| outcome(VERSION_3, width, &[plan, &ZEROS].concat());
    let many_fields = |n: u8| {
        [
            &[6, 160, 0, 0, 0, 11, n][..],
            &vec![2; 160 - usize::from(n)],
            &vec![1; 2 * usize::from(n) - 160],
            &vec![0; n.into()],
        ]
        .concat()
    };
    for (width, plan) in [
        (2, &[7, 0][..]),
        (1, &[9, 2, 0, 0]),
        (4, &[10, 1, 119, 0, 0, 0]),
        (1, &[10, 1, 255, 0, 0, 0]),
        (1, &[10, 2, 0, 1, 0, 0]),
        (1, &[6, 6, 0, 0, 0, 11, 2, 3, 11, 0, 0]),
        (1, &many_fields(128)),
        (2, &[4, 1, 4, 1, 3, 0, 0, 0, 0, 0, 0]),
    ] {
        assert_eq!(with_plan(width, plan), Ok(()), "{plan:?}");
    }
    for (fault, width, plan) in [
        ("bytes that are swapped", 1, &[7, 0][..]),
        ("a step of zero", 1, &[9, 0, 0, 0]),
        ("a step of one", 2, &[9, 1, 0, 0, 0, 0]),
        ("indices of no bytes", 4, &[10, 0, 0, 0, 0, 0]),
        ("indices of three bytes", 4, &[10, 3, 0, 0, 0, 0]),
        ("more values than elements", 4, &[10, 1, 120, 0, 0, 0]),
        ("far more values than elements", 8, &[10, 2, 255, 255, 0, 0]),
        ("more values than a byte can name", 1, &[10, 1, 0, 1, 0, 0]),
        ("an index past its palette", 4, &[10, 1, 2, 0, 5, 0, 3, 0, 0]),
        ("a wide index past its palette", 4, &[10, 2, 2, 0, 5, 0, 0, 1, 0, 0]),
        ("a palette of nothing that is kept", 2, &[3, 0, 0, 0, 0, 0, 10, 1, 0, 0, 0, 0]),
        ("fields that leave a gap", 1, &[6, 6, 0, 0, 0, 11, 2, 1, 4, 0, 0]),
        ("fields that overlap", 1, &[6, 6, 0, 0, 0, 11, 2, 4, 4, 0, 0]),
        ("no fields", 1, &[6, 6, 0, 0, 0, 11, 0]),
        ("a field of six bytes", 1, &[6, 6, 0, 0, 0, 11, 1, 6, 0]),
        ("too many fields", 1, &many_fields(129)),
        ("fields of no record", 2, &[11, 2, 1, 1, 0, 0]),
        ("fields of a field", 1, &[6, 2, 0, 0, 0, 11, 1, 2, 11, 2, 1, 1, 0, 0]),
        ("records with no pass", 1, &[6, 4, 0, 0, 0, 0]),
        ("records with another pass", 1, &[6, 4, 0, 0, 0, 7, 0]),
        ("records of no bytes", 1, &[6, 0, 0, 0, 0, 11, 0]),
        ("records longer than the block", 1, &[6, 255, 255, 0, 0, 11, 1, 8, 0]),
        ("a whole record skipped", 1, &[6, 2, 0, 2, 0, 11, 1, 2, 0, 0, 0]),
        ("records and a width", 2, &[6, 2, 0, 0, 0, 11, 1, 2, 0]),
        ("records after a skip", 2, &[2, 1, 6, 2, 0, 0, 0, 11, 1, 2, 0]),
        ("a skip after a pass", 2, &[7, 2, 1, 0, 0, 0]),
        ("an early end with the flag", 4, &[10, 1, 0, 0, 1, 0]),
        ("far more kept than there are", 8, &[3, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 255, 0]),
        ("a mask that disagrees with its column", 1, &[4, 1, 3, 0, 1, 0, 0, 0]),
    ] {
        assert_eq!(with_plan(width, plan), INVALID, "{fault}");
    }
    assert_eq!(with_plan(2, &[7, 13, 0]), Err(Error::UnknownPass { block: 2, pass: 13 }));
    for pass in 7..=12 {
        assert_eq!(
            outcome(VERSION_2, 4, &[pass, 0, 1, 0]),
            Err(Error::UnknownPass { block: 2, pass })
        );
    }
}

#[test]
fn parts_that_disagree_with_their_columns_are_errors_that_name_the_block() {
    // Sixty indices, and a value of eight bytes.
    let stored =
        |len| outcome(VERSION_3, 8, &[&[10, 1, 0, 0, 0, 0, 0][..], &vec![0; len]].concat());
    let mismatch = Err(Error::ChecksumMismatch { block: 2 });
    assert_eq!([67, 68, 69].map(stored), [mismatch.clone(), Ok(()), mismatch]);
}

#[test]
fn a_scales_constants_keep_to_their_bounds() {
    let scale = |width, operation, factor: f64, offset: f64| {
        // No element is kept, so that all are zeros whatever the constants.
        let mask = [&[3][..], &vec![0; width + 3]].concat();
        let fields = [&[8, operation][..], &factor.to_le_bytes(), &offset.to_le_bytes()].concat();
        outcome(VERSION_3, width, &[&mask[..], &fields, &[0, 0], &ZEROS].concat())
    };
    for (width, exponent) in [(4, 64), (8, 256)] {
        let [least, end] = [1023 - exponent, 1023 + exponent].map(|e: u64| f64::from_bits(e << 52));
        for good in [least, 1.0, end.next_down()] {
            for offset in [0.0, good, -good] {
                assert_eq!(scale(width, 1, good, offset), Ok(()));
            }
            assert_eq!(scale(width, 0, -good, 0.0), INVALID);
        }
        for bad in [least.next_down(), end, -end, -0.0, 5e-324, f64::INFINITY, f64::NAN] {
            assert_eq!(scale(width, 0, bad, 0.0), INVALID, "{bad}");
            assert_eq!(scale(width, 0, 1.0, bad), INVALID, "{bad}");
        }
        assert_eq!([scale(width, 0, 0.0, 0.0), scale(width, 2, 1.0, 0.0)], [INVALID; 2]);
    }
    assert_eq!([scale(1, 0, 1.0, 0.0), scale(2, 0, 1.0, 0.0)], [INVALID; 2]);
}

#[test]
fn impossible_links_are_errors_that_name_the_block() {
    let body = |plan: &[u8], size: u64, stretches: &[(usize, u64)]| {
        [plan, &size.to_le_bytes(), &write::link(&[], stretches)[8..], &ZEROS].concat()
    };
    let linked =
        |size, stretches: &[(usize, u64)]| outcome(WITH_BASE, 2, &body(&[12, 0], size, stretches));
    assert_eq!(linked(1000, &[(1, 999), (9, u64::MAX), (470, 530)]), Ok(()));
    for (fault, stretches) in [
        ("no stretch", &[][..]),
        ("an empty stretch", &[(0, 0), (480, 0)]),
        ("too few bytes", &[(479, 0)]),
        ("too many bytes", &[(480, 0), (1, 0)]),
        ("far too many bytes", &[(0xFF_FFFF, u64::MAX)]),
        ("past the end", &[(480, 521)]),
        ("an end that wraps", &[(480, u64::MAX - 1)]),
    ] {
        assert_eq!(linked(1000, stretches), INVALID, "{fault}");
    }
    for (size, from) in [(999, 0), (1001, 0), (u64::MAX, 1 << 62)] {
        assert_eq!(linked(size, &[(480, from)]), Err(Error::WrongBase { block: 2 }));
    }
    for (fault, descriptor, width, plan) in [
        ("in a frame that stands alone", VERSION_3, 2, &[12, 0][..]),
        ("after another pass", WITH_BASE, 2, &[7, 12, 0]),
        ("twice", WITH_BASE, 2, &[12, 12, 0]),
        ("of records", WITH_BASE, 1, &[6, 2, 0, 0, 0, 12, 0]),
    ] {
        assert_eq!(outcome(descriptor, width, &body(plan, 1000, &[(480, 0)])), INVALID, "{fault}");
    }
}

#[test]
fn the_most_demanding_plan_takes_a_few_megabytes() {
    // Each lag has the decoder remember the whole column.
    let predict = Pass::Predict { lags: vec![32_768; 3], seed: 0, centre: 0 };
    let predicted = |passes| {
        (0..passes).fold(chain(4, BLOCK / 4, 0), |made, _| over(4, predict.clone(), vec![made]))
    };
    let scale = Pass::Scale { multiplies: false, factor: 1.0, offset: 0.0 };
    let plan = Plan { own: over(4, scale, vec![predicted(6), predicted(7)]), ..Plan::default() };
    assert_eq!(plan.own.total_len(), 16 * BLOCK);
    let (original, mut restored) = (plan.original(&[]).unwrap(), vec![0; BLOCK]);
    let frame = write::frame(VERSION_3, 4, &plan.body(), &original).unwrap();
    let allocated =
        bytes_allocated_by(|| assert_eq!(Decoder::new().decode(&frame, &mut restored), Ok(BLOCK)));
    println!("{allocated} bytes for the most demanding plan");
    assert!(restored == original && allocated < 7 << 20);
}
