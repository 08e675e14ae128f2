//! Lengths are of least cost, by slow methods that share nothing with the library's.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use huffkraft::code::{Codebook, RadixCodebook, cost, lengths_from_counts};

use crate::random_counts;

/// Tries every ascending list of lengths on the counts, heaviest first.
fn brute_force(counts: &[u64], radix: u128, max_length: u32) -> Option<u128> {
    fn search(counts: &[u64], radix: u128, from: u32, max: u32, room: u128) -> Option<u128> {
        let Some((&count, rest)) = counts.split_first() else { return Some(0) };
        let costs = (from..=max).filter_map(|length| {
            let room = room.checked_sub(radix.pow(max - length))?;
            Some(u128::from(count) * u128::from(length) + search(rest, radix, length, max, room)?)
        });
        costs.min()
    }
    search(&heaviest_first(counts), radix, 1, max_length, radix.pow(max_length))
}

/// Goes down the tree, and at each free node either places the next symbol or goes a level deeper.
pub fn least_cost(counts: &[u64], radix: usize, max_length: u8) -> Option<u128> {
    type Memo = HashMap<(usize, usize, u8), Option<u128>>;
    fn best(rest: &[u64], free: usize, levels: u8, radix: usize, memo: &mut Memo) -> Option<u128> {
        if free >= rest.len() {
            return Some(0);
        }
        if let Some(&known) = memo.get(&(rest.len(), free, levels)) {
            return known;
        }
        let (free_after, levels_after) = (free.checked_sub(1)?, levels.checked_sub(1)?);
        let weight: u128 = rest.iter().map(|&count| u128::from(count)).sum();
        let place = best(&rest[1..], free_after, levels, radix, memo);
        let descend = best(rest, free * radix, levels_after, radix, memo).map(|cost| cost + weight);
        let least = place.into_iter().chain(descend).min();
        memo.insert((rest.len(), free, levels), least);
        least
    }
    let counts = heaviest_first(counts);
    let weight: u128 = counts.iter().map(|&count| u128::from(count)).sum();
    Some(weight + best(&counts, radix, max_length - 1, radix, &mut Memo::new())?)
}

fn heaviest_first(counts: &[u64]) -> Vec<u64> {
    let mut used: Vec<_> = counts.iter().copied().filter(|&count| count > 0).collect();
    used.sort_unstable_by(|a, b| b.cmp(a));
    used
}

/// The cost of the library's code, after checking all else that it promises.
fn checked_cost(counts: &[u64], max_length: u8) -> Option<u128> {
    let lengths = lengths_from_counts(counts, Some(max_length)).ok()?;
    let codebook = Codebook::from_lengths(&lengths).unwrap();
    assert!(codebook.max_length() <= max_length);
    assert!(codebook.is_complete() || codebook.len() < 2, "{counts:?}");
    for (i, (&count, &length)) in counts.iter().zip(&lengths).enumerate() {
        assert_eq!(count == 0, length == 0);
        assert!((0..i).all(|smaller| counts[smaller] != count || lengths[smaller] <= length));
    }
    Some(cost(counts, &lengths).unwrap())
}

#[test]
fn small_binary_codes_match_brute_force() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..1500 {
        let counts = random_counts(&mut rng, round % 10);
        for limit in 1..=8 {
            let expected = brute_force(&counts, 2, limit.into());
            assert_eq!(checked_cost(&counts, limit), expected, "{counts:?} under {limit}");
        }
    }
}

#[test]
fn larger_binary_codes_match_dynamic_programming() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let (len, limit) = (rng.usize(20..140), rng.u8(5..16));
        let counts = random_counts(&mut rng, len);
        assert_eq!(checked_cost(&counts, limit), least_cost(&counts, 2, limit), "{counts:?}");
    }
}

fn radix_cost(counts: &[u64], radix: u32, max_length: Option<u8>) -> Option<u128> {
    let code = RadixCodebook::from_counts(counts, radix, max_length).ok()?;
    assert!(code.lengths().iter().all(|&length| length <= max_length.unwrap_or(u8::MAX)));
    Some(cost(counts, code.lengths()).unwrap())
}

#[test]
fn small_codes_in_any_radix_match_brute_force() {
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..1000 {
        let (counts, radix) = (random_counts(&mut rng, round % 11), rng.u32(3..=6));
        for limit in 1..=5 {
            let expected = brute_force(&counts, radix.into(), limit.into());
            assert_eq!(radix_cost(&counts, radix, Some(limit)), expected, "{counts:?} in {radix}");
        }
        assert_eq!(radix_cost(&counts, radix, None), brute_force(&counts, radix.into(), 5));
    }
}

#[test]
fn larger_codes_in_any_radix_match_dynamic_programming() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..150 {
        let (len, radix, limit) = (rng.usize(20..140), rng.u32(3..=12), rng.u8(2..7));
        let counts = random_counts(&mut rng, len);
        let expected = least_cost(&counts, radix as usize, limit);
        assert_eq!(radix_cost(&counts, radix, Some(limit)), expected, "{counts:?} in {radix}");
    }
}

#[test]
fn unlimited_codes_cost_what_a_heap_gives() {
    let mut rng = fastrand::Rng::with_seed(5);
    for len in [2, 3, 50, 1000, 5000, 70_000] {
        let counts: Vec<_> = random_counts(&mut rng, len).iter().map(|&n| n.max(1)).collect();
        let mut heap: BinaryHeap<_> = counts.iter().map(|&n| Reverse(u128::from(n))).collect();
        let mut expected = 0;
        while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
            expected += a + b;
            heap.push(Reverse(a + b));
        }
        assert_eq!(cost(&counts, &lengths_from_counts(&counts, None).unwrap()), Ok(expected));
    }
}
