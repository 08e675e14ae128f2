//! The search for a block's passes on a sample of it.
//!
//! Two cheap looks say whether the bytes are numbers at all: at each place in eight bytes, and at the
//! distances where bytes are alike. If they are, passes are added one at a time for as long as the
//! price of the sample falls.

use super::columns::Columns;
use super::lags;
use super::passes::{mask::Mask, predict::Predict};
use super::pricing::{MAX_RUNS, Priced, Pricer, is_noise, value};
use super::recipe::Recipe;
use super::request::Request;
use crate::kernel::numbers::{MAX_WIDTH, commonest};

const WIDTHS: [usize; 4] = [1, 2, 4, 8];

/// Plain bytes are tried with a difference only if they are this much more alike at some distance than
/// at most, as a percentage of the score.
const PERIODIC_PERCENT: u32 = 75;

/// Plain bytes become tuples, which gain about one part in this many from their neighbours. No count of
/// single bytes shows that, so passes must gain as much. Only bytes with noise among them gain nothing.
const TUPLES_SHARE: u32 = 10;

/// How hard to look.
pub(super) struct Effort {
    runs: usize,
    /// Twice as many planes must save one part in this many, and so must each further pass.
    planes_margin: u32,
    pass_margin: u32,
    /// The longest period in bytes, and the longest row in periods.
    period: usize,
    row: usize,
    /// One row length in this many gets a first look.
    row_stride: usize,
}

pub(super) const QUICK: Effort =
    Effort { runs: 64, planes_margin: 32, pass_margin: 64, period: 128, row: 2048, row_stride: 3 };
pub(super) const THOROUGH: Effort = Effort {
    runs: MAX_RUNS,
    planes_margin: 128,
    pass_margin: 256,
    period: 512,
    row: 8192,
    row_stride: 1,
};

#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) best: Recipe,
    /// The best that takes no difference.
    pub(super) unpredicted: Recipe,
    pub(super) numeric: bool,
}

pub(super) fn search(request: Request, effort: &Effort, src: &[u8], work: &mut [u8]) -> Found {
    let mut pricer = Pricer::new(request.backend, src, effort.runs, work);
    let scale = pricer.scale();
    let columns = Columns::of(request.backend, pricer.sample(0, 0), scale);
    let width = request.width.unwrap_or_else(|| columns.width(effort.planes_margin));
    let planes = Recipe::planes(width);
    if request.only_planes {
        return Found { best: planes, unpredicted: planes, numeric: false };
    }
    let noisy = is_noise(columns.noisiest(width) / scale, pricer.sample_len() / width);
    let best = Priced { passes: planes, bits: columns.bits(width), noisy };
    let mut search = Search { request, effort, src, pricer, columns: &columns, best };

    let plain = search.plain();
    let loses_to = |best: Priced, plain: &Priced| {
        plain.bits - if best.noisy { 0 } else { plain.bits / TUPLES_SHARE } <= best.bits
    };
    // Zeros can hide noise, until they are masked.
    if let Some(plain) = plain.filter(|plain| !columns.sparse && loses_to(best, plain)) {
        search.best = plain;
    }
    search.without_lags();
    let unpredicted = search.best.passes;
    search.with_lags();
    let best = plain.filter(|plain| loses_to(search.best, plain)).unwrap_or(search.best).passes;
    Found { best, unpredicted, numeric: !best.is_plain() || columns.smooth }
}

struct Search<'a> {
    request: Request,
    effort: &'a Effort,
    src: &'a [u8],
    pricer: Pricer<'a>,
    columns: &'a Columns,
    best: Priced,
}

impl Search<'_> {
    /// The widths that the caller allows.
    fn widths(&self) -> impl Iterator<Item = usize> + use<> {
        let told = self.request.width;
        WIDTHS.into_iter().filter(move |&width| told.is_none_or(|told| told == width))
    }

    /// The block with no pass, unless the caller gave a width.
    fn plain(&mut self) -> Option<Priced> {
        self.widths().find(|&width| width == 1)?;
        let (passes, mut bits) = (Recipe::planes(1), self.columns.bits(1));
        if self.columns.sparse {
            // Tuples of eight are such a mask.
            let masked =
                self.pricer.price(Recipe { mask: Some(Mask { fill: 0, kept: 0 }), ..passes });
            bits = masked.map_or(bits, |masked| masked.bits.min(bits));
        }
        Some(Priced { passes, bits, noisy: false })
    }

    /// Makes `passes` the best if they save enough, and says whether they did.
    fn try_out(&mut self, passes: Option<Recipe>) -> bool {
        let enough = self.best.bits - self.best.bits / self.effort.pass_margin;
        let cheaper = passes
            .and_then(|passes| self.pricer.price(passes))
            .filter(|priced| priced.bits < enough);
        self.best = cheaper.unwrap_or(self.best);
        cheaper.is_some()
    }

    fn aligned(&self, width: usize) -> Recipe {
        Recipe { skip: self.columns.skip(width), ..Recipe::planes(width) }
    }

    fn without_lags(&mut self) {
        let (likeliest, sparse) = (self.best.passes.width, self.columns.sparse);
        let mut start = self.aligned(likeliest);
        // Among many zeros, the places in an element hardly differ until the zeros are left out.
        for width in self.widths().filter(|&width| width == likeliest || sparse) {
            let masked = self.masked(self.aligned(width));
            if self.try_out(masked) {
                start = self.best.passes;
            }
        }
        if start.width == 1 {
            return;
        }
        // Floats have noise below their exponent. There the sample cannot see the gain, so it is trusted.
        let Priced { bits, noisy, .. } = self.best;
        let allowed = match start.mask {
            _ if !noisy => bits - bits / 64,
            Some(_) => bits + bits / 24,
            None => bits + bits / 64,
        };
        if let Some(rotated) = self.pricer.price(Recipe { rotation: 1, ..start })
            && rotated.bits < allowed
        {
            self.best = Priced { bits: rotated.bits.min(bits), ..rotated };
        }
        let centred = Recipe { prediction: Some(Predict::default()), ..start };
        self.try_out(Some(centred));
        let shifted = self.shifted(centred);
        self.try_out(shifted);
    }

    fn with_lags(&mut self) {
        let (Request { backend, width, channels, .. }, unpredicted) = (self.request, self.best);
        let plain = unpredicted.passes.is_plain();
        let find = if plain { lags::period::<4> } else { lags::period::<8> };
        let period = find(backend, self.src, width.unwrap_or(1), self.effort.period);
        if plain && period.percent > PERIODIC_PERCENT && channels == 0 {
            return;
        }
        let mut first = self.first_difference(period.bytes);
        if let told @ Some(_) = Predict::default().then(channels) {
            for width in self.widths() {
                first = cheaper(
                    self.pricer.price(Recipe { prediction: told, ..self.aligned(width) }),
                    first,
                );
            }
        }
        // A mask or a second difference may yet make it win.
        let unmasked = self.columns.bits(unpredicted.passes.width);
        let Some(first) = first.filter(|first| first.bits < unmasked - unmasked / 64) else {
            return;
        };
        self.best = first;
        self.refine();
        if self.best.bits >= unpredicted.bits - unpredicted.bits / self.effort.pass_margin {
            self.best = unpredicted;
        }
    }

    /// The best way to take one difference at `period` bytes. Neighbouring channels can pass for one wide
    /// element, and a smooth signal for plain bytes, so the differences get a say in the width.
    fn first_difference(&mut self, period: usize) -> Option<Priced> {
        let (scale, known) = (self.pricer.scale(), self.best.passes.width);
        let residuals = Columns::of(self.request.backend, self.pricer.sample(0, period), scale);
        let widest =
            self.request.width.unwrap_or(residuals.width(self.effort.planes_margin).max(known));
        let unmasked = self.columns.bits(known);
        // Differences of single bytes lose the carries, so numbers are given some more room.
        let allowed = match widest {
            1 => self.best.bits - self.best.bits / TUPLES_SHARE,
            _ => unmasked + unmasked / 32,
        };
        if residuals.bits(widest) > allowed {
            return None;
        }
        let mut best = None;
        for width in self.widths().filter(|&width| width <= widest && period.is_multiple_of(width))
        {
            let prediction = Predict::default().then(period / width);
            let mut skips = [0, self.columns.skip(width), residuals.skip(width)];
            skips.sort_unstable();
            for skip in skips.chunk_by(|a, b| a == b).map(|same| same[0]) {
                best = cheaper(
                    best,
                    self.pricer.price(Recipe { skip, prediction, ..Recipe::planes(width) }),
                );
            }
        }
        best
    }

    /// Adds to a first difference whatever else pays.
    fn refine(&mut self) {
        // Where neighbours are only a little alike, chance can make another distance look better.
        let neighbours = Recipe { prediction: Predict::default().then(1), ..self.best.passes };
        let is_new = self.best.passes.lags().next() != Some(1);
        self.try_out(is_new.then_some(neighbours));
        for change in [Self::masked, Self::shifted] {
            let changed = change(self, self.best.passes);
            self.try_out(changed);
        }
        let Priced { passes: start @ Recipe { width, mask, .. }, bits, .. } = self.best;
        let channels = start.lags().next();
        // A mask breaks rows up, and looking for them is not worth it if almost nothing is left to save.
        let period = channels.filter(|_| mask.is_none() && bits as usize > self.src.len() / 4);
        let row = period.and_then(|lag| {
            let Effort { row, row_stride, .. } = *self.effort;
            lags::row(self.request.backend, self.src, lag * width, width, row, row_stride)
        });
        // Two rows back can look as alike as one.
        let rows = [1, 2].map(|rows| {
            row.filter(|bytes| bytes % (rows * width) == 0).map(|bytes| bytes / rows / width)
        });
        let lags = [channels, (channels != Some(1)).then_some(1), rows[0], rows[1]];
        let mut gained = true;
        while core::mem::take(&mut gained) {
            let passes = self.best.passes;
            for longer in lags.into_iter().filter_map(|lag| passes.prediction?.then(lag?)) {
                gained |= self.try_out(Some(Recipe { prediction: Some(longer), ..passes }));
            }
        }
    }

    /// With a mask for the commonest element, if the sample has it more often than by chance.
    fn masked(&mut self, passes: Recipe) -> Option<Recipe> {
        let width = Some(passes.width).filter(|&width| width > 1)?;
        let fill = commonest(self.request.backend, width, self.pricer.sample(passes.skip, 0))?;
        Some(Recipe { mask: Some(Mask { fill, kept: 0 }), ..passes })
    }

    /// With the low bits that never change turned to the top, if there are any.
    fn shifted(&mut self, passes: Recipe) -> Option<Recipe> {
        let (width, sample) = (passes.width, self.pricer.sample(passes.skip, 0));
        let first = value(&sample[..width]) * (u64::MAX / (u64::MAX >> (64 - 8 * width)));
        let changes = sample
            .as_chunks()
            .0
            .iter()
            .fold(0, |changes, &row| changes | u64::from_le_bytes(row) ^ first);
        let changes = (0..MAX_WIDTH / width).fold(0, |all, nth| all | changes >> (8 * width * nth));
        let (unchanging, bits) = (changes.trailing_zeros(), 8 * width as u32);
        (1..bits).contains(&unchanging).then(|| Recipe { rotation: bits - unchanging, ..passes })
    }
}

/// The first, unless the second is cheaper.
fn cheaper(first: Option<Priced>, second: Option<Priced>) -> Option<Priced> {
    [first, second].into_iter().flatten().min_by_key(|priced| priced.bits)
}
