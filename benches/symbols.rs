//! Slices of wide symbols, side by side with the `minimum_redundancy` crate.
//!
//! Our figures include reading or building the table and allocating the output. The peer's decoder is
//! given its code and its output buffer.

#[path = "common/race.rs"]
mod race;

use std::fmt::Debug;
use std::hash::Hash;
use std::hint::black_box;

use fastrand::Rng;
use huffkraft::bits::{MsbFirst, Writer};
use huffkraft::symbols::wide::{Decoder, Element, Encoder};
use minimum_redundancy::{BitsPerFragment, Coding, DecodingResult};
use race::race;

const LEN: usize = 1_000_000;

fn main() {
    println!("Millions of values a second");
    println!("{:30}  bits/value  encode    peer  decode    peer   ratio", "");
    let narrow = |values: &[u32]| values.iter().map(|&value| value as u16).collect::<Vec<_>>();
    let words = zipf(50_000);
    compare("Zipf, 50,000 words, u16", &narrow(&words));
    compare("Zipf, 50,000 words, u32", &words);
    compare("Zipf, 1,000,000 words, u32", &zipf(1_000_000));
    let hashes: Vec<_> = words.iter().map(|word| word.wrapping_mul(0x9e37_79b9)).collect();
    compare("Zipf, 50,000 hashes, u32", &hashes);
    for scale in [1, 10, 300] {
        let residuals = laplace(scale.into());
        compare(&format!("Laplace, scale {scale}, u16"), &narrow(&residuals));
        compare(&format!("Laplace, scale {scale}, u32"), &residuals);
    }
}

/// Word ids in no order of frequency, where the word of rank `r` has weight `1 / r`.
fn zipf(words: u32) -> Vec<u32> {
    let mut rng = Rng::with_seed(1);
    let mut ids: Vec<_> = (0..words).collect();
    rng.shuffle(&mut ids);
    let mut total = 0.0;
    let mut add = |rank: u32| {
        total += 1.0 / f64::from(rank);
        total
    };
    let sums: Vec<f64> = (1..=words).map(&mut add).collect();
    let id_at = |point: f64| ids[sums.partition_point(|&sum| sum < point)];
    (0..LEN).map(|_| id_at(rng.f64() * total)).collect()
}

/// Signed residuals, folded to 0, -1, 1, -2 and so on.
fn laplace(scale: f64) -> Vec<u32> {
    let mut rng = Rng::with_seed(2);
    let mut residual = || (scale * ((1.0 - rng.f64()) / (1.0 - rng.f64())).ln()).round() as i32;
    (0..LEN).map(|_| residual()).map(|value| (value << 1 ^ value >> 31) as u32).collect()
}

fn compare<T: Element + Hash + Debug>(name: &str, values: &[T]) {
    let ours = Encoder::new().encode_to_vec(values);
    let (coding, theirs) = peer_encode(values);
    let mut restored = Vec::with_capacity(values.len());
    let [decode, peer_decode] = race([
        &mut || drop(black_box(Decoder::new().decode_to_vec::<T>(black_box(&ours)))),
        &mut || peer_decode(&coding, black_box(&theirs), &mut restored),
    ]);
    let [encode, peer_encode] = race([
        &mut || drop(black_box(Encoder::new().encode_to_vec(black_box(values)))),
        &mut || drop(black_box(peer_encode(black_box(values)))),
    ]);
    assert!(
        restored == values && Decoder::new().decode_to_vec::<T>(&ours).as_deref() == Ok(values)
    );

    print!("{name:30}{:12.3}", 8.0 * ours.len() as f64 / LEN as f64);
    for seconds in [encode, peer_encode, decode, peer_decode] {
        print!("{:8.0}", LEN as f64 / seconds / 1e6);
    }
    println!("{:8.1}", peer_decode / decode);
}

/// The peer has no bit writer, so it borrows ours.
fn peer_encode<T: Element + Hash>(values: &[T]) -> (Coding<T>, Vec<u8>) {
    let coding = Coding::<T>::from_iter(BitsPerFragment(1), values);
    let codes = coding.codes_for_values();
    let mut writer = Writer::<MsbFirst>::new();
    values.iter().map(|value| codes[value]).for_each(|code| writer.write(code.content, code.len));
    (coding, writer.finish())
}

fn peer_decode<T: Copy>(coding: &Coding<T>, bytes: &[u8], values: &mut Vec<T>) {
    values.clear();
    let mut decoder = coding.decoder();
    for &byte in bytes {
        for bit in (0..8).rev() {
            if let DecodingResult::Value(&value) = decoder.consume(u32::from(byte >> bit & 1)) {
                values.push(value);
                decoder.reset();
            }
        }
    }
    values.truncate(LEN);
}
