//! Long data of many kinds, from a few bytes of the fuzzer's.

use arbitrary::Arbitrary;
use fastrand::Rng;

use crate::len::Len;
use crate::numbers::{Numbers, table};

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
    /// Its columns may come several times in each record.
    Table {
        len: Len,
        times: u8,
        first: Numbers,
        others: Vec<Numbers>,
    },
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
            Stretch::Table { len, times, ref first, ref others } => {
                let columns = Vec::from_iter([first].into_iter().chain(others));
                bytes.extend(table(
                    &columns.repeat(usize::from(times.saturating_sub(192)) + 1),
                    fitted(len),
                ));
            }
        }
    }
    bytes
}

/// Places wrap around.
pub fn flip(bytes: &mut [u8], flips: &[(u16, u8)]) {
    for &(place, bits) in flips {
        if let Some(at) = usize::from(place).checked_rem(bytes.len()) {
            bytes[at] ^= bits;
        }
    }
}
