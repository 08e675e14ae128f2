//! Code lengths that are quick to decode as well as short.
//!
//! Time goes with the branches that a byte passes and with the number of leaves, and both are least
//! when each length has a power of two of symbols. Following an idea of Dougall Johnson's, the cost
//! of a code is its bits plus a price for each. The search goes down the lengths once. At each it
//! tries the round numbers near the ideal count, and judges what they leave by its entropy.

use super::segments::SEGMENT_LEN;
use crate::block::byte_code::{MAX_LENGTH, Profile};
use crate::block::ranking::Ranking;

/// Costs are in bits, with this many binary places. Integers make every CPU choose alike.
const PLACES: u32 = 16;
const BIT: i64 = 1 << PLACES;

/// What speed is worth.
#[derive(Clone, Copy)]
pub(in crate::block) struct Prices {
    /// One more branch for every byte is worth the size divided by this.
    pub(in crate::block) branch_share: i64,
    /// A leaf is worth this many bits in each segment: its padding, and the time to start its loops.
    pub(in crate::block) leaf_bits: i64,
    /// A leaf is paid for once in this many bytes.
    pub(in crate::block) segment_len: usize,
}

impl Prices {
    /// About 2% in size is given for one branch less.
    pub(in crate::block) const BLOCK: Self =
        Self { branch_share: 48, leaf_bits: 40, segment_len: SEGMENT_LEN };

    /// For the planes of numbers, whose users compare sizes first.
    pub(in crate::block) const THRIFTY: Self = Self { branch_share: 100, ..Self::BLOCK };

    /// Pairs have saved enough to spend some of it on time. Longer tuples leave too few symbols to decode
    /// for that to show.
    pub(in crate::block) const INSIDE_PAIRS: Self =
        Self { branch_share: 24, leaf_bits: 80, ..Self::BLOCK };
}

/// The branches that a symbol not yet placed is expected to pass, beyond its share of the tree.
const EXTRA_BRANCHES: i64 = 2 * BIT;
/// What whole lengths are expected to cost such a symbol, beyond its entropy.
const ROUNDING_LOSS: i64 = BIT / 24;

/// A symbol is due a codeword of the present length if it has this many sixteenths of a codeword's share
/// of what is left. Rounding its ideal length would give 11.3, but the longer codewords need room too.
const DUE_SIXTEENTHS: u32 = 13;
/// One that has a whole share is sure to get a codeword.
const SURE_SIXTEENTHS: u32 = 16;

/// The counts that are compared at once.
const ROW: usize = 32;

/// Sums over the symbols from each rank on.
struct Tails {
    /// Zeros follow them, up to a whole row from any rank.
    counts: [u32; 256 + ROW],
    weights: [u32; 257],
    /// The sum of `count * log2(count)`.
    spreads: [i64; 257],
}

impl Tails {
    #[inline(always)]
    fn new(ranking: &Ranking) -> Self {
        let mut tails = Self { counts: [0; _], weights: [0; _], spreads: [0; _] };
        let (mut weight, mut spread) = (0, 0);
        tails.counts.iter_mut().zip(ranking.counts()).for_each(|(to, count)| *to = count);
        for rank in (0..ranking.len().min(256)).rev() {
            let count = tails.counts[rank];
            weight += count;
            spread += SPREADS
                .get(count as usize)
                .map_or_else(|| i64::from(count) * log2(count), |&s| s.into());
            (tails.weights[rank], tails.spreads[rank]) = (weight, spread);
        }
        tails
    }

    /// How many symbols from `rank` on weigh more than `sixteenths` of their fair share of `free`
    /// codewords. The last codeword is kept for the others.
    #[inline(always)]
    fn heavy(&self, rank: usize, free: usize, sixteenths: u32) -> usize {
        let (least, mut heavy) = (self.weights[rank] * sixteenths, 0);
        // Counting a row at once is quicker than a division and a binary search, which wait at every step.
        for row in self.counts[rank..].as_chunks::<ROW>().0 {
            let found =
                row.iter().map(|&count| u32::from(count * (16 * free as u32) > least)).sum::<u32>();
            heavy += found as usize;
            if found < ROW as u32 {
                break;
            }
        }
        heavy.min(free - 1)
    }

    /// The bits that the symbols from `rank` on need below `free` codewords: none for the `heavy`
    /// ones, which take a codeword each, and their entropy for the others.
    #[inline(always)]
    fn further_bits(&self, rank: usize, free: usize, heavy: usize) -> i64 {
        let light = self.weights[rank + heavy];
        i64::from(light) * (log2(light) - log2((free - heavy) as u32)) - self.spreads[rank + heavy]
    }
}

/// A complete code for two or more symbols.
#[inline(always)]
pub(in crate::block) fn fast_profile(ranking: &Ranking, prices: Prices) -> Profile {
    let tails = Tails::new(ranking);
    let total = tails.weights[0];
    let bits_each = (log2(total) - tails.spreads[0] / i64::from(total)).max(BIT);
    let branches_price = |branches: i64| (bits_each / prices.branch_share * branches) >> PLACES;
    let leaf_price = prices.leaf_bits * BIT * i64::from(total.div_ceil(prices.segment_len as u32));
    let (mut profile, mut placed, mut free) = ([0; MAX_LENGTH + 1], 0, 2);
    for (length, chosen) in profile.iter_mut().enumerate().skip(1) {
        let left = ranking.len() - placed;
        if left == free {
            *chosen = left as u16;
            break;
        }
        // With fewer, codewords would go unused. With more, the rest would not fit in the limit.
        let fewest = (2 * free).saturating_sub(left);
        let (others, gain) = (left - free, (1 << (MAX_LENGTH - length)) - 1);
        let most = free - if others <= gain { 1 } else { others.div_ceil(gain) };
        let ideal = tails.heavy(placed, free, DUE_SIXTEENTHS);
        let next = tails.heavy(placed, (2 * free).min(left), SURE_SIXTEENTHS);
        // What giving `count` symbols this length costs, less the part that is the same for every count.
        let price = |count: usize| {
            let (rank, free) = (placed + count, 2 * (free - count));
            let (rest, taken) = (tails.weights[rank], tails.weights[placed] - tails.weights[rank]);
            let heavy = next.saturating_sub(count).min(free - 1);
            tails.further_bits(rank, free, heavy)
                + i64::from(rest)
                    * (BIT + ROUNDING_LOSS + branches_price(EXTRA_BRANCHES - log2(free as u32)))
                - i64::from(taken) * branches_price(MEAN_WIDTHS[count])
                + leaf_price * i64::from(count.count_ones())
        };
        let (mut best, mut best_price, mut last) = (0, i64::MAX, usize::MAX);
        for count in round_numbers(ideal) {
            let count = count.max(fewest).min(most);
            if count != last {
                let price = price(count);
                (best, best_price) =
                    if price < best_price { (count, price) } else { (best, best_price) };
            }
            last = count;
        }
        *chosen = best as u16;
        (placed, free) = (placed + best, 2 * (free - best));
    }
    profile
}

/// Counts near `ideal` that make at most two leaves, in increasing order.
#[inline(always)]
fn round_numbers(ideal: usize) -> [usize; 5] {
    let top_bit = |n: usize| (1 << (2 * n + 1).ilog2()) / 2;
    let (high, low) = (top_bit(ideal), top_bit(ideal - top_bit(ideal)));
    [0, high, high + low, high + (2 * low).max(1), (2 * high).max(1)]
}

/// For each count of symbols, the mean width of the leaves that they make.
static MEAN_WIDTHS: [i64; 257] = {
    let mut means = [0; 257];
    let mut case = 9;
    while case < 257 * 9 {
        let (count, width) = (case / 9, case % 9);
        means[count] += (count & 1 << width) as i64 * width as i64 * BIT / count as i64;
        case += 1;
    }
    means
};

/// `count * log2(count)` for the small counts, which are most of them.
static SPREADS: [u32; 256] = {
    let (mut spreads, mut count) = ([0; 256], 1);
    while count < 256 {
        spreads[count as usize] = count * log2(count) as u32;
        count += 1;
    }
    spreads
};

/// The logarithm of a positive number, to within 0.0015.
#[inline(always)]
const fn log2(n: u32) -> i64 {
    const STEPS: usize = 1024;
    static FRACTIONS: [u16; STEPS] = {
        let mut fractions = [0; STEPS];
        let mut step = 0;
        while step < STEPS {
            // Squaring doubles the logarithm, which brings up its next bit.
            let (mut value, mut place) = (((STEPS + step) as u64) << 20, 0);
            while place < PLACES {
                value = (value * value) >> 30;
                let bit = value >> 31;
                fractions[step] = fractions[step] << 1 | bit as u16;
                value >>= bit;
                place += 1;
            }
            step += 1;
        }
        fractions
    };
    let whole = (n | 1).ilog2();
    whole as i64 * BIT + FRACTIONS[(((n as u64) << 10) >> whole) as usize % STEPS] as i64
}
