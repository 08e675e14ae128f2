//! Seeded inputs: data of many shapes, and complete codes that no encoder would choose.

use super::reference::Lengths;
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
