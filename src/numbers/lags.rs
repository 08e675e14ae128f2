//! Finding the distances at which bytes are most alike: the channels, and the rows of an image.

use crate::Backend;
use crate::kernel::numbers::{RUN_LEN, most_equal, steady_bytes, unlikeness};

/// The least distance at which bytes are about as alike as at any.
#[derive(Clone, Copy)]
pub(super) struct Period {
    pub(super) bytes: usize,
    /// Its score, in hundredths of the mean one.
    pub(super) percent: u32,
    /// The length of records that have steady bytes, if the runs of equal bytes within them hide it.
    pub(super) hidden: Option<usize>,
}

impl Period {
    /// Whether bytes are so much more alike at this distance than at most that it is no chance.
    pub(super) fn stands_out(self) -> bool {
        self.percent <= PERIODIC_PERCENT
    }
}

/// Text and code score above this at every distance, in hundredths of their mean.
const PERIODIC_PERCENT: u32 = 75;

/// Chance moves a score by one part in this many…
const CHANCE_SHARE: u32 = 32;
/// …and the best of many scores by one in this many.
const LUCK_SHARE: u32 = 24;

/// The fewest bytes in which any of these is looked for.
pub(super) const MIN_LEN: usize = 4 * RUN_LEN;

/// Nearer than this many periods, bytes are alike because they are in one row.
const SHORTEST_ROW: usize = 16;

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
    /// The first few multiples are alike because of the first.
    const NEAR: usize = 4;
    let (mut best, mut far, mut sum) = ((step, u32::MAX), (0, u32::MAX), 0);
    let multiples = (1..count + 1).map(|nth| nth * step);
    unlikeness(
        backend,
        src,
        runs::<RUNS>(src.len(), count * step),
        multiples,
        |distance, score| {
            sum += score;
            if clearly_below(score, best.1, CHANCE_SHARE) {
                best = (distance, score);
            }
            if distance >= NEAR * step && clearly_below(score, far.1, CHANCE_SHARE) {
                far = (distance, score);
            }
        },
    );
    let percent = (100 * u64::from(best.1) * count as u64 / u64::from(sum.max(1))) as u32;
    let may_hide = far.0 > NEAR * step && (best.0 == step || percent > PERIODIC_PERCENT);
    // In long runs, the steady bytes equal their neighbours too.
    let is_hidden = may_hide
        && steady_strays(backend, src, far.0, step)
            .is_some_and(|(steady, strays)| strays > steady / 4);
    Period {
        bytes: best.0,
        percent,
        hidden: is_hidden.then(|| shortest_from(backend, src, step, NEAR * step + step, far.0)),
    }
}

/// The least multiple of `step` that divides `period`, and at which bytes are about as alike. Among many
/// multiples of the true period, one looks the best by chance, or because a counter's low byte comes round.
pub(super) fn shortest(backend: Backend, src: &[u8], step: usize, period: usize) -> usize {
    shortest_from(backend, src, step, step, period)
}

fn shortest_from(backend: Backend, src: &[u8], step: usize, least: usize, period: usize) -> usize {
    /// One steady byte in this many may stray, as a flag does that was steady by chance.
    const STRAY_SHARE: u32 = 32;
    if period < 2 * least {
        return period;
    }
    let divisors = (least / step..period / step / 2 + 1)
        .map(|nth| nth * step)
        .filter(|&len| period.is_multiple_of(len));
    let keeps_steady_bytes = |distance| {
        steady_strays(backend, src, period, distance)
            .is_some_and(|(steady, strays)| strays <= steady / STRAY_SHARE)
    };
    let (mut whole, mut found) = (0, None);
    unlikeness(
        backend,
        src,
        runs::<16>(src.len(), period),
        [period].into_iter().chain(divisors),
        |distance, score| {
            if distance == period {
                whole = score;
            } else if found.is_none()
                && (!clearly_below(whole, score, LUCK_SHARE) || keeps_steady_bytes(distance))
            {
                found = Some(distance);
            }
        },
    );
    found.unwrap_or(period)
}

/// How many bytes of a sample stay the same from `period` to period, if enough do to tell. Also how many of those
/// are neither the same `distance` before, nor count evenly.
fn steady_strays(
    backend: Backend,
    src: &[u8],
    period: usize,
    distance: usize,
) -> Option<(u32, u32)> {
    const RUNS: usize = 16;
    /// A byte in each word.
    const ENOUGH: usize = RUNS * RUN_LEN / size_of::<u64>();
    let reach = Some(3 * period).filter(|reach| reach + RUN_LEN <= src.len())?;
    Some(steady_bytes(backend, src, &runs::<RUNS>(src.len(), reach), period, distance))
        .filter(|&(steady, _)| steady as usize >= ENOUGH)
}

/// A multiple of `width`, up to `most` of them, at which far more bytes are equal than at the others.
///
/// That shows channels by the thousand, and rows that repeat. It takes a fifth of the time of [`period`] for
/// each distance, and sees only what is plain to see.
pub(super) fn far_period(backend: Backend, src: &[u8], width: usize, most: usize) -> Option<usize> {
    /// Among thousands of distances, chance gives one nearly this many standard deviations more.
    const DEVIATIONS: usize = 5;
    let reach = (most * width).min(src.len() / 2);
    let [at] = runs(src.len(), reach);
    let likest = most_equal(backend, src, at, width, reach);
    // Half of the top bytes, beyond those that are equal anyhow.
    let stands_out =
        likest.equal >= likest.mean + (RUN_LEN / width / 2).max(likest.mean.isqrt() * DEVIATIONS);
    stands_out.then(|| shortest(backend, src, width, likest.distance))
}

/// Some multiples of `period`, up to `reach` bytes, at which bytes are most alike, past those where they only
/// grow less so. The likest is first, and 0 stands for none.
///
/// Where neighbours are alike, so are the elements beside the one above. So a look at one multiple in `stride`,
/// up to 3, is enough.
fn likely_rows<const COUNT: usize>(
    backend: Backend,
    src: &[u8],
    period: usize,
    reach: usize,
    stride: usize,
) -> [usize; COUNT] {
    /// A row must score lower than some nearer distance, by one part in this many.
    const DIP_SHARE: u32 = 16;
    let (mut likely, mut highest) = ([(u32::MAX, 0); COUNT], 0);
    let distances = (1..reach / period / stride + 1).map(|nth| nth * stride * period);
    unlikeness(backend, src, runs::<4>(src.len(), reach), distances, |distance, score| {
        highest = score.max(highest);
        if distance >= SHORTEST_ROW * period
            && score < likely[COUNT - 1].0.min(highest - highest / DIP_SHARE)
        {
            likely[COUNT - 1] = (score, distance);
            let place = likely[..COUNT - 1].partition_point(|&(other, _)| other <= score);
            likely[place..].rotate_right(1);
        }
    });
    likely.map(|(_, distance)| distance)
}

/// The distances, up to `reach` bytes, of the row above and of the image before in a stack. Either may be 0.
///
/// The bytes of `src` show roughly where to look. Its `differences` at the `period`, which are made only if
/// there is such a place, show which is exactly right: at any other distance they have nothing in common.
pub(super) fn rows<'a>(
    backend: Backend,
    src: &[u8],
    differences: impl FnOnce() -> Option<&'a [u8]>,
    (period, reach, stride): (usize, usize, usize),
) -> Option<[usize; 2]> {
    /// An image has at least this many rows.
    const MIN_ROWS: usize = 8;
    let reach = reach.min(src.len() / 3);
    let likely = Some(likely_rows::<8>(backend, src, period, reach, stride))
        .filter(|likely| likely[0] != 0)?;
    let (differences, runs) = (differences()?, runs::<16>(src.len(), reach));
    let likest = |candidates: &mut dyn Iterator<Item = usize>| {
        let (mut best, mut highest) = ((u32::MAX, 0), 0);
        let candidates =
            candidates.filter(|distance| (SHORTEST_ROW * period..=reach).contains(distance));
        unlikeness(backend, differences, runs, candidates, |distance, score| {
            (best, highest) = (best.min((score, distance)), highest.max(score));
        });
        if best.1 != 0 && clearly_below(best.0, highest, CHANCE_SHARE) { best.1 } else { 0 }
    };
    let around = |distance: usize| {
        (0..2 * stride - 1)
            .map(move |nth| (distance + nth * period).saturating_sub((stride - 1) * period))
    };

    // Two rows back can look as alike as one, and so can the row above or below in the image before.
    let half = likely[0] / period / 2 * period;
    let nearer = likely_rows::<2>(backend, src, period, likely[0] / MIN_ROWS, stride);
    let near = likest(&mut nearer.into_iter().flat_map(around));
    let beside =
        [likely[0] + near, likely[0].saturating_sub(near)].into_iter().filter(|_| near != 0);
    Some([likest(&mut likely.into_iter().chain([half]).chain(beside).flat_map(around)), near])
}
