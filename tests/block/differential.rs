//! Every backend writes the reference's bytes, and gives its verdict on any block.

use super::*;
use fastrand::Rng;
use huffkraft::block::MAX_LEN;
use huffkraft::code;

/// Lengths around those at which a loop, a table or a segment changes.
const EDGES: [usize; 9] = [1023, 2048, 8192, 8193, 65535, 65536, 65537, 70_001, MAX_LEN];

fn check_against_reference(options: (Layout, Goal), data: &[u8]) {
    let block = encode(options, data);
    assert!(decode(&block, data.len()).unwrap() == data, "{options:?}, {} bytes", data.len());
    assert!(reference::decode(&block, data.len()).unwrap() == data);
    if let Some((form, lengths)) = lengths_in(&block) {
        assert!(reference::encode(form, &lengths, data) == block);
        assert!(block.len() <= data.len());
        assert!(options.0 != [Layout::Pivot, Layout::Streams][usize::from(form) - 2]);
    }
}

#[test]
fn short_blocks_match_the_reference() {
    let mut rng = Rng::with_seed(1);
    for case in 0..360 {
        let len = rng.u32(..1500) as usize;
        check_against_reference(OPTIONS[case % 6], &samples::data(&mut rng, len));
    }
}

#[test]
fn long_blocks_match_the_reference() {
    let mut rng = Rng::with_seed(2);
    for len in EDGES {
        for options in [OPTIONS[0], OPTIONS[2]] {
            check_against_reference(options, &samples::data(&mut rng, len));
        }
    }
}

/// Bytes are ranked by a part of the table, for as long as they stay within it.
#[test]
fn narrow_alphabets_with_outliers_match_the_reference() {
    let mut rng = Rng::with_seed(9);
    for centre in [0, 60, 120, 130, 250u8] {
        for (len, outliers) in [(257, 0), (3000, 0), (3000, 2), (5001, 300)] {
            let near = |_| centre.wrapping_add(rng.u8(..16) & rng.u8(..16));
            let mut data = Vec::from_iter((0..len).map(near));
            (0..outliers).for_each(|_| data[rng.u32(..len as u32) as usize] = rng.u8(..));
            check_against_reference(OPTIONS[4], &data);
        }
    }
}

/// A step in which nearly every byte comes from a leaf of two needs more of its bits than one word holds.
#[test]
fn long_runs_from_a_leaf_of_two_decode() {
    let mut rng = Rng::with_seed(10);
    let lengths =
        std::array::from_fn(|symbol| [2, 2, 3, 3, 3, 3].get(symbol).copied().unwrap_or(0));
    for others in 0..12 {
        let byte = |_| if rng.u8(..64) < others { rng.u8(2..6) } else { rng.u8(..2) };
        let mut data = Vec::from_iter((0..3000).map(byte));
        data.extend([5; 3000]);
        data[..others.into()].fill(3);
        assert!(decode(&reference::encode(3, &lengths, &data), data.len()).unwrap() == data);
    }
}

#[test]
fn any_legal_code_decodes() {
    let mut rng = Rng::with_seed(3);
    for case in 0..200 {
        let (form, limit) = [(2, 11), (3, 15)][case % 2];
        let lengths = samples::lengths(&mut rng, limit);
        let len = rng.u32(..if case < 10 { 40_000 } else { 1200 }) as usize;
        let data = samples::data_in(&mut rng, &lengths, len);
        assert!(
            decode(&reference::encode(form, &lengths, &data), len).unwrap() == data,
            "case {case}"
        );
    }
}

#[test]
fn every_leaf_width_decodes_at_the_root() {
    let mut rng = Rng::with_seed(4);
    for width in 1..=8 {
        let lengths =
            std::array::from_fn(|symbol| if (255 - symbol) >> width == 0 { width } else { 0 });
        for len in [0, 1, 255, 256, 257, 1000] {
            let data = samples::data_in(&mut rng, &lengths, len);
            assert_eq!(decode(&reference::encode(3, &lengths, &data), len).unwrap(), data);
            check_against_reference((Layout::Pivot, Goal::Speed), &data);
        }
    }
}

/// A pair goes straight into its parent's merge only if enough of the block follows it.
#[test]
fn a_pair_decodes_at_any_distance_from_the_end() {
    let mut rng = Rng::with_seed(8);
    let lengths = std::array::from_fn(|symbol| *[2, 2, 2, 3, 3].get(symbol).unwrap_or(&0));
    // Each eight of the longest codewords add a byte, and the margin is 128.
    for longest in (120..136).map(|bytes| 8 * bytes) {
        let data = Vec::from_iter((0..3200).map(|at| rng.u8(..2) + 3 * u8::from(at < longest)));
        let block = reference::encode(3, &lengths, &data);
        assert!(decode(&block, data.len()).unwrap() == data, "{longest}");
    }
}

#[test]
fn damaged_blocks_get_the_references_verdict() {
    let mut rng = Rng::with_seed(5);
    let mut verdicts = [0; 2];
    for case in 0..120 {
        let len = rng.u32(..if case < 12 { 20_000 } else { 700 }) as usize;
        let block = encode(OPTIONS[case % 6], &samples::data(&mut rng, len));
        for _ in 0..12 {
            let (mut block, mut len) = (block.clone(), len);
            match rng.u32(..6) {
                0 => len = (len + rng.u32(..9) as usize).saturating_sub(4),
                _ => samples::damage(&mut rng, &mut block),
            }
            let verdict = decode(&block, len).ok();
            assert!(verdict == reference::decode(&block, len), "case {case}");
            verdicts[usize::from(verdict.is_some())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn a_warm_coder_gives_what_a_new_one_does() {
    let mut rng = Rng::with_seed(6);
    for backend in Backend::available() {
        let mut decoder = Decoder::new().with_backend(backend);
        for options in OPTIONS {
            let mut encoder = encoder(options, backend);
            for _ in 0..12 {
                let len = rng.u32(..12_000) as usize >> rng.u32(..6);
                let data = samples::data(&mut rng, len);
                let (mut block, mut restored) = (vec![0xFF; 2 * len + 100], vec![0; len]);
                let written = encoder.encode(&data, &mut block).unwrap();
                assert!(block[..written] == encode(options, &data));
                assert!(decoder.decode(&block[..written - 1], &mut restored).is_err());
                decoder.decode(&block[..written], &mut restored).unwrap();
                assert!(restored == data);
            }
        }
    }
}

#[test]
fn lengths_are_optimal_for_size_and_close_for_speed() {
    let mut rng = Rng::with_seed(7);
    let (mut totals, mut optimal_totals) = ([0; 6], [0; 6]);
    for _ in 0..60 {
        let data = samples::data(&mut rng, 9000);
        let counts = counts_of(&data);
        for (nth, options) in OPTIONS.into_iter().enumerate().skip(2) {
            let Some((form, lengths)) = lengths_in(&encode(options, &data)) else { continue };
            let bits: u64 =
                counts.iter().zip(lengths).map(|(count, length)| count * length as u64).sum();
            let best =
                code::lengths_from_counts(&counts, Some(if form == 2 { 11 } else { 15 })).unwrap();
            let optimal: u64 =
                counts.iter().zip(best).map(|(count, length)| count * u64::from(length)).sum();
            let allowed_per_mille = [1003, 1000, 1030, 1000][nth - 2];
            assert!(
                1000 * bits <= allowed_per_mille * optimal,
                "{options:?}: {bits} against {optimal}"
            );
            totals[nth] += bits;
            optimal_totals[nth] += optimal;
        }
    }
    assert!(1000 * totals[4] <= 1007 * optimal_totals[4], "{totals:?} against {optimal_totals:?}");
}

#[test]
fn records_of_any_size_are_sampled_evenly() {
    // The first step of each record favours one byte, and the rest of it another.
    for (len, steps) in [(32_768, 3), (65_536, 6), (MAX_LEN, 11), (MAX_LEN, 12)] {
        let favourite = |at: usize| if (at / 32).is_multiple_of(steps) { 0 } else { 15 };
        let data = Vec::from_iter(
            (0..len).map(|at| if at % 2 == 0 { favourite(at) } else { at / 2 % 16 } as u8),
        );
        let [sampled, exact] =
            [Goal::Speed, Goal::Size].map(|goal| encode((Layout::Pivot, goal), &data).len());
        assert!(100 * sampled < 102 * exact, "{steps} steps: {sampled} against {exact}");
    }
}

#[test]
fn bytes_that_a_sample_misses_are_still_counted() {
    for at in [32, 64, 33_000, MAX_LEN - 2] {
        let mut data = vec![0; MAX_LEN - 1];
        data[at] = 255;
        assert!(decode(&encode((Layout::Auto, Goal::Speed), &data), data.len()).unwrap() == data);
    }
}
