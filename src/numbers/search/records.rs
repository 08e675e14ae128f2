//! Whether the channels of an array are so unlike that each might do better by itself.

use crate::code::{LOG_SHIFT, fixed_log2};
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::hint::MAX_FIELDS;
use crate::numbers::survey::Scatter;

/// The length of the records that a `period` of single bytes is made of. A wave in the data can
/// make several of them look more alike than one.
pub(super) fn shortest_record(bytes: &[u8], period: usize, block_bits: u32) -> usize {
    /// Shorter periods cost little as they are.
    const DOUBTED_LEN: usize = 32;
    const MAX_TRIES: usize = 8;
    let divisors =
        (2..=period / 2).filter(|&len| period > DOUBTED_LEN && period.is_multiple_of(len));
    divisors
        .take(MAX_TRIES)
        .find(|&len| !places_differ(bytes, period, len, block_bits))
        .unwrap_or(period)
}

/// Takes the differences of bytes that lie `stride` apart. Two of those are equal more often at one place in a
/// record than anywhere in its plane, if places differ. The logarithm of that ratio is about the bits at stake.
pub(super) fn places_differ(bytes: &[u8], stride: usize, width: usize, block_bits: u32) -> bool {
    /// The bytes that are looked at, unless that leaves too few records.
    const SAMPLE_LEN: usize = 1024;
    const RECORDS: (usize, usize) = (24, 255);
    /// Fields take long to try, so one part in this many of the `block_bits` must be at stake.
    const STAKE_SHARE: u64 = 20;
    if stride > MAX_FIELDS * MAX_WIDTH {
        return false;
    }
    let (records, mut firsts) = ((SAMPLE_LEN / stride).clamp(RECORDS.0, RECORDS.1), [0; RECORDS.1]);
    let places = Scatter::new(bytes.len() / stride - 1, records);
    firsts[..records]
        .iter_mut()
        .enumerate()
        .for_each(|(nth, first)| *first = (places.get(nth) * stride) as u32);
    let (mut bits, channels) = (0, stride.div_ceil(width));
    for plane in 0..width.min(stride) {
        let (mut pooled, mut within, mut overall) = ([0u16; 256], 0u64, 0u64);
        for place in (plane..stride).step_by(width) {
            let mut own = [0u8; 256];
            for at in firsts[..records].iter().map(|&first| first as usize + place) {
                let difference = usize::from(bytes[at + stride].wrapping_sub(bytes[at]));
                within += u64::from(own[difference]);
                overall += u64::from(pooled[difference]);
                own[difference] += 1;
                pooled[difference] += 1;
            }
        }
        // Noise has few equal pairs, and chance moves their number by its root.
        let within = within.saturating_sub(2 * within.isqrt()) * (channels * records - 1) as u64
            / (records - 1) as u64;
        let ratio = ((within + 1) * 64 / (overall + 1)) as u32;
        bits += fixed_log2(ratio.max(64)) - fixed_log2(64);
    }
    STAKE_SHARE * ((u64::from(bits) * (bytes.len() / width) as u64) >> LOG_SHIFT)
        >= u64::from(block_bits.max(1))
}
