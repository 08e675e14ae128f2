//! Writing codewords two to a lookup, for a code that is used often enough to pay for the table.
//!
//! There is almost nothing to set up, which is what short records need.

use super::pairs::Pairs;
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::Pin;

/// The bits that a word holds beside an unfinished byte.
const GROUP_BITS: u64 = 64 - 8;

impl Pairs {
    /// Writes the codewords of each of `runs` from bit `start` on, after zeros in the same byte, and
    /// returns the position after each. Gives up at a byte without a codeword, or near `dst`'s end.
    #[inline(always)]
    pub(crate) fn put<const N: usize>(
        &self,
        backend: Backend,
        runs: [&[u8]; N],
        dst: &mut [u8],
        start: usize,
    ) -> Option<[usize; N]> {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let crate::kernel::cpu::Narrow::Avx2(simd) = backend.narrow()
            && super::avx2::suits(&runs, dst)
        {
            let mut ends = [0; N];
            let written = simd.vectorize(
                #[inline(always)]
                || super::avx2::put_runs(simd, self, &runs, dst, start, &mut ends),
            );
            if written.is_some() {
                return Some(ends);
            }
        }
        dispatch!(narrow backend, |simd| {
            // Known here, this leaves one comparison for each store.
            dst.len().checked_sub(8)?;
            let mut out = Output { dst, at: start / 8, pending: 0, filled: start as u64 % 8 };
            let mut ends = [0; N];
            for (run, end) in runs.into_iter().zip(&mut ends) {
                let rest = if self.short {
                    self.put_groups::<4>(run, &mut out)
                } else {
                    self.put_groups::<3>(run, &mut out)
                }?;
                self.put_slowly(rest, &mut out)?;
                *end = 8 * out.at + out.filled as usize;
            }
            Some(ends)
        })
    }

    /// Returns the bytes that are too few for a group.
    #[inline(always)]
    fn put_groups<'a, const PAIRS: usize>(
        &self,
        mut run: &'a [u8],
        out: &mut Output<'_>,
    ) -> Option<&'a [u8]> {
        let table = &*self.pairs;
        loop {
            while let Some((group, rest)) = run.split_at_checked(2 * PAIRS) {
                let (bits, length @ ..=GROUP_BITS) = join(table, None, group.as_chunks().0) else {
                    break;
                };
                out.put(bits, length)?;
                run = rest;
            }
            let Some((overlong, rest)) = run.split_at_checked(2 * PAIRS) else { return Some(run) };
            self.put_slowly(overlong, out)?;
            run = rest;
        }
    }

    /// Four bytes at a time, which overflow a group only if one of them has no codeword.
    #[inline(always)]
    fn put_slowly(&self, bytes: &[u8], out: &mut Output<'_>) -> Option<()> {
        let (fours, rest) = bytes.as_chunks::<4>();
        let (pair, odd) = rest.as_chunks();
        let mut put =
            |(bits, length)| if length <= GROUP_BITS { out.put(bits, length) } else { None };
        for four in fours {
            put(join(&self.pairs, None, four.as_chunks().0))?;
        }
        if !rest.is_empty() {
            let last = odd.first().map_or(0, |&byte| self.singles[usize::from(byte)]);
            put(join(&self.pairs, Some(last), pair))?;
        }
        Some(())
    }
}

/// The codewords of `pairs` and then those of the entry `last`, and their length.
#[inline(always)]
fn join(table: &[u32; 1 << 16], last: Option<u32>, pairs: &[[u8; 2]]) -> (u64, u64) {
    let entries = pairs.iter().map(|&pair| table[usize::from(u16::from_le_bytes(pair))]);
    let (mut bits, mut sum) = (0u64, 0u64);
    for entry in entries.chain(last).rev().map(u64::from) {
        // A rotation needs no copy of the entry. It leaves the length at the top, out of the way.
        let entry = entry.pin();
        bits = (bits.wrapping_shl(entry as u32) | entry.rotate_right(8)).pin();
        sum += entry;
    }
    (bits & ((1 << GROUP_BITS) - 1), sum & 0xFF)
}

struct Output<'a> {
    dst: &'a mut [u8],
    at: usize,
    /// The unfinished byte, and its number of bits.
    pending: u64,
    filled: u64,
}

impl Output<'_> {
    #[inline(always)]
    fn put(&mut self, bits: u64, length: u64) -> Option<()> {
        // Put this way, the test proves the bounds below.
        if self.at > self.dst.len().checked_sub(8)? {
            return None;
        }
        let (word, filled) = (bits << self.filled | self.pending, self.filled + length);
        self.dst[self.at..self.at + 8].copy_from_slice(&word.to_le_bytes());
        self.at += filled as usize / 8;
        (self.pending, self.filled) = (word >> (filled & 56), filled % 8);
        Some(())
    }
}
