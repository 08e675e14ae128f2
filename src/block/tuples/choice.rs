//! Whether a block becomes tuples, and of what size.
//!
//! For speed, each likely size is tried on a sample, and must save enough to pay for the pass that
//! spreads it. For size, each is tried on the whole block, nested too, and judged by its codes' bits.

use super::shape::{Nesting, Shape};
use super::survey::Survey;
use crate::block::byte_code::MAX_LENGTH;
use crate::block::estimate::{Counts, Estimate, add};
use crate::block::options::{Goal, Options};
use crate::block::pivot::padding_bits;
use crate::kernel::{MAX_STEP, copy_half_sample, sample_counts};

/// No shorter block repays three headers.
const MIN_LEN: usize = 256;

/// A shorter block repays the time for a second code only where most bytes are the same.
const QUICK_MIN_LEN: usize = 12 * 1024;
const DOMINANT_PERCENT: usize = 80;

/// An inner block is tried as tuples again if one value makes this share of it.
const NESTING_PERCENT: usize = 64;

/// Under [`Goal::Size`], tuples are charged one part in this many of the size.
const SIZE_CHARGE_SHARE: usize = 28;

/// An inner block takes over its part of the sample, if that has this many bytes.
const MIN_INHERITED_LEN: u32 = 1500;

pub(super) struct Choice {
    pub(super) shape: Shape,
    /// The sample's tuples and escapes, where they are all that their inner blocks need to know.
    pub(super) samples: [Option<Counts>; 2],
    /// One byte in this many is in the sample.
    pub(super) stride: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Chooser<'a> {
    pub(super) options: Options,
    pub(super) nesting: Nesting,
    pub(super) src: &'a [u8],
}

impl Chooser<'_> {
    pub(super) fn choose(self, survey: &Survey, scratch: &mut [u8]) -> Option<Choice> {
        // Where the options forbid tuples, there is no scratch space at all.
        self.candidates(survey).find(|shape| shape.scratch_len(self.src.len()) <= scratch.len())?;
        match self.options.goal {
            Goal::Speed => self.options.backend.vectorize_widely(
                #[inline(always)]
                || self.best_on_sample(survey, scratch),
            ),
            Goal::Size => Some(Choice {
                shape: self.smallest(survey, scratch).1?,
                stride: 1,
                samples: [None; 2],
            }),
        }
    }

    /// The shapes that are worth a try: those that give most bytes a rank, but leave few ranks idle.
    fn candidates(self, survey: &Survey) -> impl Iterator<Item = Shape> {
        let len = self.src.len();
        let allowed = len >= MIN_LEN && self.nesting.allows_tuples(len) && survey.ranking.len() > 1;
        let covers = move |bits: usize, percent| survey.covers((1 << bits) - 1, percent, len);
        let likely = move |bits: usize| match (self.options.goal, bits) {
            (Goal::Size, _) => covers(bits, 25),
            _ if len < QUICK_MIN_LEN && !covers(1, DOMINANT_PERCENT) => false,
            _ if !self.nesting.is_outermost() && !covers(1, NESTING_PERCENT) => false,
            (_, 4) => covers(4, 45) && !covers(2, 90),
            (_, 2) => covers(2, 55) && !covers(1, 90),
            _ => covers(1, 65),
        };
        let sizes = [4, 2, 1].into_iter().filter(move |&bits| allowed && likely(bits));
        sizes.map(|bits| Shape::new(bits, &survey.ranking))
    }

    /// The thousandths of the size that tuples must save. They decode up to a fifth slower than single
    /// bytes, and more so on a short block, where the second code takes longer to read than to use.
    fn least_saving(self, survey: &Survey) -> u64 {
        let len = self.src.len();
        let for_second_code = (2_000_000 / len as u64).min(100);
        match self.nesting.is_outermost() {
            _ if self.options.thrifty => 20,
            // Single bytes are sure to waste bits on so common a value, whatever the sample's luck.
            true if survey.covers(1, NESTING_PERCENT, len) => 35 + for_second_code,
            true => 65 + for_second_code,
            false => 60,
        }
    }

    /// Half of the survey's sample is enough to choose by. Only the winner is tried on the other half.
    #[inline(always)]
    fn best_on_sample(self, survey: &Survey, scratch: &mut [u8]) -> Option<Choice> {
        let (backend, len, stride) = (self.options.backend, self.src.len(), survey.stride);
        let room_len = if stride > 1 { (len / stride / 2).next_multiple_of(MAX_STEP) } else { 0 };
        let (room, scratch) = scratch.split_at_mut_checked(room_len)?;
        let (sample, scale) = match stride {
            1 => (self.src, 1),
            _ => (copy_half_sample(self.src, stride, false, room), 2 * stride),
        };
        let (mut singles, reciprocal) = (survey.counts, (1 << 24) / stride as u64 + 1);
        singles
            .iter_mut()
            .for_each(|count| *count = ((u64::from(*count) * reciprocal) >> 24) as u32);
        let bytewise = Estimate::of(&singles, stride as u32).bytewise.max(len as u32);
        let (mut best, mut best_bits) =
            (None, u64::from(bytewise) * (1000 - self.least_saving(survey)) / 1000);
        for shape in self.candidates(survey) {
            let tuples = sample_counts(backend, shape.gather(backend, sample, scratch)?.tuples, 1);
            let mut escapes = singles;
            let common = survey.ranking.symbols().take(shape.common().len());
            common.for_each(|byte| escapes[usize::from(byte)] = 0);
            let inner_bits = self.inner_bits(&tuples, scale) + self.inner_bits(&escapes, stride);
            let bits = 8 * shape.header_len() as u64 + inner_bits;
            if bits < best_bits && shape.scratch_len(len) <= room_len + scratch.len() {
                // Longer tuples come later, and are quicker, so they need not be quite as small.
                (best, best_bits) = (Some((shape, tuples, escapes)), bits + bits / 100);
            }
        }
        let (shape, mut tuples, escapes) = best?;
        if stride == 1 {
            return Some(Choice { shape, stride, samples: [None; 2] });
        }
        let rest =
            shape.gather(backend, copy_half_sample(self.src, stride, true, room), scratch)?;
        add(&mut tuples, &sample_counts(backend, rest.tuples, 1));
        let suffices = |counts: &Counts| {
            counts.iter().sum::<u32>() >= MIN_INHERITED_LEN && !self.may_nest(counts, stride)
        };
        Some(Choice {
            shape,
            stride,
            samples: [Some(tuples).filter(suffices), Some(escapes).filter(suffices)],
        })
    }

    /// What an inner block takes, from the counts of one in `scale` of its bytes.
    #[inline(always)]
    fn inner_bits(self, counts: &Counts, scale: usize) -> u64 {
        let estimate = Estimate::of(counts, scale as u32);
        if self.may_nest(counts, scale) { estimate.least } else { estimate.bytewise }.into()
    }

    #[inline(always)]
    fn may_nest(self, counts: &Counts, scale: usize) -> bool {
        let (total, top) =
            counts.iter().fold((0, 0), |(total, top), &count| (total + count, count.max(top)));
        self.nesting.inside(self.src.len()).allows_tuples(total as usize * scale)
            && 100 * top as usize >= NESTING_PERCENT * total as usize
    }

    /// The fewest bits that the block can take, and its shape then.
    fn smallest(self, survey: &Survey, scratch: &mut [u8]) -> (usize, Option<Shape>) {
        let bytewise = bytewise_bits(survey, self.src.len());
        // Even for size, bytes that are not numbers must gain a little for the time that tuples take.
        let charge = if self.options.thrifty { 0 } else { bytewise / SIZE_CHARGE_SHARE };
        let mut best = (bytewise, None);
        for shape in self.candidates(survey) {
            let Some(gathered) = shape.gather(self.options.backend, self.src, scratch) else {
                continue;
            };
            let mut bits = 8 * shape.header_len() + charge;
            for src in [gathered.tuples, gathered.escapes] {
                let inner = Chooser {
                    options: self.options,
                    nesting: self.nesting.inside(self.src.len()),
                    src,
                };
                bits += inner
                    .smallest(&Survey::of(self.options, inner.nesting, src), gathered.scratch)
                    .0;
            }
            if bits < best.0 {
                best = (bits, Some(shape));
            }
        }
        best
    }
}

/// About what the block takes in its best bytewise form. The survey is exact.
fn bytewise_bits(Survey { ranking, .. }: &Survey, len: usize) -> usize {
    /// A header takes about this many bits, and this many for each symbol.
    const HEADER_BITS: [usize; 2] = [130, 3];
    if ranking.len() <= 1 {
        return 8 + 8 * ranking.len();
    }
    let profile = ranking.quick_profile(MAX_LENGTH);
    let header = HEADER_BITS[0] + HEADER_BITS[1] * ranking.len();
    (header + ranking.lengths(&profile).1 + padding_bits(&profile, len)).min(8 + 8 * len)
}
