//! Huffman's algorithm, in linear time on sorted leaves.
//!
//! Joined nodes come out in order of weight, so the lightest node is always at the front of one of
//! two queues (van Leeuwen), and no heap is needed. The second queue grows into the room that the
//! first leaves behind (Moffat and Katajainen).

use alloc::vec;
use alloc::vec::Vec;

use super::leaves::{Weight, count_leaves, joins};

/// Joins the `radix` lightest nodes until one is left. The joins' weights replace the first leaves'.
///
/// Returns a bit for each node in the order taken, set for a leaf. A leaf goes before a joined node
/// of the same weight, which gives the shallowest of the optimal trees.
#[inline(always)]
pub(super) fn join<W: Weight>(weights: &mut [W], radix: usize) -> Vec<u64> {
    let joins = joins(weights, radix);
    let mut leaf_bits = vec![0u64; (joins * radix).div_ceil(64)];
    (0..radix).for_each(|taken| leaf_bits[taken / 64] |= 1 << (taken % 64));
    weights[0] = weights[..radix].iter().fold(W::ZERO, |sum, &leaf| sum + leaf);

    let (mut next_leaf, mut next_joined) = (radix, 0);
    for parent in 1..joins {
        weights[parent] = W::INFINITE;
        let mut sum = W::ZERO;
        for taken in parent * radix..(parent + 1) * radix {
            // A branch beats a select here, even on random counts.
            if weights[next_leaf] <= weights[next_joined] {
                leaf_bits[taken / 64] |= 1 << (taken % 64);
                sum = sum + weights[next_leaf];
                next_leaf += 1;
            } else {
                sum = sum + weights[next_joined];
                next_joined += 1;
            }
        }
        weights[parent] = sum;
    }
    leaf_bits
}

/// How many leaves of the Huffman tree are at least 1, 2, 3... deep. It uses up the weights.
#[inline(always)]
pub(super) fn leaves_by_depth<W: Weight>(weights: &mut [W], radix: usize) -> Vec<usize> {
    let leaf_bits = join(weights, radix);

    // Deeper nodes are taken earlier, so the nodes from any depth down are the first ones taken.
    let mut by_depth = Vec::with_capacity(32);
    let mut nodes = joins(weights, radix) * radix;
    while nodes > 0 {
        let leaves = count_leaves(&leaf_bits, nodes);
        by_depth.push(leaves);
        nodes = (nodes - leaves) * radix;
    }
    by_depth
}
