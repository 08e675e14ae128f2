//! Decoding one short stream, where all that counts is the delay from one lookup to the next.
//!
//! Nothing else is on that path: the next bytes are loaded a round ahead, and the last lookup may
//! overshoot, so that there is no careful loop at the end.

use super::backend::{Backend, dispatch};
use super::lockstep::{Entry, LOOKUPS, Multiple, TABLE_LEN};
use super::simd::Simd;

/// The most symbols in a stream.
pub(crate) const MAX_LEN: usize = 255;

/// Fills `dst` from bit `start` of `src`, below 8, and returns the position after the last codeword.
/// If that is past the end of `src`, the bytes are unspecified.
#[inline]
pub(crate) fn decode(
    backend: Backend,
    table: &[Multiple; TABLE_LEN],
    lengths: &[u8; 256],
    (src, start): (&[u8], usize),
    dst: &mut [u8],
) -> usize {
    dispatch!(backend, |simd| {
        let mut padded = [0; 8];
        let src = if src.len() < 8 {
            padded.iter_mut().zip(src).for_each(|(to, &from)| *to = from);
            &padded
        } else {
            src
        };
        let word_at = |at: usize| {
            let within = at.min(src.len() - 8);
            let word = u64::from_le_bytes(*src[within..].first_chunk().unwrap_or(&[0; 8]));
            word.wrapping_shr(8 * (at - within) as u32)
        };

        let (mut out, len) = ([0; MAX_LEN + 1 + 8], dst.len().min(MAX_LEN));
        // `word` holds `held` bits, in the low six of that number, which end at byte `next`.
        let (mut word, mut held, mut next, mut done) =
            (word_at(0) >> start, 56 - start as u32, 7, 0);
        'record: loop {
            for _ in 0..LOOKUPS {
                if done >= len {
                    break 'record;
                }
                let entry = &table[word as usize % TABLE_LEN];
                out[done..][..8].copy_from_slice(&entry.to_be_bytes());
                (word, held) = (word.wrapping_shr(entry.shift()), held.wrapping_sub(entry.shift()));
                done += entry.count();
            }
            word |= word_at(next).wrapping_shl(held);
            next += (!held as usize & 56) / 8;
            held |= 56;
        }
        dst.copy_from_slice(&out[..len]);
        let mut end = 8 * next - held as usize % 64;
        for surplus in 0..Multiple::CAPACITY - 1 {
            end -= usize::from(lengths[usize::from(out[len + surplus])])
                * usize::from(len + surplus < done);
        }
        end
    })
}
