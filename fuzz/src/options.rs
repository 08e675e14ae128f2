//! Every option of the encoders.

use std::io::Write;

use arbitrary::Arbitrary;
use huffkraft::Backend;
use huffkraft::block::{self, Compatibility, Goal, Layout};
use huffkraft::frame::{Encoder, Hint, Width};

use crate::len::{INDEX, Len};

#[derive(Arbitrary, Debug)]
pub struct Options {
    width: u8,
    layout: u8,
    best: bool,
    unchecked: bool,
    compatibility: u8,
    channels: Channels,
    hint: Option<(Item, [Option<Size>; 3])>,
    flushes: Flushes,
}

#[derive(Arbitrary, Debug)]
enum Channels {
    Detected,
    Few(u8),
    Many(Len),
}

#[derive(Arbitrary, Debug)]
enum Item {
    Number(Size),
    Record(Vec<Size>),
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Size {
    Tiny(u8),
    Small(u8),
    Large(Len),
    Any(usize),
}

impl Size {
    fn get(self) -> usize {
        match self {
            Self::Tiny(size) => (size % 9).into(),
            Self::Small(size) => size.into(),
            Self::Large(size) => size.get(),
            Self::Any(size) => size,
        }
    }
}

#[derive(Arbitrary, Debug)]
enum Flushes {
    Never,
    After(Vec<Len>),
    /// After each byte, about as often as fills an index or two.
    Often(bool, i8),
}

impl Options {
    fn layout(&self) -> Layout {
        [Layout::Auto, Layout::Streams, Layout::Pivot, Layout::Auto][usize::from(self.layout % 4)]
    }

    fn goal(&self) -> Goal {
        if self.best { Goal::Size } else { Goal::Speed }
    }

    pub fn compatibility(&self) -> Compatibility {
        match self.compatibility % 4 {
            1 => Compatibility::V0_1,
            2 => Compatibility::V0_2,
            _ => Compatibility::Latest,
        }
    }

    fn hint(&self) -> Hint {
        let Some((item, shape)) = &self.hint else { return Hint::default() };
        let hint = match item {
            Item::Number(len) => Hint::item(len.get()),
            Item::Record(fields) => Hint::record(fields.iter().map(|len| len.get())),
        };
        hint.with_shape(shape.iter().flatten().map(|len| len.get()))
    }

    pub fn block_encoder(&self) -> block::Encoder {
        block::Encoder::new()
            .with_layout(self.layout())
            .with_goal(self.goal())
            .with_compatibility(self.compatibility())
    }

    pub fn block(&self, src: &[u8]) -> Vec<u8> {
        let mut block = vec![0; block::max_encoded_len(src.len())];
        let len = self.block_encoder().encode(src, &mut block).unwrap();
        block[..len].to_vec()
    }

    pub fn encoder(&self, backend: Backend) -> Encoder {
        let widths = [Width::One, Width::Two, Width::Four, Width::Eight];
        let channels = match self.channels {
            Channels::Detected => 0,
            Channels::Few(channels) => (channels % 16).into(),
            Channels::Many(channels) => channels.get(),
        };
        Encoder::new()
            .with_width(*widths.get(usize::from(!self.width % 8)).unwrap_or(&Width::Auto))
            .with_channels(channels)
            .with_hint(self.hint())
            .with_layout(self.layout())
            .with_goal(self.goal())
            .with_compatibility(self.compatibility())
            .with_checksums(!self.unchecked)
            .with_backend(backend)
    }

    pub fn flushed_frame(&self, src: &[u8]) -> Vec<u8> {
        self.flushed(self.encoder(Backend::default()), src)
    }

    pub fn flushed(&self, encoder: Encoder, mut src: &[u8]) -> Vec<u8> {
        let lens = match self.flushes {
            Flushes::Never => vec![],
            Flushes::After(ref lens) => Vec::from_iter(lens.iter().map(|len| len.get())),
            Flushes::Often(twice, more) => {
                vec![1; (INDEX << u8::from(twice)).saturating_add_signed((more % 3).into())]
            }
        };
        let mut writer = encoder.into_writer(Vec::new());
        for len in lens {
            let Some(piece) = src.split_off(..len) else { break };
            writer.write_all(piece).unwrap();
            writer.flush().unwrap();
        }
        writer.write_all(src).unwrap();
        writer.finish().unwrap()
    }
}
