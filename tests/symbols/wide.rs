use std::fmt::Debug;

use fastrand::Rng;
use huffkraft::bits::{MsbFirst, Writer};
use huffkraft::symbols::wide::{Decoder, Element, Encoder, Error};

const STORED: u8 = 0;
const CONSTANT: u8 = 1;
const CODED: u8 = 2;

fn form(bytes: &[u8]) -> u8 {
    bytes[1] >> 4
}

fn decode<T: Element + Debug>(bytes: &[u8]) -> Result<Vec<T>, Error> {
    crate::wide_jury::decode(bytes, 1 << 21)
}

fn round_trip<T: Element + Debug>(values: &[T]) -> Vec<u8> {
    let bytes = Encoder::new().encode_to_vec(values);
    assert_eq!(decode::<T>(&bytes).as_deref(), Ok(values));
    assert!(bytes.len() <= size_of_val(values) + 18);
    bytes
}

/// Ranks below `2^bits` that follow Zipf's law roughly.
fn zipf(seed: u64, len: usize, bits: u32) -> Vec<u32> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| rng.u32(..1 << bits) >> rng.u32(..=bits)).collect()
}

fn narrow(values: &[u32]) -> Vec<u16> {
    values.iter().map(|&value| value as u16).collect()
}

fn scatter(values: &[u32]) -> Vec<u32> {
    values.iter().map(|value| (!value).wrapping_mul(0x9e37_79b9)).collect()
}

#[test]
fn every_short_length_round_trips() {
    for len in 0..300 {
        let values = zipf(len as u64, len, len as u32 % 7);
        round_trip(&values);
        round_trip(&narrow(&values));
        round_trip(&scatter(&values));
        round_trip(&narrow(&scatter(&values)));
    }
}

#[test]
fn extreme_values_round_trip() {
    for values in [&[0, u32::MAX][..], &[u32::MAX - 1, u32::MAX], &[0, 1, 2, 1 << 31, u32::MAX]] {
        assert_eq!(form(&round_trip(&values.repeat(100))), CODED);
        assert_eq!(form(&round_trip(&narrow(values).repeat(100))), CODED);
    }
}

#[test]
fn large_alphabets_come_close_to_their_entropy() {
    for bits in [8, 11, 13, 16] {
        let mut values = zipf(1, 50_000, bits);
        round_trip(&scatter(&values));
        let size = round_trip(&narrow(&values)).len() as f64;
        values.sort_unstable();
        let counts: Vec<_> = values.chunk_by(u32::eq).map(|run| run.len() as f64).collect();
        let entropy: f64 = counts.iter().map(|count| count * (50_000.0 / count).log2()).sum();
        assert!(8.0 * size < 1.01 * entropy + 8.0 * counts.len() as f64, "{bits}: {size}");
    }
}

#[test]
fn the_table_grows_with_the_number_of_values_and_not_their_range() {
    let sparse: Vec<u32> = (0..16).map(|index| index * 0x1111_1111).collect();
    assert!(round_trip(&sparse.repeat(60)).len() <= 16 * 60 / 2 + 16 * 4 + 16);
    let dense: Vec<u32> = (3_000_000_000..).take(4096).collect();
    assert!(round_trip(&dense).len() <= 4096 * 12 / 8 + 32);
}

#[test]
fn equal_values_cost_almost_nothing() {
    for len in [2, 32767, 32768, 32769, 100_000] {
        let bytes = round_trip(&vec![0xdead_beef_u32; len]);
        assert_eq!(form(&bytes), CONSTANT);
        assert!(bytes.len() <= 7 + 4 * len.div_ceil(32768));
    }
}

#[test]
fn noise_is_stored() {
    let mut rng = Rng::with_seed(2);
    let noise: Vec<u32> = (0..1000).map(|_| rng.u32(..)).collect();
    assert_eq!(form(&round_trip(&narrow(&noise))), STORED);
}

fn put_number(writer: &mut Writer<MsbFirst>, number: u64, order: u32) {
    let biased = number + (1 << order);
    (order..biased.ilog2()).for_each(|_| writer.write(0, 1));
    (0..=biased.ilog2()).rev().for_each(|bit| writer.write((biased >> bit) as u32, 1));
}

fn header(form: u8, count: u64) -> Writer<MsbFirst> {
    let mut writer = Writer::from(vec![1, form << 4 | 4]);
    put_number(&mut writer, count, 0);
    writer
}

/// Codes `values` with `0`, `10`, `110` and so on, up to two codewords of `longest` bits.
fn unary(values: &[u32], longest: u32) -> Vec<u8> {
    let mut writer = header(CODED, values.len() as u64);
    writer.write(longest, 5);
    for length in 1..=longest {
        let more = u64::from(length == longest);
        put_number(&mut writer, 1 + more, 0);
        writer.write(0b10_0000, 6);
        put_number(&mut writer, u64::from(length) - 1, 0);
        put_number(&mut writer, more, 0);
    }
    let mut body = Vec::new();
    for stream in 0..6 {
        let mut bits = Writer::<MsbFirst>::new();
        for &value in values.iter().skip(stream).step_by(6) {
            bits.write(!0, value);
            bits.write(0, u32::from(value < longest));
        }
        put_number(&mut writer, bits.position().div_ceil(8), 8);
        body.extend(bits.finish());
    }
    writer.write_bytes(&body);
    writer.finish()
}

#[test]
fn runs_of_the_longest_codewords_decode_at_every_depth() {
    let mut rng = Rng::with_seed(3);
    for longest in 1..=28 {
        let values: Vec<_> = (0..700).map(|_| rng.u32(..=4 * longest).min(longest)).collect();
        assert_eq!(decode(&unary(&values, longest)), Ok(values));
    }
    let refusal = Error::Corrupt { rule: "a codeword is longer than 28 bits" };
    assert_eq!(decode::<u32>(&unary(&[0; 100], 29)), Err(refusal));
}

#[test]
fn a_claimed_size_takes_no_memory() {
    for form in [STORED, CONSTANT, CODED] {
        let mut writer = header(form, usize::MAX as u64 >> 2);
        writer.write_bytes(&[0; 64]);
        assert_eq!(Decoder::new().decode_to_vec::<u32>(&writer.finish()), Err(Error::Truncated));
    }
}

#[test]
fn the_limit_is_exact_in_every_form() {
    for values in [vec![5; 1000], zipf(4, 1000, 4), scatter(&Vec::from_iter(0..1000))] {
        let (values, decoder) = (narrow(&values), |len| Decoder::new().with_limit(len));
        let bytes = Encoder::new().encode_to_vec(&values);
        assert_eq!(
            decoder(999).decode_to_vec::<u16>(&bytes),
            Err(Error::LimitExceeded { limit: 999 })
        );
        assert_eq!(decoder(1000).decode_to_vec(&bytes), Ok(values));
    }
}

#[test]
fn other_versions_forms_and_widths_are_refused_by_name() {
    assert_eq!(decode::<u16>(&[2, 0x02, 0x80]), Err(Error::UnknownVersion { version: 2 }));
    assert_eq!(decode::<u16>(&[1, 0x32, 0x80]), Err(Error::UnknownForm { form: 3 }));
    assert_eq!(decode::<u32>(&[1, 0x02, 0x80]), Err(Error::WrongWidth { found: 2, expected: 4 }));
    for error in [Error::UnknownVersion { version: 2 }, Error::UnknownForm { form: 3 }] {
        assert!(error.to_string().contains("written by a newer version"));
    }
}

#[test]
fn damage_is_judged_as_the_reference_judges_it() {
    let deep = unary(&zipf(5, 40, 4), 21);
    let samples = [zipf(5, 100, 4), scatter(&zipf(6, 60, 2)), vec![9; 3], vec![1 << 31, 77]];
    for bytes in samples.iter().map(|values| round_trip(values)).chain([deep]) {
        for len in 0..bytes.len() {
            assert_eq!(decode::<u32>(&bytes[..len]), Err(Error::Truncated));
        }
        assert!(decode::<u32>(&[&bytes[..], &[0]].concat()).is_err());
        let refused = (0..8 * bytes.len()).filter(|bit| {
            let mut damaged = bytes.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            decode::<u32>(&damaged).is_err()
        });
        assert!((16..8 * bytes.len()).contains(&refused.count()));
    }
}

#[test]
fn the_documented_example_is_what_the_encoder_writes() {
    let page = include_str!("../../docs/format-wide.md");
    let listing = page.split("```").nth(1).unwrap().lines().skip(1);
    let digits: String = listing.flat_map(|line| line.split("  ").next()).collect();
    let mut writer = Writer::<MsbFirst>::new();
    digits.chars().flat_map(|digit| digit.to_digit(2)).for_each(|bit| writer.write(bit, 1));
    assert_eq!(writer.finish(), round_trip(&[7u16, 7, 8, 1000].repeat(6)));
}

/// Skewed values from arithmetic alone, so that no dependency can change them.
fn golden_values(len: u32, bits: u32) -> Vec<u32> {
    (0..len).map(|index| index.wrapping_mul(0x9e37_79b9) >> (32 - bits) >> (index % bits)).collect()
}

#[test]
fn golden_files_decode_and_are_still_written() {
    fn check<T: Element + Debug>(golden: &[u8], expected_form: u8, values: &[T]) {
        assert_eq!(form(golden), expected_form);
        assert_eq!(decode::<T>(golden).as_deref(), Ok(values));
        assert_eq!(Encoder::new().encode_to_vec(values), golden);
    }
    check::<u16>(include_bytes!("../golden/wide/empty.u16"), STORED, &[]);
    check::<u32>(include_bytes!("../golden/wide/stored.u32"), STORED, &[1, 0x1234_5678, u32::MAX]);
    check::<u16>(include_bytes!("../golden/wide/constant.u16"), CONSTANT, &vec![0xabcd; 70_000]);
    check(include_bytes!("../golden/wide/dense.u16"), CODED, &narrow(&golden_values(5000, 10)));
    check(include_bytes!("../golden/wide/sparse.u32"), CODED, &scatter(&golden_values(500, 5)));
}
