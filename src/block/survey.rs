//! What is known of a block's bytes before its form is chosen.

use super::estimate::Counts;
use super::nesting::Nesting;
use super::options::{Goal, Layout, Options};
use super::ranking::Ranking;
use crate::Backend;
use crate::kernel::{count_missed, sample_counts};

/// About how many bytes of a long block are counted, and of an inner block, which matters less.
const SAMPLE_LEN: usize = 10 * 1024;
const INNER_SAMPLE_LEN: usize = 3 * 1024;

/// A block of numbers has several planes to count, so each gives at most one byte in this many.
const PLANE_STRIDE: usize = 6;

/// Counting half saves too little to pay for finding the values that it misses.
const MIN_STRIDE: usize = 3;

/// If an inherited sample has this many values, all 256 get a codeword. Finding out which of the rest
/// occur would take longer than it saves.
const MANY_VALUES: usize = 176;

/// Each such value is taken to be this many times as rare as one that the sample saw once.
const UNSEEN_RARITY: usize = 4;

pub(super) struct Survey {
    /// Those of a sample, scaled.
    pub(super) counts: Counts,
    /// One byte in this many is in the sample.
    pub(super) stride: usize,
    pub(super) ranking: Ranking,
    /// Whether every value that occurs has a count.
    complete: bool,
}

impl Survey {
    #[inline]
    pub(super) fn of(options: Options, nesting: Nesting, src: &[u8]) -> Self {
        let sampled = options.layout != Layout::Streams && options.goal == Goal::Speed;
        let sample_len = match nesting.is_outermost() {
            true if options.thrifty => {
                (src.len() / PLANE_STRIDE).clamp(INNER_SAMPLE_LEN, SAMPLE_LEN)
            }
            true => SAMPLE_LEN,
            false => INNER_SAMPLE_LEN,
        };
        let stride = match src.len() / sample_len {
            stride @ MIN_STRIDE.. if sampled => stride,
            _ => 1,
        };
        let counts = sample_counts(options.backend, src, stride);
        Self { ranking: rank(options.backend, &counts), counts, stride, complete: stride == 1 }
    }

    /// The ranking of all the values in `src`.
    pub(super) fn complete(&mut self, backend: Backend, src: &[u8]) -> &Ranking {
        if !self.complete && count_missed(backend, src, &mut self.counts) {
            self.ranking = rank(backend, &self.counts);
        }
        self.complete = true;
        &self.ranking
    }

    /// Whether the `common` commonest values make at least `percent` of `len` bytes.
    pub(super) fn covers(&self, common: usize, percent: usize, len: usize) -> bool {
        100 * self.ranking.counts().take(common).sum::<u32>() as usize >= percent * len
    }
}

/// A ranking of all the values in `src`, from the counts of one byte in `stride`.
pub(super) fn inherit(backend: Backend, sample: &Counts, stride: usize, src: &[u8]) -> Ranking {
    let many = sample.iter().filter(|&&count| count != 0).count() >= MANY_VALUES;
    let least = if many { stride.div_ceil(UNSEEN_RARITY) as u32 } else { 0 };
    let mut counts = sample.map(|count| least.max(count * stride as u32));
    count_missed(backend, src, &mut counts);
    rank(backend, &counts)
}

fn rank(backend: Backend, counts: &Counts) -> Ranking {
    backend.vectorize_widely(
        #[inline(always)]
        || Ranking::new(counts),
    )
}
