//! Which values occur in a slice, and how often.

use alloc::{vec, vec::Vec};

use super::element::Value;

/// The distinct values of a slice.
///
/// Counting is by array where the range is small and by sorting elsewhere: with no hashing, no
/// input is slow.
pub(super) struct Alphabet {
    /// Ascending.
    pub(super) values: Vec<u32>,
    pub(super) counts: Vec<u64>,
    /// For each bucket of `1 << shift` values from the lowest on, its first index in `values`.
    buckets: Vec<u32>,
    shift: u32,
}

impl Alphabet {
    /// Counts a slice that is not empty, unless it has more than `max_values` distinct values.
    pub(super) fn of<T: Value>(slice: &[T], max_values: usize) -> Option<Self> {
        let (lowest, highest) = slice.iter().fold((u32::MAX, 0), |(lowest, highest), &value| {
            (lowest.min(value.into()), highest.max(value.into()))
        });
        let span = highest - lowest;
        let dense = u64::from(span) < slice.len() as u64 + 1024;
        let (values, counts): (Vec<u32>, Vec<u64>) = if dense {
            let mut counts = vec![0; span as usize + 1];
            slice.iter().for_each(|&value| counts[(value.into() - lowest) as usize] += 1);
            let occurring = (lowest..=highest).zip(counts).filter(|&(_, count)| count > 0);
            occurring.take(max_values + 1).unzip()
        } else {
            let mut sorted = slice.to_vec();
            sorted.sort_unstable();
            let runs = sorted.chunk_by(|a, b| a == b).map(|run| (run[0].into(), run.len() as u64));
            runs.take(max_values + 1).unzip()
        };
        if values.len() > max_values {
            return None;
        }

        let shift = if dense { 0 } else { span.ilog2().saturating_sub(values.len().ilog2() + 2) };
        let mut buckets = Vec::with_capacity((span >> shift) as usize + 2);
        for (index, value) in (0..).zip(&values) {
            buckets.resize(((value - lowest) >> shift) as usize + 1, index);
        }
        buckets.push(values.len() as u32);
        Some(Self { values, counts, buckets, shift })
    }

    /// Where a value that occurs is in `values`.
    #[inline(always)]
    pub(super) fn index_of(&self, value: u32) -> usize {
        let bucket = ((value - self.values[0]) >> self.shift) as usize;
        let start = self.buckets[bucket] as usize;
        if self.shift == 0 {
            return start;
        }
        let candidates = &self.values[start..self.buckets[bucket + 1] as usize];
        start + candidates.partition_point(|&other| other < value)
    }
}
