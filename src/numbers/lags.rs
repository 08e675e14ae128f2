//! Finding the distances at which bytes are most alike: the channels, and the rows of an image.

use crate::Backend;
use crate::kernel::numbers::{RUN_LEN, most_equal, unlikeness};

/// The least distance at which bytes are about as alike as at any.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) bytes: usize,
    /// Its score, in hundredths of the mean one.
    pub(super) percent: u32,
}

impl Period {
    /// Whether bytes are so much more alike at this distance than at most that it is no chance.
    pub(super) fn stands_out(self) -> bool {
        self.percent <= 75
    }
}

/// The fewest bytes in which any of these is looked for.
pub(super) const MIN_LEN: usize = 4 * RUN_LEN;

/// Nearer than this many periods, bytes are alike because they are in one row.
pub(super) const SHORTEST_ROW: usize = 16;

/// `RUNS` places from `reach` on, spread over `len` bytes but never in step with anything.
fn runs<const RUNS: usize>(len: usize, reach: usize) -> [usize; RUNS] {
    // Any two numbers with no small factor would do.
    const SHUFFLE: (usize, usize) = (2477, 611);
    let spacing = (len - reach - RUN_LEN) / RUNS;
    core::array::from_fn(|nth| {
        reach + nth * spacing + (nth * nth * SHUFFLE.0 + SHUFFLE.1) % (spacing + 1)
    })
}

/// Whether `score` is below `other` by more than one part in `margin`, and by more than one stray byte.
fn clearly_below(score: u32, other: u32, margin: u32) -> bool {
    const STRAY_BYTE: u32 = 16;
    score + score / margin + STRAY_BYTE < other
}

/// Looks at the first `most` multiples of `step`.
pub(super) fn period<const RUNS: usize>(
    backend: Backend,
    src: &[u8],
    step: usize,
    most: usize,
) -> Period {
    let count = most.min(src.len() / 4 / step);
    let (mut bytes, mut least, mut sum) = (step, u32::MAX, 0);
    let multiples = (1..count + 1).map(|nth| nth * step);
    unlikeness(
        backend,
        src,
        runs::<RUNS>(src.len(), count * step),
        multiples,
        |distance, score| {
            sum += score;
            if clearly_below(score, least, 32) {
                (bytes, least) = (distance, score);
            }
        },
    );
    Period {
        bytes,
        percent: (100 * u64::from(least) * count as u64 / u64::from(sum.max(1))) as u32,
    }
}

/// The least multiple of `step` that divides `period`, and at which bytes are about as alike. Among many
/// multiples of the true period, one looks the best by chance.
pub(super) fn shortest(backend: Backend, src: &[u8], step: usize, period: usize) -> usize {
    let divisors =
        (1..period / step / 2 + 1).map(|nth| nth * step).filter(|&len| period.is_multiple_of(len));
    let (mut whole, mut found) = (0, None);
    unlikeness(
        backend,
        src,
        runs::<16>(src.len(), period),
        [period].into_iter().chain(divisors),
        |distance, score| {
            if distance == period {
                whole = score;
            } else if !clearly_below(whole, score, 24) {
                found = found.or(Some(distance));
            }
        },
    );
    found.unwrap_or(period)
}

/// A multiple of `width`, up to `most` of them, at which far more bytes are equal than at the others.
///
/// That shows channels by the thousand, and rows that repeat. It takes a fifth of the time of [`period`] for
/// each distance, and sees only what is plain to see.
pub(super) fn far_period(backend: Backend, src: &[u8], width: usize, most: usize) -> Option<usize> {
    let reach = (most * width).min(src.len() / 2);
    let [at] = runs(src.len(), reach);
    let likest = most_equal(backend, src, at, width, reach);
    // Half of the top bytes, beyond those that are equal anyhow.
    let stands_out =
        likest.equal >= likest.mean + (RUN_LEN / width / 2).max(likest.mean.isqrt() * 5);
    stands_out.then(|| shortest(backend, src, width, likest.distance))
}

/// The multiple of `period` at which bytes are most alike, past those where they only grow less so, and up
/// to `reach` bytes.
///
/// Where neighbours are alike, so are the elements beside the one above. So a first look at one multiple
/// in `stride`, up to 3, is enough.
pub(super) fn row(
    backend: Backend,
    src: &[u8],
    period: usize,
    reach: usize,
    stride: usize,
) -> Option<usize> {
    /// A row must score lower than some nearer distance, by one part in this many.
    const DIP_SHARE: u32 = 16;
    const LIKELY: usize = 10;
    let reach = reach.min(src.len() / 3);
    // A few runs find the likeliest, and more then choose among those, their neighbours and half the best.
    let (mut likely, mut highest) = ([(u32::MAX, 0); LIKELY], 0);
    let distances = (1..reach / period / stride + 1).map(|nth| nth * stride * period);
    unlikeness(backend, src, runs::<4>(src.len(), reach), distances, |distance, score| {
        highest = score.max(highest);
        if distance >= SHORTEST_ROW * period
            && score < likely[LIKELY - 1].0.min(highest - highest / DIP_SHARE)
        {
            likely[LIKELY - 1] = (score, distance / period);
            let place = likely[..LIKELY - 1].partition_point(|&(other, _)| other <= score);
            likely[place..].rotate_right(1);
        }
    });
    let near = likely
        .into_iter()
        .map(|(_, row)| row)
        .chain([likely[0].1 / 2])
        .flat_map(|row| row.saturating_sub(stride - 1)..row + stride);
    let near =
        near.filter(|row| (SHORTEST_ROW..=reach / period).contains(row)).map(|row| row * period);
    let mut best = (u32::MAX, None);
    unlikeness(backend, src, runs::<16>(src.len(), reach), near, |distance, score| {
        best = best.min((score, Some(distance)))
    });
    best.1
}
