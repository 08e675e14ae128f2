//! Building, checking and storing prefix codes.

mod checks;
mod coding;
mod optimal;
mod pitfalls;
mod stored;
mod textbook;

use huffkraft::code::{Codebook, Codeword};

/// Symbols 0, 1, 2... with these codewords.
fn entries(codewords: &[&str]) -> Vec<(u32, Codeword)> {
    (0..).zip(codewords.iter().map(|text| text.parse().unwrap())).collect()
}

fn texts(codebook: &Codebook) -> Vec<String> {
    codebook.iter().map(|(_, codeword)| codeword.to_string()).collect()
}

/// Counts of every size, with zeros and ties.
fn random_counts(rng: &mut fastrand::Rng, len: usize) -> Vec<u64> {
    let widest = *rng.choice(&[2, 4, 10, 30, 52, 64]).unwrap();
    (0..len).map(|_| rng.u64(..) >> (64 - rng.u32(1..=widest))).collect()
}

fn fibonacci(len: usize) -> Vec<u64> {
    let pairs = std::iter::successors(Some((1u64, 1)), |&(a, b)| Some((b, a.checked_add(b)?)));
    pairs.map(|(a, _)| a).take(len).collect()
}
