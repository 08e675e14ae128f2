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

/// Streams are chosen to match other coders' sizes, which a sample of this many bytes does within 0.1%.
const STREAMS_SAMPLE_LEN: usize = 32 * 1024;

/// A shorter block gives one byte in this many, so that counting takes no greater share of its time.
const SHORT_STRIDE: usize = 7;

/// Below this length, such a sample would cost more than 0.2% in size, so all bytes are counted.
const MIN_SAMPLED_LEN: usize = 24 * 1024;

/// A block of numbers has several planes to count, so each gives at most one byte in this many.
const PLANE_STRIDE: usize = 8;

/// Counting half saves too little to pay for finding the values that it misses.
const MIN_STRIDE: usize = 3;

/// If a sample has this many values, all 256 get a codeword. Finding out which of the rest occur would take
/// longer than it saves.
const MANY_VALUES: usize = 200;
/// An inherited sample is smaller, so fewer are as sure a sign.
const MANY_INHERITED_VALUES: usize = 176;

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
        let stride = stride(options, nesting, src.len());
        let counts = sample_counts(options.backend, src, stride);
        Self {
            ranking: Ranking::new(options.backend, &counts),
            counts,
            stride,
            complete: stride == 1,
        }
    }

    pub(super) fn exact(backend: Backend, counts: &Counts) -> Self {
        Self { ranking: Ranking::new(backend, counts), counts: *counts, stride: 1, complete: true }
    }

    /// The ranking of all the values in `src`.
    pub(super) fn complete(&mut self, backend: Backend, src: &[u8]) -> &Ranking {
        if !self.complete
            && add_unseen(
                backend,
                src,
                self.stride,
                self.ranking.len() >= MANY_VALUES,
                &mut self.counts,
            )
        {
            self.ranking = Ranking::new(backend, &self.counts);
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
    if stride == 1 {
        return Ranking::new(backend, sample);
    }
    let many = sample.iter().filter(|&&count| count != 0).count() >= MANY_INHERITED_VALUES;
    let mut counts = sample.map(|count| count * stride as u32);
    add_unseen(backend, src, stride, many, &mut counts);
    Ranking::new(backend, &counts)
}

/// One byte in this many of a block is counted.
fn stride(options: Options, nesting: Nesting, len: usize) -> usize {
    let sample_len = match options.layout {
        _ if options.goal == Goal::Size => return 1,
        Layout::Streams => STREAMS_SAMPLE_LEN,
        _ if !nesting.is_outermost() => INNER_SAMPLE_LEN,
        _ if options.thrifty => (len / PLANE_STRIDE).clamp(INNER_SAMPLE_LEN, SAMPLE_LEN),
        _ if len < MIN_SAMPLED_LEN => return 1,
        _ => (len / SHORT_STRIDE).min(SAMPLE_LEN),
    };
    if len / sample_len < MIN_STRIDE { 1 } else { len / sample_len }
}

/// Gives a count to each value of `src` that its sample missed, or to every value if it had `many`. Returns
/// whether that changed `counts`.
fn add_unseen(
    backend: Backend,
    src: &[u8],
    stride: usize,
    many: bool,
    counts: &mut Counts,
) -> bool {
    if !many {
        return count_missed(backend, src, counts);
    }
    let (least, unseen) = (stride.div_ceil(UNSEEN_RARITY) as u32, counts.contains(&0));
    counts.iter_mut().for_each(|count| *count = least.max(*count));
    unseen
}
