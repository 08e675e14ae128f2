//! Huffman's algorithm, in linear time on sorted leaves.
//!
//! Joined nodes come out in order of weight, so the lightest node is always at the front of one of
//! two queues (van Leeuwen), and no heap is needed.

use alloc::vec;
use alloc::vec::Vec;
use core::hint::select_unpredictable;

use super::leaves::{Leaves, Weight};

/// A node that a join takes, by its place in its queue.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub is_leaf: bool,
    pub index: usize,
}

/// Joins the `radix` lightest nodes until one is left, and returns the weight of each join.
///
/// `take` sees each join's number with each of its children, lightest first. A leaf goes before a
/// joined node of the same weight, which gives the shallowest of the optimal trees.
#[inline(always)]
pub(super) fn join<W: Weight>(
    leaves: &Leaves<W>,
    radix: usize,
    mut take: impl FnMut(usize, Child),
) -> Vec<W> {
    let mut joined = vec![W::INFINITE; leaves.joins(radix)];
    let (mut next_leaf, mut next_joined) = (0, 0);
    for parent in 0..joined.len() {
        let mut sum = W::ZERO;
        for _ in 0..radix {
            let (leaf, node) = (leaves.weights[next_leaf], joined[next_joined]);
            let is_leaf = leaf <= node;
            let index = select_unpredictable(is_leaf, next_leaf, next_joined);
            take(parent, Child { is_leaf, index });
            sum = sum + leaf.min(node);
            next_leaf += usize::from(is_leaf);
            next_joined += usize::from(!is_leaf);
        }
        joined[parent] = sum;
    }
    joined
}

/// How many leaves of the Huffman tree are at least 1, 2, 3... deep.
#[inline(always)]
pub(super) fn leaves_by_depth<W: Weight>(leaves: &Leaves<W>, radix: usize) -> Vec<usize> {
    let mut leaves_taken = vec![0u32; leaves.joins(radix)];
    let mut taken = 0;
    join(leaves, radix, |parent, child| {
        taken += u32::from(child.is_leaf);
        leaves_taken[parent] = taken;
    });

    // Deeper nodes are joined earlier, so the nodes below any depth are the first of each queue.
    let mut by_depth = Vec::with_capacity(32);
    let mut joins = leaves_taken.len();
    while joins > 0 {
        let leaves = leaves_taken[joins - 1] as usize;
        by_depth.push(leaves);
        joins = joins * radix - leaves;
    }
    by_depth
}
