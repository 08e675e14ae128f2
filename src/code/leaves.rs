//! The used symbols, lightest first: where every construction starts.

use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::ops::{Add, BitOr, Shl, Shr};

use super::limits::MAX_LENGTH;

/// An integer that holds every sum of counts in a construction.
pub(super) trait Weight:
    Copy
    + Default
    + Ord
    + From<u64>
    + Add<Output = Self>
    + BitOr<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const ZERO: Self;
    /// Heavier than any sum, so that it can end a queue.
    const INFINITE: Self;

    fn low_bits(self) -> u32;
}

impl Weight for u64 {
    const ZERO: Self = 0;
    const INFINITE: Self = Self::MAX;

    fn low_bits(self) -> u32 {
        self as u32
    }
}

impl Weight for u128 {
    const ZERO: Self = 0;
    const INFINITE: Self = Self::MAX;

    fn low_bits(self) -> u32 {
        self as u32
    }
}

/// Whether `u64` is a [`Weight`] for these counts. `u128` always is.
pub(super) fn fit_u64(counts: &[u64]) -> bool {
    // A package holds each count at most once for each length.
    let length_bits = MAX_LENGTH.ilog2() + 1;
    let all = counts.iter().fold(0, |all, count| all | count);
    all.leading_zeros() >= symbol_bits(counts) + length_bits
}

fn symbol_bits(counts: &[u64]) -> u32 {
    usize::BITS - counts.len().leading_zeros()
}

pub(super) struct Leaves<W> {
    /// Among equal counts the greatest is first, so it never gets the shorter codeword.
    pub symbols: Vec<u32>,
    /// Zeros for the unused leaves of the tree, the symbols' counts, and [`Weight::INFINITE`].
    pub weights: Vec<W>,
}

impl<W: Weight> Leaves<W> {
    /// Adds `spare` unused leaves, and more until every join can take `radix` nodes. Those all
    /// go into the first join, which leaves it the 2 to `radix` symbols of Huffman's rule.
    pub fn new(counts: &[u64], radix: usize, spare: usize) -> Self {
        let used = counts.iter().filter(|&&count| count > 0).count();
        let unused = match used + spare {
            0 | 1 => radix - used,
            needed => spare + (radix - 2) - (needed - 2) % (radix - 1),
        };

        // A count and its symbol share one integer, which sorts far quicker than a pair.
        let shift = symbol_bits(counts);
        let mask = (1 << shift) - 1;
        let key = |symbol: usize| {
            W::from(counts[symbol]) << shift | W::from(u64::from(!(symbol as u32) & mask))
        };
        let mut weights = vec![W::ZERO; unused + used + 1];
        weights[unused + used] = W::INFINITE;
        let keys = &mut weights[unused..][..used];
        sort_into(keys, counts, key);

        let mut symbols = Vec::with_capacity(used);
        symbols
            .extend(keys.iter_mut().map(|key| !mem::replace(key, *key >> shift).low_bits() & mask));
        Self { symbols, weights }
    }

    /// How many leaves have no symbol.
    pub fn unused(&self) -> usize {
        self.weights.len() - 1 - self.symbols.len()
    }

    /// Puts back the weights that joining used up.
    pub fn restore(&mut self, counts: &[u64]) {
        let unused = self.unused();
        self.weights[..unused].fill(W::ZERO);
        for (weight, &symbol) in self.weights[unused..].iter_mut().zip(&self.symbols) {
            *weight = counts[symbol as usize].into();
        }
    }
}

/// Fills `keys` with those of the used symbols, in order.
///
/// They are first dealt into buckets by the size and the leading bits of their counts. Small counts,
/// which in real data are most, have a bucket each and so are in order at once.
fn sort_into<W: Weight>(keys: &mut [W], counts: &[u64], key: impl Fn(usize) -> W) {
    let leading_bits = symbol_bits(counts) / 2;
    let bucket = |count: u64| {
        let dropped = (count | 1).ilog2().saturating_sub(leading_bits);
        ((dropped as usize) << leading_bits) + (count >> dropped) as usize
    };
    let used = || counts.iter().enumerate().filter(|&(_, &count)| count > 0);

    let mut edges = vec![0u32; bucket(counts.iter().fold(0, |all, count| all | count)) + 2];
    used().for_each(|(_, &count)| edges[bucket(count)] += 1);
    let mut end = 0;
    for edge in &mut edges {
        end += *edge;
        *edge = end;
    }
    for (symbol, &count) in used() {
        let edge = &mut edges[bucket(count)];
        *edge -= 1;
        keys[*edge as usize] = key(symbol);
    }
    for bucket in edges.windows(2).skip(2 << leading_bits) {
        keys[bucket[0] as usize..bucket[1] as usize].sort_unstable();
    }
}

/// How many inner nodes a tree over [`Leaves::weights`] has.
pub(super) fn joins<W>(weights: &[W], radix: usize) -> usize {
    (weights.len() - 2) / (radix - 1)
}

/// How many of the first `len` nodes are leaves, given a bit for each that says so.
pub(super) fn count_leaves(leaf_bits: &[u64], len: usize) -> usize {
    let whole: usize = leaf_bits[..len / 64].iter().map(|word| word.count_ones() as usize).sum();
    let rest = leaf_bits.get(len / 64).map_or(0, |word| word & ((1 << (len % 64)) - 1));
    whole + rest.count_ones() as usize
}
