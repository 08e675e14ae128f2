//! Long data of many kinds, from a few bytes of the fuzzer's.

use arbitrary::Arbitrary;
use fastrand::Rng;

use crate::len::Len;

#[derive(Arbitrary, Debug)]
pub enum Stretch {
    Literal(Vec<u8>),
    Run {
        byte: u8,
        len: Len,
    },
    /// Elements whose bytes fall off geometrically, each position from its own first value.
    Drawn {
        len: Len,
        spread: u8,
        width_log: u8,
        seed: u8,
    },
    /// What becomes tuples: a few common bytes, in runs, and one in `2^rarity` that is any other.
    Skewed {
        len: Len,
        common: u8,
        stride: u8,
        run: u8,
        rarity: u8,
    },
    Numbers(Len, Numbers),
}

/// An array that calls for any of the passes.
#[derive(Arbitrary, Debug)]
pub struct Numbers {
    width_log: u8,
    /// The bytes of the first element that are left out.
    skip: u8,
    noise_bits: u8,
    /// The noise is summed at each of these lags.
    lags: [Option<(u16, u8)>; 3],
    slope: i8,
    base: u64,
    float: bool,
    /// A fill value, and how many elements in 256 it replaces.
    holes: Option<(i8, u8)>,
}

/// At most `max_len` bytes.
pub fn bytes(stretches: &[Stretch], max_len: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    for stretch in stretches {
        let room = max_len - bytes.len();
        let fitted = |len: Len| len.get().min(room);
        match *stretch {
            Stretch::Literal(ref literal) => bytes.extend(literal.iter().take(room)),
            Stretch::Run { byte, len } => bytes.resize(bytes.len() + fitted(len), byte),
            Stretch::Drawn { len, spread, width_log, seed } => {
                let mut rng = Rng::with_seed(seed.into());
                bytes.extend((0..fitted(len)).map(|i| {
                    let first = (i % (1 << (width_log % 4))) as u8 * 32;
                    let step =
                        (rng.u32(..).leading_zeros() as u8).wrapping_mul(spread.saturating_add(1));
                    first.wrapping_add(step).wrapping_add(rng.u8(..=spread))
                }));
            }
            Stretch::Skewed { len, common, stride, run, rarity } => {
                let (mut rng, end) = (Rng::with_seed(stride.into()), bytes.len() + fitted(len));
                while bytes.len() < end {
                    let rank = rng.u8(..=common % 16).min(rng.u8(..=common % 16));
                    let is_rare = rng.u32(..1 << (rarity % 16)) == 0;
                    let byte = if is_rare { rng.u8(..) } else { rank.wrapping_mul(stride) };
                    bytes.resize(end.min(bytes.len() + 1 + usize::from(run % 8)), byte);
                }
            }
            Stretch::Numbers(len, ref numbers) => bytes.extend(numbers.bytes(fitted(len))),
        }
    }
    bytes
}

impl Numbers {
    fn bytes(&self, len: usize) -> Vec<u8> {
        let (width, mut rng) = (1 << (self.width_log % 4), Rng::with_seed(self.base));
        let (skip, scale) = (usize::from(self.skip) % width, 1i64 << (self.noise_bits % 24) >> 1);
        let noise = |_| rng.i64(-scale..=scale) + rng.i64(-scale..=scale) + i64::from(self.slope);
        let mut values = Vec::from_iter((0..(skip + len).div_ceil(width)).map(noise));
        for &(lag, shift) in self.lags.iter().flatten() {
            let lag = 1 + (usize::from(lag) >> (shift % 8) >> 7);
            (lag..values.len()).for_each(|i| values[i] = values[i].wrapping_add(values[i - lag]));
        }
        let mut bytes = Vec::new();
        for value in values {
            let element = match self.holes {
                Some((fill, share)) if rng.u8(..) < share => fill as u64,
                _ if self.float && width == 8 => (value as f64 / 1e3).to_bits(),
                _ if self.float => ((value as f32 / 1e3).to_bits() >> (32 - 8 * width)).into(),
                _ => self.base.wrapping_add_signed(value),
            };
            bytes.extend(&element.to_le_bytes()[..width]);
        }
        bytes[skip..][..len].to_vec()
    }
}
