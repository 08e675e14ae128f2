//! Building codes, side by side with the `minimum_redundancy` crate.
//!
//! Both start from counts in no order. The crate's code is a list of symbols by length; ours has
//! every codeword ready, as well as the lengths.

use std::hint::black_box;
use std::time::Instant;

use huffkraft::code::{Codebook, lengths_from_counts};
use minimum_redundancy::{BitsPerFragment, Coding};

const ROUNDS: usize = 5;

/// How many symbols a round works through, so that small alphabets can be timed.
const ROUND_SYMBOLS: usize = 1_000_000;

fn main() {
    // `cargo bench --bench code -- 16777216` takes another size.
    let large = std::env::args().find_map(|arg| arg.parse().ok()).unwrap_or(1_000_000);
    println!(
        "Microseconds for one code, best of {ROUNDS}. The limit is two bits above fixed width."
    );
    println!(
        "{:<10}{:>9}{:>12}{:>12}{:>12}{:>12}{:>15}",
        "counts", "symbols", "lengths", "limited", "codebook", "peer", "peer/codebook"
    );
    for len in [288, large] {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut row = |name, count: &dyn Fn(u64, f64) -> u64| {
            let mut counts: Vec<_> = (1..=len).map(|rank| count(rank, rng.f64())).collect();
            rng.shuffle(&mut counts);
            compare(name, &counts);
        };
        row("zipf", &|rank, _| 10 * len / rank);
        row("uniform", &|_, u| 1 + (u * 1e6) as u64);
        row("wide", &|_, u| (u * 36.0).exp2() as u64);
        row("equal", &|_, _| 1);
    }
}

fn compare(name: &str, counts: &[u64]) {
    let limit = counts.len().next_power_of_two().ilog2() as u8 + 2;
    let lengths = |limit| lengths_from_counts(black_box(counts), limit).expect("the symbols fit");
    let peer = || {
        let symbols: Box<[u32]> = (0..counts.len() as u32).collect();
        Coding::from_unsorted(BitsPerFragment(1), symbols, &mut black_box(counts).to_vec())
    };
    let contenders: [&dyn Fn(); 4] = [
        &|| drop(black_box(lengths(None))),
        &|| drop(black_box(lengths(Some(limit)))),
        &|| drop(black_box(Codebook::from_lengths(&lengths(None)))),
        &|| drop(black_box(peer())),
    ];

    let repeats = ROUND_SYMBOLS.div_ceil(counts.len());
    let mut best = [f64::INFINITY; 4];
    for _ in 0..ROUNDS {
        for (best, contender) in best.iter_mut().zip(contenders) {
            let start = Instant::now();
            (0..repeats).for_each(|_| contender());
            *best = best.min(start.elapsed().as_secs_f64() * 1e6 / repeats as f64);
        }
    }
    let times: String = best.iter().map(|time| format!("{time:>12.1}")).collect();
    println!("{name:<10}{:>9}{times}{:>15.2}", counts.len(), best[3] / best[2]);
}
