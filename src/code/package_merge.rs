//! Least-cost lengths under a limit, by package-merge (Larmore and Hirschberg), in any radix.
//!
//! Each depth has a list: the leaves, merged with packages of `radix` neighbours from the list one
//! deeper. The lightest items of the top list, unpacked, say which leaves reach which depth.
//!
//! Two things keep it cheap. Only one bit of each item is remembered, whether it is a leaf. And
//! each list starts as the one before it did, so only its end is merged again.

use alloc::vec;
use alloc::vec::Vec;

use super::leaves::{Leaves, Weight};

/// How many leaves of the best tree of `max_length` levels are at least 1, 2, 3... deep.
///
/// Such a tree must have room for the leaves.
#[inline(always)]
pub(super) fn leaves_by_depth<W: Weight>(
    leaves: &Leaves<W>,
    radix: usize,
    max_length: u8,
) -> Vec<usize> {
    // Every node but the root is an item of the top list, and no list needs more.
    let joins = leaves.joins(radix);
    let words = (joins * radix).div_ceil(64);
    let mut leaf_bits = vec![0u64; words * usize::from(max_length)];
    let mut packages = vec![W::INFINITE; joins + 1];
    let mut items = vec![W::ZERO; joins * radix];

    let (mut first_new_package, mut len) = (0, leaves.len());
    for level in 0..usize::from(max_length) {
        if level > 0 {
            leaf_bits.copy_within((level - 1) * words..level * words, level * words);
        }
        let bits = &mut leaf_bits[level * words..][..words];
        let list = &mut items[..len];
        let first_new_item = merge(leaves, &packages, first_new_package, list, bits);
        first_new_package = pack(list, first_new_item, radix, &mut packages);
        len = (leaves.len() + len / radix).min(items.len());
    }

    let mut chosen = items.len();
    let unpack = |bits: &[u64]| {
        let leaves = count_ones(bits, chosen);
        chosen = (chosen - leaves) * radix;
        leaves
    };
    leaf_bits.chunks(words).rev().map(unpack).collect()
}

/// Brings `items` up to date from the first package that got lighter, and says where that went.
#[inline(always)]
fn merge<W: Weight>(
    leaves: &Leaves<W>,
    packages: &[W],
    first_new_package: usize,
    items: &mut [W],
    leaf_bits: &mut [u64],
) -> usize {
    let mut next_package = first_new_package;
    let mut next_leaf = match next_package {
        0 => 0,
        _ => leaves.weights[..leaves.len()].partition_point(|&leaf| leaf <= packages[next_package]),
    };
    let start = next_leaf + next_package;
    let mut at = start;
    while at < items.len() {
        let (word, end) = (at / 64, items.len().min((at | 63) + 1));
        let mut bits = leaf_bits[word] & ((1 << (at % 64)) - 1);
        for (item, bit) in items[at..end].iter_mut().zip(at % 64..) {
            let (leaf, package) = (leaves.weights[next_leaf], packages[next_package]);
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

/// How many of the first `len` bits are set.
fn count_ones(bits: &[u64], len: usize) -> usize {
    let whole: usize = bits[..len / 64].iter().map(|word| word.count_ones() as usize).sum();
    let rest = bits.get(len / 64).map_or(0, |word| word & ((1 << (len % 64)) - 1));
    whole + rest.count_ones() as usize
}
