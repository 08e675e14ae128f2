//! Whether a block becomes tuples, and of what size.
//!
//! For speed, each likely size is tried on a sample, and must save enough to pay for the pass that
//! spreads it. For size, each is tried on the whole block, nested too, and judged by its codes' bits.

use super::shape::Shape;
use crate::block::byte_code::MAX_LENGTH;
use crate::block::estimate::{Counts, Estimate, add};
use crate::block::nesting::Nesting;
use crate::block::options::{Goal, Options};
use crate::block::pivot::padding_bits;
use crate::block::survey::Survey;
use crate::kernel::{MAX_STEP, copy_half_sample, sample_counts};

/// No shorter block repays three headers.
const MIN_LEN: usize = 256;

/// A shorter block repays the time for a second code only if one value makes [`DOMINANT_PERCENT`] of it.
const QUICK_MIN_LEN: usize = 12 * 1024;
const DOMINANT_PERCENT: usize = 80;

/// A value this common deserves well under the one bit that a codeword takes. So tuples are sure to gain,
/// even in an inner block, where they are otherwise not tried.
const SKEWED_PERCENT: usize = 64;

/// The bits of a rank in each shape, and the share of the bytes that must have a rank for it to be tried.
/// With less, the escapes would cost more than the tuples save.
const LEAST_RANKED_PERCENTS: [(usize, usize); 3] = [(4, 45), (2, 55), (1, 65)];
/// If ranks of half the bits serve this share, most of a shape's ranks would be idle, so it is not tried.
const AMPLY_RANKED_PERCENT: usize = 90;
/// Under [`Goal::Size`], a shape is tried even if it ranks only this share.
const SIZE_RANKED_PERCENT: usize = 40;
/// And in an inner block this share, since a tuple that is at all common shows a pattern that goes on.
const SIZE_INNER_RANKED_PERCENT: usize = 25;

/// The thousandths of the size that tuples must save, since they decode up to a fifth slower.
const LEAST_SAVING: u64 = 65;
/// Less for a [skewed](SKEWED_PERCENT) block, whose saving is no luck of the sample.
const LEAST_SKEWED_SAVING: u64 = 35;
/// An inner block is small beside the whole, so its own length adds nothing to this.
const LEAST_INNER_SAVING: u64 = 60;
/// For the planes of numbers, whose users compare sizes first.
const LEAST_THRIFTY_SAVING: u64 = 20;
/// Reading a second code takes as long as is worth this many bytes. It is charged as a share of the block.
const SECOND_CODE_LEN: u64 = 2000;
/// But as no more thousandths than this, or short blocks that are nearly constant would lose their tuples.
const MAX_SECOND_CODE_SAVING: u64 = 100;

/// Longer tuples are quicker, so they win even if they are larger by one part in this many.
const LONGER_TUPLES_ALLOWANCE: u64 = 100;

/// Under [`Goal::Size`], tuples are charged one part in this many of the size, for their time.
const SIZE_CHARGE_SHARE: usize = 28;

/// An inner block takes over its part of the sample if that has this many bytes. Fewer give a poor code.
const MIN_INHERITED_LEN: u32 = 1500;

pub(in crate::block) struct Choice {
    pub(super) shape: Shape,
    /// For the tuples and the escapes.
    pub(super) inner: [Known; 2],
    /// One byte in this many is in the sample.
    pub(in crate::block) stride: usize,
}

/// What choosing has found out about an inner block, which saves it a survey of its own.
#[derive(Clone, Copy)]
#[allow(clippy::large_enum_variant, reason = "a warm encoder allocates nothing")]
pub(in crate::block) enum Known {
    Nothing,
    /// It is best written bytewise, and these are the counts of its part of the sample.
    Counts(Counts),
    /// It is best written as tuples again.
    Tuples(Shape),
}

impl Choice {
    /// Tuples of `shape`, with nothing known of their inner blocks.
    pub(in crate::block) fn of(shape: Shape) -> Self {
        Self { shape, inner: [Known::Nothing; 2], stride: 1 }
    }

    pub(in crate::block) fn is_pairs(&self) -> bool {
        self.shape.bits == 4
    }
}

#[derive(Clone, Copy)]
pub(in crate::block) struct Chooser<'a> {
    pub(in crate::block) options: Options,
    pub(in crate::block) nesting: Nesting,
    pub(in crate::block) src: &'a [u8],
}

impl Chooser<'_> {
    pub(in crate::block) fn choose(self, survey: &Survey, scratch: &mut [u8]) -> Option<Choice> {
        // Where the options forbid tuples, there is no scratch space at all.
        self.candidates(survey).find(|shape| shape.scratch_len(self.src.len()) <= scratch.len())?;
        match self.options.goal {
            Goal::Speed => self.options.backend.vectorize_widely(
                #[inline(always)]
                || self.best_on_sample(survey, scratch),
            ),
            Goal::Size => {
                let mut best = None;
                self.smallest(survey, scratch, &mut best);
                best
            }
        }
    }

    /// The shapes that are worth a try: those that give most bytes a rank, but leave few ranks idle.
    fn candidates(self, survey: &Survey) -> impl Iterator<Item = Shape> {
        let len = self.src.len();
        let allowed = len >= MIN_LEN && self.nesting.allows_tuples(len) && survey.ranking.len() > 1;
        let covers = move |bits: usize, percent| survey.covers((1 << bits) - 1, percent, len);
        let likely = move |&(bits, least): &(usize, usize)| match self.options.goal {
            Goal::Size if !self.nesting.is_outermost() => covers(bits, SIZE_INNER_RANKED_PERCENT),
            Goal::Size => covers(bits, SIZE_RANKED_PERCENT),
            _ if len < QUICK_MIN_LEN && !covers(1, DOMINANT_PERCENT) => false,
            _ if !self.nesting.is_outermost() && !covers(1, SKEWED_PERCENT) => false,
            _ => covers(bits, least) && !covers(bits / 2, AMPLY_RANKED_PERCENT),
        };
        let sizes = LEAST_RANKED_PERCENTS.into_iter().filter(move |size| allowed && likely(size));
        sizes.map(|(bits, _)| Shape::new(bits, &survey.ranking))
    }

    /// The thousandths of the size that tuples must save.
    fn least_saving(self, survey: &Survey) -> u64 {
        let len = self.src.len();
        let for_second_code = (1000 * SECOND_CODE_LEN / len as u64).min(MAX_SECOND_CODE_SAVING);
        match self.nesting.is_outermost() {
            _ if self.options.thrifty => LEAST_THRIFTY_SAVING,
            true if survey.covers(1, SKEWED_PERCENT, len) => LEAST_SKEWED_SAVING + for_second_code,
            true => LEAST_SAVING + for_second_code,
            false => LEAST_INNER_SAVING,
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
        // The survey's counts are scaled. This divides them by the stride again, in a way that vectorises.
        let (mut singles, reciprocal) = (survey.counts, (1 << 24) / stride as u64 + 1);
        singles
            .iter_mut()
            .for_each(|count| *count = ((u64::from(*count) * reciprocal) >> 24) as u32);
        let mut bytewise = Estimate::of(&singles, stride as u32).bytewise.max(len as u32);
        if self.options.thrifty && survey.covers(3, AMPLY_RANKED_PERCENT, len) {
            // Among so few values, whole lengths can waste far more than the estimate allows for.
            bytewise = bytewise.max(bytewise_bits(survey, len) as u32);
        }
        let (mut best, mut best_bits) =
            (None, u64::from(bytewise) * (1000 - self.least_saving(survey)) / 1000);
        for shape in self.candidates(survey) {
            let tuples = sample_counts(backend, shape.gather(backend, sample, scratch)?.tuples, 1);
            let escapes = shape.escapes_among(&singles);
            let inner_bits = self.inner_bits(&tuples, scale) + self.inner_bits(&escapes, stride);
            let bits = 8 * shape.header_len() as u64 + inner_bits;
            if bits < best_bits && shape.scratch_len(len) <= room_len + scratch.len() {
                // Longer tuples come later.
                (best, best_bits) =
                    (Some((shape, tuples, escapes)), bits + bits / LONGER_TUPLES_ALLOWANCE);
            }
        }
        let (shape, mut tuples, escapes) = best?;
        if stride == 1 {
            return Some(Choice::of(shape));
        }
        let rest =
            shape.gather(backend, copy_half_sample(self.src, stride, true, room), scratch)?;
        add(&mut tuples, &sample_counts(backend, rest.tuples, 1));
        let known = |counts: Counts| {
            let suffice =
                counts.iter().sum::<u32>() >= MIN_INHERITED_LEN && !self.may_nest(&counts, stride);
            if suffice { Known::Counts(counts) } else { Known::Nothing }
        };
        Some(Choice { shape, stride, inner: [known(tuples), known(escapes)] })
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
            && 100 * top as usize >= SKEWED_PERCENT * total as usize
    }

    /// The fewest bits that the block can take. If that is as tuples, `best` says how. The survey is exact.
    ///
    /// A choice is large, and returning one would take much stack at each level in an unoptimised build.
    fn smallest(self, survey: &Survey, scratch: &mut [u8], best: &mut Option<Choice>) -> usize {
        let (Self { options, src, .. }, nesting) = (self, self.nesting.inside(self.src.len()));
        let bytewise = bytewise_bits(survey, src.len());
        let charge = if options.thrifty { 0 } else { bytewise / SIZE_CHARGE_SHARE };
        let mut least = bytewise;
        for shape in self.candidates(survey) {
            let Some(gathered) = shape.gather(options.backend, src, scratch) else { continue };
            let mut tried = Choice::of(shape);
            let [tuples, escapes] = &mut tried.inner;
            let mut bits = 8 * shape.header_len() + charge;
            let counts = sample_counts(options.backend, gathered.tuples, 1);
            bits += Chooser { options, nesting, src: gathered.tuples }.smallest_inner(
                &counts,
                gathered.scratch,
                tuples,
            );
            let counts = shape.escapes_among(&survey.counts);
            bits += Chooser { options, nesting, src: gathered.escapes }.smallest_inner(
                &counts,
                gathered.scratch,
                escapes,
            );
            if bits < least {
                least = bits;
                *best = Some(tried);
            }
        }
        least
    }

    /// The same for an inner block with these `counts`.
    fn smallest_inner(self, counts: &Counts, scratch: &mut [u8], known: &mut Known) -> usize {
        let mut best = None;
        let bits = self.smallest(&Survey::exact(self.options.backend, counts), scratch, &mut best);
        *known = best.as_ref().map_or(Known::Counts(*counts), |best| Known::Tuples(best.shape));
        bits
    }
}

/// About what the block takes in its best bytewise form.
fn bytewise_bits(Survey { ranking, .. }: &Survey, len: usize) -> usize {
    /// A header takes about this many bits, and this many for each symbol.
    const HEADER_BITS: usize = 130;
    const HEADER_BITS_PER_SYMBOL: usize = 3;
    if ranking.len() <= 1 {
        return 8 + 8 * ranking.len();
    }
    let profile = ranking.quick_profile(MAX_LENGTH);
    let header = HEADER_BITS + HEADER_BITS_PER_SYMBOL * ranking.len();
    (header + ranking.lengths(&profile).1 + padding_bits(&profile, len)).min(8 + 8 * len)
}
