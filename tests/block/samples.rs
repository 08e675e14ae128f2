//! Seeded inputs: data of many shapes, and complete codes that no encoder would choose.

use super::reference::{self, Lengths};
use fastrand::Rng;

/// Bytes whose alphabet, skew and runs all depend on `rng`. Only integers decide, so every CPU
/// draws the same.
pub fn data(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut alphabet: Vec<u8> = (0..=if rng.bool() { 127 } else { 255 }).collect();
    if rng.bool() {
        rng.shuffle(&mut alphabet);
    }
    let size = 1 + rng.u32(..alphabet.len() as u32).min(if rng.bool() { 255 } else { 20 });
    let (skew, longest_run) = (rng.u32(..5), if rng.u32(..4) == 0 { 80 } else { 1 });
    let mut data = Vec::new();
    while data.len() < len {
        let rank = (0..skew).fold(rng.u32(..size), |rank, _| rng.u32(..=rank));
        data.resize(data.len() + rng.u32(1..=longest_run) as usize, alphabet[rank as usize]);
    }
    data.truncate(len);
    data
}

/// A complete code within `limit` bits, made by splitting codewords at random.
pub fn lengths(rng: &mut Rng, limit: usize) -> Lengths {
    let mut depths = vec![1, 1];
    let (splits, style) = (rng.u32(..400), rng.u32(..3));
    for _ in 0..splits {
        let at = match style {
            0 if rng.bool() => depths.len() - 1,
            1 if rng.u32(..50) > 0 => (0..depths.len()).min_by_key(|&at| depths[at]).unwrap(),
            _ => rng.u32(..depths.len() as u32) as usize,
        };
        if depths[at] < limit && depths.len() < 256 {
            depths[at] += 1;
            depths.push(depths[at]);
        }
    }
    depths.resize(256, 0);
    rng.shuffle(&mut depths);
    depths.try_into().unwrap()
}

/// The deepest code within `limit` bits: symbol `n` has `n + 1` bits, and the last two have `limit`.
pub fn ladder(limit: usize) -> Lengths {
    std::array::from_fn(|symbol| if symbol <= limit { limit.min(symbol + 1) } else { 0 })
}

/// Bytes drawn evenly from the symbols of `lengths`, so that long codewords are common.
pub fn data_in(rng: &mut Rng, lengths: &Lengths, len: usize) -> Vec<u8> {
    let symbols: Vec<u8> = (0..=255).filter(|&symbol| lengths[usize::from(symbol)] > 0).collect();
    (0..len).map(|_| symbols[rng.u32(..symbols.len() as u32) as usize]).collect()
}

/// A tuples block that no encoder would write: any common bytes, and inner blocks of any form.
pub fn tuples_block(rng: &mut Rng, data: &[u8], may_nest: bool) -> Vec<u8> {
    let draw =
        |rng: &mut Rng| data.get(rng.u32(..=data.len() as u32) as usize).copied().unwrap_or(7);
    let common = Vec::from_iter((0..[1, 3, 15][rng.u32(..3) as usize]).map(|_| draw(rng)));
    reference::encode_tuples(&common, data, |inner| match rng.u32(..5) {
        0 | 1 if may_nest && inner.len() <= data.len().div_ceil(2) => {
            tuples_block(rng, inner, false)
        }
        0 => reference::encode(2, &[8; 256], inner),
        1 | 2 => reference::encode(3, &[8; 256], inner),
        _ => [&[0], inner].concat(),
    })
}

/// Independent bytes, each `1 - percent / 100` times as common as the one before it in a random order.
pub fn geometric(rng: &mut Rng, percent: u32, len: usize) -> Vec<u8> {
    let mut values: Vec<u8> = (0..=255).collect();
    rng.shuffle(&mut values);
    (0..len).map(|_| values[(0..255).take_while(|_| rng.u32(..100) >= percent).count()]).collect()
}

/// Damages `block` in one of the ways that storage does, mostly near its ends.
pub fn damage(rng: &mut Rng, block: &mut Vec<u8>) {
    let len = block.len() as u32;
    let at = match rng.u32(..3) {
        _ if len == 0 => return block.push(0),
        0 => rng.u32(..len.min(60)),
        1 => len - 1 - rng.u32(..len.min(10)),
        _ => rng.u32(..len),
    } as usize;
    match rng.u32(..8) {
        0 => block.truncate(at),
        1 => block.insert(at + 1, rng.u8(..2)),
        2 => block[at..].fill(if rng.bool() { 0 } else { 255 }),
        3 => block[at] = rng.u8(..),
        _ => block[at] ^= 1 << rng.u8(..8),
    }
}
