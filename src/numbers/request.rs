//! What a search for a plan is told, and how hard it looks.

use super::hint::Hint;
use crate::Backend;
use crate::version::Version;

/// What the caller knows, and wants.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) backend: Backend,
    pub(crate) version: Version,
    pub(crate) effort: &'a Effort,
    /// An order, where all else is a candidate.
    pub(crate) width: Option<usize>,
    /// 0 if they are not known.
    pub(crate) channels: usize,
    pub(crate) hint: &'a Hint,
}

impl Request<'_> {
    /// The widths that the caller allows, widest first.
    pub(super) fn widths(&self) -> impl Iterator<Item = usize> + use<> {
        let told = self.width;
        [8, 4, 2, 1].into_iter().filter(move |&width| told.is_none_or(|told| told == width))
    }

    /// Whether the caller knows of more than a run of bytes.
    pub(super) fn suggests_numbers(&self) -> bool {
        self.channels != 0 || self.hint.strides().into_iter().any(|stride| stride > 1)
    }
}

/// How hard to look.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The bytes of a column from which it is priced.
    pub(super) sample_len: usize,
    /// Planes and passes take time. So twice as many planes must save one part in this many…
    pub(super) planes_margin: u32,
    /// …and so must each pass.
    pub(super) pass_margin: u32,
    /// The most channels that are looked for in every column.
    pub(super) channels: usize,
    /// The most that are found where they are plain to see.
    pub(super) far_channels: usize,
    /// The longest row, in elements of one channel.
    pub(super) row: usize,
    /// One row length in this many gets a first look.
    pub(super) row_stride: usize,
    /// Sorting more values than this takes longer than coding a block.
    pub(super) palette_len: usize,
    /// How many times over passes may go through a block before the search winds up.
    pub(super) sweeps: usize,
    /// Whether short columns get a short search.
    hurries: bool,
    /// Whether a pass may subtract earlier elements.
    pub(super) predicts: bool,
    /// The bits of a float's top that are turned away from its exponent's byte. With 1 that is its sign.
    pub(super) float_rotation: u32,
}

impl Effort {
    pub(crate) const QUICK: Self = Self {
        sample_len: 2048,
        planes_margin: 32,
        pass_margin: 64,
        channels: 128,
        far_channels: 2048,
        row: 3072,
        row_stride: 3,
        palette_len: 4096,
        sweeps: 7,
        hurries: true,
        predicts: true,
        float_rotation: 1,
    };

    pub(super) const THOROUGH: Self = Self {
        sample_len: 8192,
        planes_margin: 128,
        pass_margin: 256,
        channels: 512,
        far_channels: 8192,
        row: 8192,
        row_stride: 1,
        palette_len: 8192,
        sweeps: 32,
        hurries: false,
        ..Self::QUICK
    };

    /// For a block of `len` bytes. A search of a short one must not take longer than coding it.
    pub(super) fn for_block(self, len: usize) -> Self {
        /// A block is short if it is no more than this many samples long.
        const SAMPLES: usize = 16;
        let is_short = self.hurries && len <= SAMPLES * self.sample_len;
        Self { sample_len: self.sample_len / if is_short { 2 } else { 1 }, ..self }
    }

    /// For a column of `len` bytes that a pass has made. A block can have many short ones, and the search
    /// must not take long for each.
    pub(super) fn for_len(self, len: usize) -> Self {
        /// A column is short if it is under this many samples long.
        const SAMPLES: usize = 16;
        /// That is 64 of the widest elements.
        const LEAST_SAMPLE_LEN: usize = 512;
        const FEW_CHANNELS: usize = 16;
        if len >= SAMPLES * self.sample_len || !self.hurries {
            return self;
        }
        let sample_len = (len / SAMPLES).next_multiple_of(64).max(LEAST_SAMPLE_LEN);
        Self { sample_len, channels: FEW_CHANNELS, far_channels: 0, row: 0, ..self }
    }

    /// The first so many of the rivals leave nothing out.
    pub(crate) const FULL_RIVALS: usize = 2;

    /// Their plans are too close for a sample to tell apart, so the smallest output codes a block with each.
    /// A float's first bits of mantissa depend on its exponent, so more of them may share its plane.
    pub(crate) const RIVALS: [Self; 6] = {
        let unpredicted = Self { predicts: false, ..Self::THOROUGH };
        [
            Self::QUICK,
            Self::THOROUGH,
            unpredicted,
            Self { float_rotation: 0, ..unpredicted },
            Self { float_rotation: 3, ..unpredicted },
            Self { float_rotation: 4, ..unpredicted },
        ]
    };
}
