//! Real columns: decimals, steps, few values, big-endian numbers and records are found with nothing set.

use std::collections::BTreeSet;

use fastrand::Rng;
use huffkraft::block::{Compatibility, Goal};
use huffkraft::frame::{Encoder, Hint};
use huffkraft::{Backend, compress, decompress};

use crate::arrays::{KINDS, Kind, array, decimals, float, hostile_decimals, normal, table};
use crate::common::{BLOCK, WIDTHS, verdict};
use crate::numbers::passes_at;
use crate::reference::{self, Pass};

/// The numbers of the passes in a frame.
fn passes_of(frame: &[u8]) -> BTreeSet<u8> {
    let blocks = reference::parse(frame).unwrap().blocks;
    blocks.iter().flat_map(|block| &block.passes).map(Pass::number).collect()
}

#[track_caller]
fn assert_none(misses: impl IntoIterator<Item = String>) {
    let misses = Vec::from_iter(misses);
    assert!(misses.is_empty(), "{misses:#?}");
}

fn miss(kind: &Kind) -> Option<String> {
    let src = (kind.make)(BLOCK);
    let frame = compress(&src);
    assert!(decompress(&frame).unwrap() == src, "{}", kind.name);
    let taken = (8 * frame.len() * kind.width) as f64 / src.len() as f64;
    (taken > kind.bits)
        .then(|| format!("{} takes {taken:.2} bits with {}", kind.name, passes_at(&frame, 0)))
}

#[test]
fn each_kind_is_found_and_shrinks_to_nearly_its_entropy() {
    assert_none(KINDS.iter().filter_map(miss));
}

#[test]
fn every_backend_writes_the_same_bytes_and_every_pass() {
    let mut passes = BTreeSet::new();
    for (nth, kind) in KINDS.iter().enumerate() {
        let src = &(kind.make)(20_000 - 500 * nth)[nth % 3..];
        let mut encoder =
            Encoder::new().with_goal(if nth % 4 == 1 { Goal::Size } else { Goal::Speed });
        let frame = encoder.encode_to_vec(src).unwrap();
        assert!(verdict(None, &frame).unwrap() == src, "{}", kind.name);
        for backend in Backend::available() {
            encoder = encoder.with_backend(backend);
            assert!(encoder.encode_to_vec(src).unwrap() == frame, "{} on {backend}", kind.name);
        }
        passes.extend(passes_of(&frame));
    }
    assert!((7..=11).all(|pass| passes.contains(&pass)), "{passes:?}");
}

#[test]
fn floats_that_are_no_decimals_cost_only_size() {
    for width in [4, 8] {
        let (src, clean) = (hostile_decimals(width, 60_000), compress(&decimals(width, 60_000)));
        let frame = compress(&src);
        assert!(verdict(None, &frame).unwrap() == src);
        assert!(
            2 * frame.len() < 3 * clean.len(),
            "{} for {} with {}",
            frame.len(),
            clean.len(),
            passes_at(&frame, 0)
        );
    }
}

#[test]
fn old_compatibilities_write_no_new_pass() {
    for (nth, kind) in KINDS.iter().enumerate() {
        let (src, goal) = ((kind.make)(9000), [Goal::Speed, Goal::Size][nth % 2]);
        for (compatibility, descriptor, last_pass) in
            [(Compatibility::V0_1, 0x11, 0), (Compatibility::V0_2, 0x12, 5)]
        {
            let encoder = Encoder::new().with_goal(goal).with_compatibility(compatibility);
            let frame = encoder
                .with_hint(Hint::record([kind.width / 2, kind.width.div_ceil(2)]))
                .encode_to_vec(&src)
                .unwrap();
            assert!(
                frame[4] == descriptor && passes_of(&frame).iter().all(|&pass| pass <= last_pass)
            );
        }
    }
}

fn hints() -> [Hint; 10] {
    [
        Hint::item(1).with_shape([9, 7]),
        Hint::item(2),
        Hint::item(3),
        Hint::item(8).with_shape([10, 11, 5]),
        Hint::item(usize::MAX).with_shape([usize::MAX; 4]),
        Hint::record([1, 2, 4]),
        Hint::record([4, 4]),
        Hint::record([0, 3, 50, 8]),
        Hint::record([1; 129]),
        Hint::record([usize::MAX, 2]).with_shape([0, 0]),
    ]
}

#[test]
fn a_wrong_hint_costs_no_size() {
    let mut misses = Vec::new();
    for kind in &KINDS {
        let src = (kind.make)(24_000);
        let alone = compress(&src).len();
        for (nth, hint) in hints().into_iter().enumerate() {
            let frame = Encoder::new().with_hint(hint).encode_to_vec(&src).unwrap();
            if frame.len() > alone + alone / 200 {
                misses.push(format!(
                    "{}, hint {nth}: {} for {alone} with {}",
                    kind.name,
                    frame.len(),
                    passes_at(&frame, 0)
                ));
            }
        }
    }
    assert_none(misses);
}

#[test]
fn every_short_length_round_trips_whatever_the_encoder_is_told() {
    let (sources, mut rng) = (KINDS.map(|kind| (kind.make)(3000)), Rng::with_seed(4));
    for len in (0..700).chain((700..2900).step_by(7)) {
        let src = &sources[len % sources.len()][rng.u32(..9) as usize..][..len];
        let mut encoder = Encoder::new()
            .with_goal(if rng.u8(..16) == 0 { Goal::Size } else { Goal::Speed })
            .with_width(*WIDTHS.get(rng.u32(..16) as usize).unwrap_or(&WIDTHS[0]))
            .with_hint(hints().get(rng.u32(..20) as usize).copied().unwrap_or_default());
        assert!(decompress(&encoder.encode_to_vec(src).unwrap()).unwrap() == src, "{len}");
    }
}

/// One of the columns that tables have, with its width.
fn any_column(rng: &mut Rng, rows: usize) -> (usize, Vec<u8>) {
    let (form, wide, start) = (rng.u8(..8), 4 << rng.u8(..2), rng.i64(0..1 << 20));
    let (width, mut level) = (if form >= 6 { 1 << rng.u8(..4) } else { wide }, start);
    let element = |at: usize, _: &mut Rng| {
        level += normal(rng, 20);
        match form {
            0 => start + 1000 * at as i64,
            1 => rng.i64(0..1_000_000),
            2 => float(width, (level / 8) as f64 / 100.0),
            3 => float(width, rng.i64(0..500) as f64 / 10.0),
            4 => level,
            5 => 2024,
            6 => rng.i64(0..2),
            _ => rng.i64(0..12),
        }
    };
    (width, array(width, width * rows, element))
}

/// For seeded tables of unlike columns: their size, that of their columns coded apart, and what they are.
fn tables(
    seeds: impl Iterator<Item = u64>,
    is_hinted: bool,
) -> impl Iterator<Item = (usize, usize, String)> {
    seeds.map(move |seed| {
        let mut rng = Rng::with_seed(seed);
        let columns = Vec::from_iter((0..rng.u8(2..6)).map(|_| any_column(&mut rng, 3000)));
        let (src, widths) =
            (table(&columns), Vec::from_iter(columns.iter().map(|column| column.0)));
        let hint = if is_hinted { Hint::record(widths.clone()) } else { Hint::default() };
        let frame = Encoder::new().with_hint(hint).encode_to_vec(&src).unwrap();
        assert!(decompress(&frame).unwrap() == src);
        let apart = columns.iter().map(|(_, column)| compress(column).len()).sum();
        (frame.len(), apart, format!("table {seed} of {widths:?} with {}", passes_at(&frame, 0)))
    })
}

fn assert_near_their_columns(tables: impl Iterator<Item = (usize, usize, String)>) {
    let (mut all, mut all_apart, mut misses) = (0, 0, Vec::new());
    for (size, apart, name) in tables {
        (all, all_apart) = (all + size, all_apart + apart);
        misses.extend((size > apart + apart / 4).then(|| format!("{name}: {size} for {apart}")));
    }
    misses
        .extend((all > all_apart + all_apart / 20).then(|| format!("all: {all} for {all_apart}")));
    assert_none(misses);
}

#[test]
fn a_table_takes_about_what_its_columns_take_apart() {
    assert_near_their_columns(tables(0..40, false));
}

#[test]
fn so_does_a_table_whose_fields_are_told() {
    assert_near_their_columns(tables(0..40, true));
}
