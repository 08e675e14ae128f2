//! Least-cost lengths under a limit, by package-merge (Larmore and Hirschberg), in any radix.
//!
//! Each depth has a list: the leaves, merged with packages of `radix` neighbours from the list one
//! deeper. The lightest items of the top list, unpacked, say which leaves reach which depth.
//!
//! Two things keep it cheap. Only one bit of each item is remembered, whether it is a leaf. And
//! each list starts as the one before it did, so only its end is merged again.

use alloc::vec::Vec;

use super::leaves::{Weight, count_leaves, joins};

/// The space that package-merge works in.
#[derive(Clone, Default)]
pub(super) struct PackageMerge<W> {
    items: Vec<W>,
    packages: Vec<W>,
    /// For each list, a bit for each item.
    leaf_bits: Vec<u64>,
    by_depth: Vec<usize>,
}

impl<W: Weight> PackageMerge<W> {
    /// How many leaves of the best tree of `max_length` levels are at least 1, 2, 3... deep.
    ///
    /// `leaves` are as [`Leaves::weights`](super::leaves::Leaves::weights), and must fit in it.
    #[inline(always)]
    pub fn leaves_by_depth(&mut self, leaves: &[W], radix: usize, max_length: u8) -> &[usize] {
        let words = self.reset(joins(leaves, radix), radix, max_length);
        let Self { items, packages, leaf_bits, by_depth } = self;

        let (mut first_new_package, mut len) = (0, leaves.len() - 1);
        for level in 0..usize::from(max_length) {
            if level > 0 {
                leaf_bits.copy_within((level - 1) * words..level * words, level * words);
            }
            let bits = &mut leaf_bits[level * words..][..words];
            let list = &mut items[..len];
            let first_new_item = merge(leaves, packages, first_new_package, list, bits);
            first_new_package = pack(list, first_new_item, radix, packages);
            len = (leaves.len() - 1 + len / radix).min(items.len());
        }

        let mut chosen = items.len();
        for (leaves, bits) in by_depth.iter_mut().zip(leaf_bits.chunks(words).rev()) {
            *leaves = count_leaves(bits, chosen);
            chosen = (chosen - *leaves) * radix;
        }
        by_depth
    }

    /// Makes room for a tree of `joins` inner nodes, and returns how many words a list's bits take.
    fn reset(&mut self, joins: usize, radix: usize, max_length: u8) -> usize {
        // Every node but the root is an item of the top list, and no list needs more.
        let words = (joins * radix).div_ceil(64);
        self.items.resize(joins * radix, W::ZERO);
        self.packages.clear();
        self.packages.resize(joins + 1, W::INFINITE);
        self.leaf_bits.resize(words * usize::from(max_length), 0);
        self.by_depth.resize(max_length.into(), 0);
        words
    }
}

/// Package-merge for binary codes of bytes, which allocates only on its first use.
#[derive(Clone, Default)]
pub(crate) struct Limiter {
    leaves: Vec<u64>,
    package_merge: PackageMerge<u64>,
}

impl Limiter {
    const MAX_LEAVES: usize = 256;
    const MAX_LENGTH: u8 = 15;

    /// Takes all the memory that it can need.
    pub fn prepare(&mut self) {
        if self.leaves.capacity() <= Self::MAX_LEAVES {
            self.leaves.resize(Self::MAX_LEAVES + 1, 0);
            self.package_merge.reset(Self::MAX_LEAVES - 1, 2, Self::MAX_LENGTH);
        }
    }

    /// How many leaves of the best tree of `max_length` levels are at least 1, 2, 3... deep.
    ///
    /// There must be at least two weights, each below 2^48, and no more than fit in such a tree.
    pub fn leaves_by_depth(
        &mut self,
        ascending_weights: impl Iterator<Item = u64>,
        max_length: u8,
    ) -> &[usize] {
        self.prepare();
        self.leaves.clear();
        self.leaves.extend(ascending_weights.chain([u64::INFINITE]));
        self.package_merge.leaves_by_depth(&self.leaves, 2, max_length)
    }
}

/// Brings `items` up to date from the first package that got lighter, and says where that went.
#[inline(always)]
fn merge<W: Weight>(
    leaves: &[W],
    packages: &[W],
    first_new_package: usize,
    items: &mut [W],
    leaf_bits: &mut [u64],
) -> usize {
    let mut next_package = first_new_package;
    let mut next_leaf = match next_package {
        0 => 0,
        _ => leaves[..leaves.len() - 1].partition_point(|&leaf| leaf <= packages[next_package]),
    };
    let start = next_leaf + next_package;
    let mut at = start;
    while at < items.len() {
        let (word, end) = (at / 64, items.len().min((at | 63) + 1));
        let mut bits = leaf_bits[word] & ((1 << (at % 64)) - 1);
        for (item, bit) in items[at..end].iter_mut().zip(at % 64..) {
            let (leaf, package) = (leaves[next_leaf], packages[next_package]);
            let is_leaf = leaf <= package;
            *item = leaf.min(package);
            bits |= u64::from(is_leaf) << bit;
            next_leaf += usize::from(is_leaf);
            next_package += usize::from(!is_leaf);
        }
        (leaf_bits[word], at) = (bits, end);
    }
    start
}

/// Brings `packages` up to date from the first item that changed, and says which changed first.
#[inline(always)]
fn pack<W: Weight>(items: &[W], first_new_item: usize, radix: usize, packages: &mut [W]) -> usize {
    let start = first_new_item.min(items.len()) / radix;
    let mut first_new = items.len() / radix;
    for (group, index) in items[start * radix..].chunks_exact(radix).zip(start..) {
        let weight = group.iter().fold(W::ZERO, |sum, &item| sum + item);
        if index < first_new && weight != packages[index] {
            first_new = index;
        }
        packages[index] = weight;
    }
    first_new
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_used_limiter_gives_what_a_new_one_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut used = Limiter::default();
        assert_eq!(used.leaves_by_depth([1, 1, 4, 8].into_iter(), 4), [4, 3, 2, 0]);
        for _ in 0..200 {
            let mut weights: Vec<_> = (0..rng.usize(2..=256)).map(|_| 1 << rng.u32(..17)).collect();
            weights.sort_unstable();
            let (weights, limit) = (weights.into_iter(), rng.u8(8..=15));
            let reused = used.leaves_by_depth(weights.clone(), limit);
            assert_eq!(reused, Limiter::default().leaves_by_depth(weights, limit));
        }
    }
}
