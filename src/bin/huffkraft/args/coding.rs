//! The options that decide which bytes are written.

use clap::ValueEnum;
use huffkraft::block::{Compatibility, Goal, Layout};
use huffkraft::frame::{Encoder, Width};

/// gzip's `--best`.
const LEAST_BEST_LEVEL: u8 = 9;
/// zstd's highest.
const MAX_LEVEL: i64 = 22;

#[derive(clap::Args)]
#[group(skip)]
pub struct Coding {
    /// Search harder for a small output, which takes several times as long; also -9 to -22
    #[arg(long, overrides_with_all = ["fast", "level"])]
    best: bool,
    /// Put speed first (the default); also -0 to -8
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, overrides_with = "level")]
    fast: Option<Option<u32>>,
    /// What `-19` and its like are rewritten to.
    #[arg(long, hide = true, value_parser = clap::value_parser!(u8).range(..=MAX_LEVEL))]
    level: Option<u8>,
    /// The size of the input's elements, in bytes [default: auto]
    ///
    /// Each byte position of an element gets its own code. By default the width is detected for
    /// each block of 128 KiB, from a sample.
    #[arg(long, value_name = "N", value_enum)]
    width: Option<WidthArg>,
    /// The number of interleaved channels, or 0 to detect it [default: 0]
    #[arg(long, value_name = "N")]
    channels: Option<u16>,
    /// How codewords are arranged in a block [default: auto]
    #[arg(long, value_enum)]
    pub layout: Option<LayoutArg>,
    /// Write only what RELEASE reads, at some cost in size
    #[arg(long, value_name = "RELEASE", value_enum, default_value = "latest")]
    compatibility: Release,
    /// Write checksums (the default)
    #[arg(short = 'C', long, overrides_with = "no_check")]
    check: bool,
    /// Leave out the checksums
    #[arg(long)]
    no_check: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum WidthArg {
    Auto,
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
    #[value(name = "4")]
    Four,
    #[value(name = "8")]
    Eight,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum LayoutArg {
    Auto,
    Streams,
    Pivot,
}

impl From<LayoutArg> for Layout {
    fn from(layout: LayoutArg) -> Self {
        match layout {
            LayoutArg::Auto => Self::Auto,
            LayoutArg::Streams => Self::Streams,
            LayoutArg::Pivot => Self::Pivot,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Release {
    Latest,
    #[value(name = "0.1", alias = "0.1.0")]
    V0_1,
    #[value(name = "0.2", alias = "0.2.0")]
    V0_2,
}

impl Coding {
    /// Whether an option was given that only our own format has a use for.
    pub fn shapes_frames(&self) -> bool {
        self.width.is_some() || self.channels.is_some() || self.layout.is_some() || self.no_check
    }

    /// Only checksums can tell a wrong base, and earlier releases know of none.
    pub fn allows_base(&self) -> bool {
        !self.no_check && matches!(self.compatibility, Release::Latest)
    }

    pub(super) fn encoder(&self) -> Encoder {
        let width = match self.width.unwrap_or(WidthArg::Auto) {
            WidthArg::Auto => Width::Auto,
            WidthArg::One => Width::One,
            WidthArg::Two => Width::Two,
            WidthArg::Four => Width::Four,
            WidthArg::Eight => Width::Eight,
        };
        let best = self.best || self.level >= Some(LEAST_BEST_LEVEL);
        let goal = if best { Goal::Size } else { Goal::Speed };
        let compatibility = match self.compatibility {
            Release::Latest => Compatibility::Latest,
            Release::V0_1 => Compatibility::V0_1,
            Release::V0_2 => Compatibility::V0_2,
        };
        Encoder::new()
            .with_width(width)
            .with_channels(self.channels.map_or(0, usize::from))
            .with_layout(self.layout.map_or(Layout::Auto, Layout::from))
            .with_goal(goal)
            .with_compatibility(compatibility)
            .with_checksums(!self.no_check)
    }
}
