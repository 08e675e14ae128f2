//! Byte planes: byte `p` of every element is gathered in plane `p`, and the planes follow one another.
//! Bytes after the last whole element keep their place.
//!
//! Moving the even bytes in front of the odd ones sorts them by the lowest bit of their position, so
//! doing that once for each bit of the width sorts them into planes. The compiler turns this one step
//! into the packs and unpacks of any CPU, which it does not do for wider strides.

use core::mem::swap;

use crate::kernel::cpu::Backend;

/// The steps work through this many bytes at a time, which stay in the first-level cache.
const TILE_LEN: usize = 2048;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Tile([u8; TILE_LEN]);

/// Writes the planes of `elements` to `planes`, which is as long. `width` is 2, 4 or 8.
pub(crate) fn split(backend: Backend, width: usize, elements: &[u8], planes: &mut [u8]) {
    let count = elements.len() / width;
    let (elements, leftover) = elements.split_at(count * width);
    planes[elements.len()..].copy_from_slice(leftover);
    let (low, high) = planes.split_at_mut(elements.len() / 2);
    backend.vectorize(
        #[inline(always)]
        || {
            let [Tile(sorted), Tile(spare)] = &mut [Tile([0; TILE_LEN]); 2];
            let (mut sorted, mut spare) = (sorted, spare);
            for (tile, start) in elements.chunks(TILE_LEN).zip((0..).step_by(TILE_LEN / width)) {
                let (mut bytes, len) = (tile, tile.len());
                for _ in 1..width.ilog2() {
                    let (even, odd) = spare[..len].split_at_mut(len / 2);
                    unzip(bytes, even, odd);
                    swap(&mut sorted, &mut spare);
                    bytes = &sorted[..len];
                }
                for (plane, pairs) in bytes.chunks(len / width * 2).enumerate() {
                    let at = plane * count + start;
                    unzip(pairs, &mut low[at..], &mut high[at..]);
                }
            }
        },
    );
}

/// Undoes [`split`].
pub(crate) fn join(backend: Backend, width: usize, planes: &[u8], elements: &mut [u8]) {
    let count = elements.len() / width;
    let (elements, leftover) = elements.split_at_mut(count * width);
    leftover.copy_from_slice(&planes[elements.len()..]);
    let (low, high) = planes.split_at(elements.len() / 2);
    backend.vectorize(
        #[inline(always)]
        || {
            let [Tile(first), Tile(second)] = &mut [Tile([0; TILE_LEN]); 2];
            for (tile, start) in elements.chunks_mut(TILE_LEN).zip((0..).step_by(TILE_LEN / width))
            {
                let len = tile.len();
                // Where each step leaves the bytes. The last is always the tile itself.
                let mut all = [&mut first[..len], &mut second[..len], tile];
                let steps = &mut all[3 - width.ilog2() as usize..];
                for (plane, pairs) in steps[0].chunks_mut(len / width * 2).enumerate() {
                    let at = plane * count + start;
                    zip(&low[at..], &high[at..], pairs);
                }
                for step in 1..steps.len() {
                    let (done, next) = steps.split_at_mut(step);
                    let (even, odd) = done[step - 1].split_at(len / 2);
                    zip(even, odd, next[0]);
                }
            }
        },
    );
}

#[inline(always)]
fn unzip(pairs: &[u8], even: &mut [u8], odd: &mut [u8]) {
    for ((&pair, even), odd) in pairs.as_chunks().0.iter().zip(even).zip(odd) {
        let pair = u16::from_le_bytes(pair);
        (*even, *odd) = (pair as u8, (pair >> 8) as u8);
    }
}

#[inline(always)]
fn zip(even: &[u8], odd: &[u8], pairs: &mut [u8]) {
    for ((pair, &even), &odd) in pairs.as_chunks_mut().0.iter_mut().zip(even).zip(odd) {
        *pair = [even, odd];
    }
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;

    fn check(backend: Backend, width: usize, elements: &[u8]) {
        let (whole, leftover) = elements.split_at(elements.len() / width * width);
        let expected = (0..width).flat_map(|p| whole.iter().skip(p).step_by(width)).chain(leftover);
        let mut planes = vec![0; elements.len()];
        split(backend, width, elements, &mut planes);
        assert!(planes.iter().eq(expected), "{} bytes of width {width}", elements.len());
        let mut joined = vec![0; elements.len()];
        join(backend, width, &planes, &mut joined);
        assert_eq!(joined, elements);
    }

    #[test]
    fn every_length_splits_and_joins() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..3 * TILE_LEN).map(|_| rng.u8(..)).collect();
        for backend in Backend::available() {
            for len in (0..600).chain(2 * TILE_LEN - 20..2 * TILE_LEN + 20) {
                [2, 4, 8].into_iter().for_each(|width| check(backend, width, &bytes[..len]));
            }
        }
    }
}
