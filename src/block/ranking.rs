//! A block's symbols in order of count, and the quick way from there to code lengths.
//!
//! On short blocks this is most of the encoder's time, so it allocates nothing and hardly branches.

use super::byte_code::{MAX_LENGTH, Profile};
use crate::Backend;
use crate::code::Limiter;
use crate::kernel::codes::sort::sort_by_count;

/// The symbols that occur, commonest first, with ties going to the lower value.
pub(crate) struct Ranking {
    /// `count << 8 | !symbol`.
    keys: [u32; 256],
    len: usize,
}

impl Ranking {
    /// Each count is below 2^20.
    #[inline(always)]
    pub(crate) fn new(backend: Backend, counts: &[u32; 256]) -> Self {
        let mut ranking = Self { keys: [0; _], len: 0 };
        ranking.len = sort_by_count(backend, counts, &mut ranking.keys);
        ranking
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn counts(&self) -> impl DoubleEndedIterator<Item = u32> + ExactSizeIterator {
        self.keys[..self.len].iter().map(|key| key >> 8)
    }

    #[inline(always)]
    pub(crate) fn symbols(&self) -> impl Iterator<Item = u8> {
        self.keys[..self.len].iter().map(|key| !key as u8)
    }

    #[inline(always)]
    fn count(&self, rank: usize) -> u32 {
        self.keys[rank % 256] >> 8
    }

    /// Hands out the lengths of `profile`, shortest first. Returns them by symbol, and their cost.
    #[inline(always)]
    pub(crate) fn lengths(&self, profile: &Profile) -> ([u8; 256], usize) {
        // Each length overwrites the tail of the one before, which avoids a loop for each.
        let (mut by_rank, mut rank) = ([0; 512], 0);
        for (length, &count) in profile.iter().enumerate().skip(1) {
            if count != 0 {
                by_rank[rank..][..256].fill(length as u8);
                rank += usize::from(count);
            }
        }
        let (mut lengths, mut bits) = ([0; 256], 0);
        for (&key, length) in self.keys[..self.len].iter().zip(by_rank) {
            lengths[usize::from(!key as u8)] = length;
            bits += (key >> 8) * u32::from(length);
        }
        (lengths, bits as usize)
    }

    /// The cheapest code of at most `limit` bits for two or more symbols.
    pub(crate) fn optimal_profile(&self, limit: usize, limiter: &mut Limiter) -> Profile {
        // Whether a coder is warm must not depend on the data.
        limiter.prepare();
        let huffman = self.clamped_huffman(limit);
        if excess(&huffman, limit) == 0 {
            return huffman;
        }
        let reaching = limiter.leaves_by_depth(self.counts().rev().map(u64::from), limit as u8);
        let (mut profile, mut deeper) = ([0; _], 0);
        for (count, &reaching) in profile[1..].iter_mut().zip(reaching).rev() {
            (*count, deeper) = ((reaching - deeper) as u16, reaching);
        }
        profile
    }

    /// A complete code of at most `limit` bits for two or more symbols: Huffman's if it fits, and
    /// else close to the best.
    #[inline(always)]
    pub(crate) fn quick_profile(&self, limit: usize) -> Profile {
        let mut profile = self.clamped_huffman(limit);
        if let debt @ 1.. = excess(&profile, limit) {
            self.rebalance(&mut profile, limit, debt);
        }
        profile
    }

    /// Huffman's lengths, with those above `limit` cut down to it.
    #[inline(always)]
    fn clamped_huffman(&self, limit: usize) -> Profile {
        const NONE: u32 = u32::MAX / 2;
        let (mut leaves, mut nodes) = ([0; 258], [NONE; 258]);
        leaves.iter_mut().zip(&self.keys).for_each(|(leaf, key)| *leaf = key >> 8);
        leaves[..self.len].reverse();
        leaves[self.len..][..2].fill(NONE);
        // Nodes are joined in the order they are made, so each level is a run of them, and it is
        // enough to know how many had been joined when each was made.
        let (mut joined_before, mut leaf, mut node) = ([0u8; 256], 0, 0);
        for made in 0..(self.len - 1).min(255) {
            assert!(leaf <= 256 && node <= 256);
            let (a, b, x, y) = (leaves[leaf], leaves[leaf + 1], nodes[node], nodes[node + 1]);
            // The two lightest of the first two leaves and the first two nodes.
            nodes[made] = a.min(y) + b.min(x);
            joined_before[made] = node as u8;
            node += usize::from(x < b) + usize::from(y < a);
            leaf = 2 * (made + 1) - node;
        }
        let (mut profile, mut level) = ([0; _], self.len - 2..self.len - 1);
        let mut placed = 0;
        for count in &mut profile[1..limit] {
            let below = usize::from(joined_before[level.start % 256])..level.start;
            *count = (2 * level.len() - below.len()) as u16;
            placed += *count;
            level = below;
        }
        profile[limit] = self.len as u16 - placed;
        profile
    }

    /// Frees `debt` codewords of `limit` bits by lengthening whichever symbols cost least for the
    /// room that they give, and then spends any room that is over.
    #[inline(always)]
    fn rebalance(&self, profile: &mut Profile, limit: usize, mut debt: i32) {
        let mut ends = [0; MAX_LENGTH + 1];
        for length in 1..=limit {
            ends[length] = ends[length - 1] + usize::from(profile[length]);
        }
        while debt != 0 {
            // Moving the boundary between `length` and the next moves this much room.
            let room = |length: usize| 1 << (limit - length - 1);
            let (mut best, mut best_price) = (0, u64::MAX);
            for length in 1..limit {
                let price = if debt > 0 && ends[length] > ends[length - 1] {
                    let cost = u64::from(self.count(ends[length] - 1));
                    // Room beyond the debt counts for nothing.
                    if room(length) <= debt {
                        cost << (length + 1)
                    } else {
                        (cost << limit) / debt as u64
                    }
                } else if room(length) <= -debt && ends[length] < ends[length + 1] {
                    u64::MAX - (u64::from(self.count(ends[length])) << length)
                } else {
                    u64::MAX
                };
                if price < best_price {
                    (best, best_price) = (length, price);
                }
            }
            let sign = debt.signum();
            ends[best] = ends[best].wrapping_add_signed(-sign as isize);
            debt -= sign * room(best);
        }
        for length in 1..=limit {
            profile[length] = (ends[length] - ends[length - 1]) as u16;
        }
    }
}

/// How many more codewords of `limit` bits the profile takes up than there are.
#[inline(always)]
fn excess(profile: &Profile, limit: usize) -> i32 {
    profile[1..=limit].iter().fold(0, |sum, &count| 2 * sum + i32::from(count)) - (1 << limit)
}
