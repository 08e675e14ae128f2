//! Data and options for the targets that write frames, from a few bytes of the fuzzer's.

use std::io::Write;

use arbitrary::Arbitrary;
use huffkraft::Backend;
use huffkraft::block::{Goal, Layout};
use huffkraft::frame::{Encoder, Width};

const MAX_LEN: usize = 300_000;

#[derive(Arbitrary, Debug)]
pub enum Stretch {
    Literal(Vec<u8>),
    Run {
        byte: u8,
        len: u16,
    },
    /// Elements whose bytes fall off geometrically, each position from its own first value.
    Drawn {
        len: u16,
        spread: u8,
        width_log: u8,
        seed: u8,
    },
}

pub fn bytes(stretches: &[Stretch]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for stretch in stretches {
        match *stretch {
            _ if bytes.len() >= MAX_LEN => break,
            Stretch::Literal(ref literal) => bytes.extend(literal),
            Stretch::Run { byte, len } => bytes.resize(bytes.len() + usize::from(len), byte),
            Stretch::Drawn { len, spread, width_log, seed } => {
                let mut rng = fastrand::Rng::with_seed(seed.into());
                bytes.extend((0..len).map(|i| {
                    let first = (i % (1 << (width_log % 4))) as u8 * 32;
                    let step =
                        (rng.u32(..).leading_zeros() as u8).wrapping_mul(spread.saturating_add(1));
                    first.wrapping_add(step).wrapping_add(rng.u8(..=spread))
                }));
            }
        }
    }
    bytes
}

#[derive(Arbitrary, Debug)]
pub struct Options {
    width: u8,
    layout: u8,
    best: bool,
    unchecked: bool,
    /// The lengths after which to flush.
    flushes: Vec<u16>,
}

impl Options {
    pub fn layout(&self) -> Layout {
        [Layout::Auto, Layout::Streams, Layout::Pivot][usize::from(self.layout % 3)]
    }

    pub fn goal(&self) -> Goal {
        if self.best { Goal::Size } else { Goal::Speed }
    }

    pub fn encoder(&self, backend: Backend) -> Encoder {
        let widths = [Width::Auto, Width::One, Width::Two, Width::Four, Width::Eight];
        Encoder::new()
            .with_width(widths[usize::from(self.width % 5)])
            .with_layout(self.layout())
            .with_goal(self.goal())
            .with_checksums(!self.unchecked)
            .with_backend(backend)
    }

    pub fn flushed_frame(&self, mut src: &[u8]) -> Vec<u8> {
        let mut writer = self.encoder(Backend::default()).into_writer(Vec::new());
        for &len in &self.flushes {
            let Some(piece) = src.split_off(..usize::from(len)) else { break };
            writer.write_all(piece).unwrap();
            writer.flush().unwrap();
        }
        writer.write_all(src).unwrap();
        writer.finish().unwrap()
    }
}
