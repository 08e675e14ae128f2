//! Building codes, side by side with the `minimum_redundancy` crate.
//!
//! All start from counts in no order. The crate's code is the symbols by length, as our `lengths`
//! are the lengths by symbol; our `codebook` also has every codeword worked out. Most of the
//! crate's time goes into its own sort, so it is also timed after the standard library's.

use std::hint::black_box;
use std::time::Instant;

use huffkraft::code::{Codebook, lengths_from_counts};
use minimum_redundancy::{BitsPerFragment, Coding};

const ROUNDS: usize = 3;

/// How many symbols a round works through, so that small alphabets can be timed.
const ROUND_SYMBOLS: usize = 1_000_000;

const COLUMNS: [&str; 5] = ["lengths", "limited", "codebook", "peer", "peer+sort"];

fn main() {
    println!(
        "Microseconds for one code, best of {ROUNDS}. The limit is two bits above fixed width."
    );
    println!(
        "{:<10}{:>9}{}",
        "counts",
        "symbols",
        COLUMNS.map(|name| format!("{name:>12}")).concat()
    );
    for len in [288, 1_000_000] {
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
    let peer_after_sort = || {
        let mut pairs: Vec<(u64, u32)> = black_box(counts).iter().copied().zip(0..).collect();
        pairs.sort_unstable_by_key(|&(count, _)| count);
        let (mut counts, symbols): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        Coding::from_sorted(BitsPerFragment(1), symbols.into(), &mut counts)
    };
    let contenders: [&dyn Fn(); COLUMNS.len()] = [
        &|| drop(black_box(lengths(None))),
        &|| drop(black_box(lengths(Some(limit)))),
        &|| drop(black_box(Codebook::from_lengths(&lengths(None)))),
        &|| drop(black_box(peer())),
        &|| drop(black_box(peer_after_sort())),
    ];

    let repeats = ROUND_SYMBOLS.div_ceil(counts.len());
    let mut best = [f64::INFINITY; COLUMNS.len()];
    for _ in 0..ROUNDS {
        for (best, contender) in best.iter_mut().zip(contenders) {
            let start = Instant::now();
            (0..repeats).for_each(|_| contender());
            *best = best.min(start.elapsed().as_secs_f64() * 1e6 / repeats as f64);
        }
    }
    println!("{name:<10}{:>9}{}", counts.len(), best.map(|time| format!("{time:>12.1}")).concat());
}
