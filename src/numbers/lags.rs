//! Finding the distances at which bytes are most alike: the channels, and the rows of an image.

use super::passes::predict::MAX_LAG;
use crate::Backend;
use crate::kernel::numbers::{RUN_LEN, unlikeness};

/// The least distance at which bytes are about as alike as at any.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) bytes: usize,
    /// Its score, in hundredths of the mean one.
    pub(super) percent: u32,
}

/// `RUNS` places from `reach` on, spread over `len` bytes but never in step with anything.
fn runs<const RUNS: usize>(len: usize, reach: usize) -> [usize; RUNS] {
    let spacing = (len - reach - RUN_LEN) / RUNS;
    core::array::from_fn(|nth| reach + nth * spacing + (nth * nth * 2477 + 611) % (spacing + 1))
}

/// Looks at multiples of `step`. `src` has at least four runs.
pub(super) fn period<const RUNS: usize>(
    backend: Backend,
    src: &[u8],
    step: usize,
    most: usize,
) -> Period {
    let reach = most.min(src.len() / 4);
    let (mut bytes, mut least, mut sum) = (step, u32::MAX, 0);
    unlikeness(
        backend,
        src,
        runs::<RUNS>(src.len(), reach),
        (1..reach / step + 1).map(|nth| nth * step),
        |distance, score| {
            sum += score;
            if score + score / 32 + 16 < least {
                (bytes, least) = (distance, score);
            }
        },
    );
    Period {
        bytes,
        percent: (100 * u64::from(least) * (reach / step) as u64 / u64::from(sum.max(1))) as u32,
    }
}

/// The multiple of `period` at which bytes are most alike, past those where they only grow less so.
///
/// Where neighbours are alike, so are the elements beside the one above. So a first look at one multiple
/// in `stride`, up to 3, is enough.
pub(super) fn row(
    backend: Backend,
    src: &[u8],
    period: usize,
    width: usize,
    most: usize,
    stride: usize,
) -> Option<usize> {
    /// Nearer than this, bytes are alike because they are in one row.
    const SHORTEST: usize = 16;
    let reach = (most * period).min(MAX_LAG * width).min(src.len() / 3);
    // A few runs find the likeliest, and more then choose among those, their neighbours and their halves.
    let (mut likely, mut highest) = ([(u32::MAX, 0); 4], 0);
    let distances = (1..reach / period / stride + 1).map(|nth| nth * stride * period);
    unlikeness(backend, src, runs::<4>(src.len(), reach), distances, |distance, score| {
        highest = score.max(highest);
        if distance >= SHORTEST * period && score < likely[3].0.min(highest - highest / 16) {
            likely[3] = (score, distance / period);
            likely.sort_unstable();
        }
    });
    let near = likely
        .into_iter()
        .flat_map(|(_, row)| [row / 2, row])
        .flat_map(|row| row.saturating_sub(2)..row + 3);
    let near = near.filter(|row| (SHORTEST..=reach / period).contains(row)).map(|row| row * period);
    let mut best = (u32::MAX, None);
    unlikeness(backend, src, runs::<16>(src.len(), reach), near, |distance, score| {
        best = best.min((score, Some(distance)))
    });
    best.1
}
