//! The tuples form: any legal block decodes, every fault is refused, and the encoder chooses it well.

use super::*;
use fastrand::Rng;
use huffkraft::block::{Compatibility, MAX_LEN};
use reference::{encode_tuples, join_tuples};

fn stored(bytes: &[u8]) -> Vec<u8> {
    [&[0], bytes].concat()
}

fn is_tuples(block: &[u8]) -> bool {
    block[0] & 15 == 4
}

#[track_caller]
fn refusal(block: &[u8], len: usize) -> Error {
    assert_eq!(reference::decode(block, len), None);
    decode(block, len).unwrap_err()
}

#[test]
fn any_legal_block_decodes() {
    let mut rng = Rng::with_seed(1);
    for len in (0..200).chain([1023, 1024, 1025, 8191, 8192, 8201, 20_000, MAX_LEN - 1, MAX_LEN]) {
        let data = match len % 3 {
            0 => samples::geometric(&mut rng, 99, len),
            _ => samples::data(&mut rng, len),
        };
        let block = samples::tuples_block(&mut rng, &data, true);
        assert!(decode(&block, len).unwrap() == data, "{len} bytes");
        assert!(reference::decode(&block, len).unwrap() == data);
    }
}

#[test]
fn an_output_may_start_anywhere_in_a_cache_line() {
    let mut rng = Rng::with_seed(2);
    let data = samples::geometric(&mut rng, 30, 9000);
    let mut blocks = vec![encode((Layout::Pivot, Goal::Speed), &data)];
    blocks.push(encode(
        (Layout::Pivot, Goal::Speed),
        &data.iter().map(|_| rng.u8(..50)).collect::<Vec<_>>(),
    ));
    blocks.extend([1, 3, 15].map(|common| encode_tuples(&data[..common], &data, stored)));
    for (block, backend) in
        blocks.iter().flat_map(|block| Backend::available().map(move |b| (block, b)))
    {
        let (expected, mut decoder) =
            (reference::decode(block, 9000).unwrap(), Decoder::new().with_backend(backend));
        for start in (0..64).step_by(4) {
            let mut buffer = vec![0xA5; 9100];
            decoder.decode(block, &mut buffer[start..][..9000]).unwrap();
            assert!(buffer == [&[0xA5; 64][..start], &expected, &[0xA5; 100][start..]].concat());
        }
    }
}

#[test]
fn damaged_blocks_get_the_references_verdict() {
    let (mut rng, mut verdicts) = (Rng::with_seed(3), [0; 2]);
    for _ in 0..150 {
        let len = rng.u32(..300) as usize;
        let data = samples::data(&mut rng, len);
        let block = samples::tuples_block(&mut rng, &data, true);
        for _ in 0..12 {
            let (mut block, mut len) = (block.clone(), len);
            match rng.u32(..6) {
                0 => len = (len + rng.u32(..9) as usize).saturating_sub(4),
                _ => samples::damage(&mut rng, &mut block),
            }
            let verdict = decode(&block, len).ok();
            assert!(verdict == reference::decode(&block, len));
            verdicts[usize::from(verdict.is_some())] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn the_escapes_must_be_as_many_as_the_ranks_say() {
    for (common, len) in [1, 3, 15].into_iter().flat_map(|common| [(common, 64), (common, MAX_LEN)])
    {
        let block = |tuple, count| join_tuples(&[9; 15][..common], count, &[1, tuple], &[1, 5]);
        assert_eq!(decode(&block(0xFF, len), len).unwrap(), vec![5; len]);
        assert_eq!(decode(&block(0, 0), len).unwrap(), vec![9; len]);
        for (tuple, count) in
            [(0xFF, 0), (0xFF, len - 1), (0xFF, len + 1), (0, 1), (0, len), (0, 0xF_FFFF)]
        {
            assert_eq!(refusal(&block(tuple, count), len), Error::WrongEscapeCount);
        }
    }
}

#[test]
fn a_refused_block_shows_no_bytes_of_the_last() {
    for backend in Backend::available() {
        let (mut decoder, mut dst) = (Decoder::new().with_backend(backend), [0; 512]);
        decoder.decode(&encode_tuples(b"a", &[b'S'; 512], stored), &mut dst).unwrap();
        assert!(decoder.decode(&join_tuples(b"a", 0, &[1, 0xFF], &[0]), &mut dst).is_err());
        assert!(!dst.contains(&b'S'));
    }
}

#[test]
fn inner_lengths_must_agree() {
    let block =
        |tuples: &[u8], escapes: &[u8]| join_tuples(b"abc", 1, &stored(tuples), &stored(escapes));
    assert_eq!(decode(&block(&[0b1110_0100, 1], b"x"), 5).unwrap(), b"abcxb");
    assert_eq!(refusal(&block(&[0b1110_0100], b"x"), 5), Error::Truncated);
    assert_eq!(refusal(&block(&[0b1110_0100, 1, 0], b"x"), 5), Error::TrailingBytes);
    assert_eq!(refusal(&block(&[0b1110_0100, 1], b""), 5), Error::Truncated);
    assert_eq!(refusal(&block(&[0b1110_0100, 1], b"xy"), 5), Error::TrailingBytes);
    // A rank past the last byte.
    assert_eq!(refusal(&block(&[0b1110_0100, 0b0101], b"x"), 5), Error::CorruptBlock);
    let whole = block(&[0b1110_0100, 1], b"x");
    (1..whole.len()).for_each(|len| assert_eq!(refusal(&whole[..len], 5), Error::Truncated));
}

#[test]
fn nesting_is_limited_in_depth_and_length() {
    fn nested(data: &[u8], depth: usize) -> Vec<u8> {
        if depth == 0 {
            stored(data)
        } else {
            encode_tuples(&[0], data, |inner| nested(inner, depth - 1))
        }
    }
    assert_eq!(decode(&nested(&[0; 100], 2), 100).unwrap(), [0; 100]);
    assert_eq!(refusal(&nested(&[0; 100], 3), 100), Error::NestedTooDeep);
    let with_escapes = |count| nested(&Vec::from_iter((0..101).map(|at| u8::from(at < count))), 2);
    assert!(decode(&with_escapes(51), 101).is_ok());
    assert_eq!(refusal(&with_escapes(52), 101), Error::NestedTooDeep);
}

/// Pairs, half of the bytes escapes or all of them, and pairs of nothing but escapes inside.
#[test]
fn the_most_scratch_space_is_enough() {
    for len in [4095, 4096, MAX_LEN] {
        for escapes in [len.div_ceil(2), len] {
            let data = Vec::from_iter((0..len).map(|at| u8::from(at < escapes)));
            let block =
                encode_tuples(&[0; 15], &data, |inner| match inner.len() <= len.div_ceil(2) {
                    true => encode_tuples(&[77; 15], inner, stored),
                    false => stored(inner),
                });
            assert!(decode(&block, len).unwrap() == data);
        }
    }
}

#[test]
fn skewed_bytes_come_close_to_their_entropy() {
    let mut rng = Rng::with_seed(4);
    // The first lies nearest to where tuples stop paying, so no sample's luck may decide it.
    let cases = [(70, 1.05); 12].into_iter().chain([(80, 1.06), (90, 1.08), (95, 1.1), (99, 1.2)]);
    for (percent, allowed) in cases {
        let data = samples::geometric(&mut rng, percent, MAX_LEN);
        let counts =
            counts_of(&data).into_iter().filter(|&count| count > 0).map(|count| count as f64);
        let entropy =
            counts.map(|count| count * (MAX_LEN as f64 / count).log2() / 8.0).sum::<f64>();
        for goal in [Goal::Speed, Goal::Size] {
            let block = encode((Layout::Auto, goal), &data);
            assert!(
                block.len() as f64 <= allowed * entropy,
                "{percent}%: {} for {entropy}",
                block.len()
            );
            assert!(decode(&block, MAX_LEN).unwrap() == data);
        }
    }
}

#[test]
fn tuples_of_every_size_are_chosen_and_fit_exactly() {
    let (mut rng, mut seen) = (Rng::with_seed(5), std::collections::BTreeSet::new());
    for case in 0..36 {
        let len = [300, 5000, 13_001, 40_007][case % 4];
        let (values, run) = ([2, 4, 40][case % 3], rng.u32(2..9) as usize);
        let mut data =
            samples::geometric(&mut rng, 200 / values - 10 * u32::from(values == 2), len);
        (0..len).for_each(|at| data[at] = data[at - at % run]);
        let options = OPTIONS[case / 12 % 2];
        let block = encode(options, &data);
        assert!(reference::decode(&block, len).unwrap() == data);
        seen.extend(is_tuples(&block).then_some(block[0]));
        let mut encoder = encoder(options, Backend::default());
        let mut dst = vec![0; block.len()];
        assert_eq!(encoder.encode(&data, &mut dst[1..]), Err(Error::BufferTooSmall));
        assert_eq!(encoder.encode(&data, &mut dst), Ok(block.len()));
        assert!(dst == block);
    }
    assert_eq!(Vec::from_iter(seen), [0x14, 0x24, 0x34]);
}

#[test]
fn only_the_automatic_layout_for_new_readers_has_tuples() {
    let data = samples::geometric(&mut Rng::with_seed(6), 90, 20_000);
    for options in OPTIONS {
        assert_eq!(is_tuples(&encode(options, &data)), options.0 == Layout::Auto);
        let (mut block, encoder) = (vec![0; 20_001], encoder(options, Backend::default()));
        encoder.with_compatibility(Compatibility::V0_1).encode(&data, &mut block).unwrap();
        assert!(!is_tuples(&block));
    }
}

/// Both directions skip the steps that have no escape, so each must notice one wherever it lies.
#[test]
fn a_lone_escape_may_lie_anywhere() {
    let with_escape = |at, len| Vec::from_iter((0..len).map(|nth| u8::from(nth == at)));
    for at in (0..64).chain([2099]) {
        let data = with_escape(at, 2100);
        for common in [1, 3, 15] {
            let block = encode_tuples(&[0; 15][..common], &data, stored);
            assert!(decode(&block, 2100).unwrap() == data, "at {at}, {common} common bytes");
        }
    }
    for at in (0..2112).step_by(31).chain([12_999]) {
        let data = with_escape(at, 13_000);
        let block = encode((Layout::Auto, Goal::Speed), &data);
        assert!(is_tuples(&block) && decode(&block, 13_000).unwrap() == data, "at {at}");
    }
}

/// AVX2 takes a turn for each common byte that has the low four bits of another.
#[test]
fn the_common_bytes_may_all_end_alike() {
    let mut rng = Rng::with_seed(7);
    let data = Vec::from_iter((0..2500).flat_map(|_| [rng.u8(..15) << 4 | 9; 2]));
    let block = encode((Layout::Auto, Goal::Size), &data);
    assert_eq!(block[0], 0x14);
    assert!(decode(&block, data.len()).unwrap() == data);
}
