//! Joining a step of codewords with NEON.

use super::codewords::GROUP_BITS;
use super::joining::{CodeTables, Joined, Joining};
use crate::kernel::cpu::{Lanes, Neon};
use crate::kernel::support::Each;
use bytemuck::cast;
use core::arch::aarch64::uint64x2_t;

impl Joining<32> for Neon {
    #[inline(always)]
    fn join<const ROWS: usize>(
        self,
        tables: &CodeTables<'_>,
        bytes: Self::Bytes,
    ) -> Option<Joined<Self::Bytes>> {
        let neon = self.0.neon;
        let tails = bytes.each(|half| self.entries::<ROWS>(tables.tails, half));
        let lengths = bytes.each(|half| self.entries::<ROWS>(tables.lengths, half));
        // Puts `earlier` under `later`. A shift reads only the lowest byte of its count.
        let join_words = |earlier, later, later_length: uint64x2_t| {
            neon.vorrq_u64(neon.vshlq_u64(earlier, neon.vnegq_s64(cast(later_length))), later)
        };
        let [low, high] = [0, 1].each(|half| {
            let (tails, top_bytes) = (cast(tails[half]), neon.vdupq_n_u32(0xFF << 24));
            let backwards = cast(neon.vnegq_s8(cast(lengths[half])));
            // Two codewords at the top of each 32 bits: bytes 0 and 1, and then bytes 2 and 3.
            let twos = [0, 2].each(|byte| -> uint64x2_t {
                let top = |byte: i32| {
                    neon.vandq_u32(
                        neon.vshlq_u32(tails, neon.vdupq_n_s32(24 - 8 * byte)),
                        top_bytes,
                    )
                };
                let shift = neon.vshlq_s32(backwards, neon.vdupq_n_s32(-8 * (byte + 1)));
                cast(neon.vorrq_u32(neon.vshlq_u32(top(byte), shift), top(byte + 1)))
            });
            let two_lengths = neon.vpaddlq_u8(lengths[half]);
            let four_lengths = neon.vpaddlq_u16(two_lengths);
            let [a, b] = twos.each(|twos| neon.vshlq_n_u64::<32>(twos));
            let first = join_words(a, b, neon.vshrq_n_u64::<16>(cast(two_lengths)));
            let [a, b] = twos.each(|twos| neon.vandq_u64(twos, neon.vdupq_n_u64(u64::MAX << 32)));
            let second = join_words(a, b, neon.vshrq_n_u64::<48>(cast(two_lengths)));
            let both_lengths = neon.vpaddlq_u32(four_lengths);
            let second_lengths = neon.vshrq_n_u64::<32>(cast(four_lengths));
            let first_lengths = neon.vsubq_u64(both_lengths, second_lengths);
            let both = join_words(first, second, second_lengths);
            [first, first_lengths, second, second_lengths, both, both_lengths]
        });
        let whole = |part: usize| cast([low[part], high[part]]);
        let longest = neon.vmaxvq_u8(neon.vmaxq_u8(cast(low[5]), cast(high[5])));
        Some(Joined {
            fours: [[whole(0), whole(1)], [whole(2), whole(3)]],
            eights: [whole(4), whole(5)],
            eights_fit: u64::from(longest) <= GROUP_BITS,
        })
    }
}
