//! The parts of a merge that AVX2 does in a way of its own.
//!
//! A shuffle's control needs the running count of ones, but only at each nibble of the bitmap, and one
//! register has room for the nibbles of four steps. So such a *run* of steps shares that work.

use super::shortcuts::{Shortcuts, ZerosWindow};
use crate::kernel::cpu::{Avx2, Simd, Step, is_amd};
use crate::kernel::support::{Each, Pin, const_bytes};
use bytemuck::{cast, cast_slice};
use core::arch::x86_64::__m256i;

const RUN_STEPS: usize = 4;

/// A run's part of the bitmap.
type RunBits = [u8; RUN_STEPS * 32 / 8];

/// Makes a shuffle give zero.
const ZERO: u8 = 0x80;

/// A control's indices count from here, a multiple of 16, so that none is negative.
const BIAS: usize = 32;

/// Gives the low lane the low halves of four steps' bits, and the high lane the high halves, a byte to a word.
const HALVES: Step = const_bytes!(32, |i| if i & 1 == 0 {
    i % 16 / 4 * 4 + i / 16 * 2 + i / 2 % 2
} else {
    ZERO as usize
});

const ONES_IN_NIBBLE: [u8; 16] = const_bytes!(16, |nibble| nibble.count_ones());

/// Fetches the total of each half that ends at the centre.
const LOW_TOTALS: Step = const_bytes!(32, |i| if i < 16 { i | 3 } else { ZERO as usize });

/// For each place in a nibble: its index into the bytes for ones, counted back from the nibble's end, and
/// [`ZERO`] if its bit is a zero.
const WITHIN_NIBBLE: [[u8; 16]; 4] = {
    let (mut tables, mut place) = ([[0; 16]; 4], 0);
    while place < 4 {
        tables[place] = const_bytes!(16, |nibble| {
            let from_here = nibble >> place;
            BIAS - from_here.count_ones() as usize + (!from_here & 1) * ZERO as usize
        });
        place += 1;
    }
    tables
};

/// A byte's position less its index into the ones is its index into the zeros. This also flips [`ZERO`].
const POSITIONS: [u8; 16] = const_bytes!(16, |i| ZERO as usize + 2 * BIAS + i);

impl Shortcuts<32> for Avx2 {
    #[inline(always)]
    fn merge_front<'a>(
        self,
        bitmap: &[u8],
        out: &mut [u8],
        next_windows: &mut impl FnMut() -> (ZerosWindow<'a, 32>, &'a Step),
    ) -> usize {
        let runs = out.as_chunks_mut::<32>().0.as_chunks_mut::<RUN_STEPS>().0;
        let bits: &[RunBits] = &bitmap.as_chunks().0[..runs.len() + 2];
        // Each run is begun two turns early. A turn's instructions then wait little for one another, and so
        // do not fill the CPU's queues.
        let (mut nibbles, mut next_nibbles) = (self.nibbles(&bits[0]), self.nibbles(&bits[1]));
        let mut ends = self.ends(nibbles);
        for (run, later) in runs.iter_mut().zip(&bits[2..]) {
            let controls = self.controls(nibbles, ends);
            (nibbles, ends, next_nibbles) =
                (next_nibbles, self.ends(next_nibbles), self.nibbles(later));
            for step in 0..RUN_STEPS {
                let (zeros, ones) = next_windows();
                run[step] = cast(self.merge_by(controls[step], zeros, self.load(ones)));
            }
        }
        size_of_val(runs)
    }

    /// AMD's cores count four words at once, which is quicker than shuffles are. Intel's count one.
    #[inline(always)]
    fn count_in_words(self, words: &[[u8; 8]]) -> usize {
        let ones = |word: &[u8; 8]| (u64::from_le_bytes(*word).count_ones() as usize).pin();
        let (lines, rest) = words.as_chunks::<8>();
        let mut sum = rest.iter().map(ones).sum();
        if lines.len() > 1 && !is_amd() {
            return sum + self.count_by_shuffles(cast_slice(lines));
        }
        for [a, b, c, d, e, f, g, h] in lines {
            sum += (ones(a) + ones(b) + ones(c) + ones(d)).pin()
                + ones(e)
                + ones(f)
                + ones(g)
                + ones(h);
        }
        sum
    }
}

impl Avx2 {
    #[inline(always)]
    fn count_by_shuffles(self, lines: &[[Step; 2]]) -> usize {
        /// A byte holds the counts of so many lines.
        const BATCH: usize = u8::MAX as usize / 16;
        let (avx2, zero) = (self.0.avx2, self.splat(0));
        let mut total = zero;
        for batch in lines.chunks(BATCH) {
            let mut sums = zero;
            for line in batch {
                for step in line {
                    let bytes = self.load(step);
                    for nibbles in [bytes, avx2._mm256_srli_epi16::<4>(bytes)] {
                        let nibbles = self.and(nibbles, self.splat(15));
                        let counts = self.shuffle(self.both_lanes(ONES_IN_NIBBLE), nibbles);
                        sums = avx2._mm256_add_epi8(sums, counts);
                    }
                }
            }
            total = avx2._mm256_add_epi64(total, avx2._mm256_sad_epu8(sums, zero));
        }
        cast::<_, [u64; 4]>(total).into_iter().sum::<u64>() as usize
    }

    /// Each nibble of a run in a byte of its own. A dword holds half a step.
    #[inline(always)]
    fn nibbles(self, bits: &RunBits) -> __m256i {
        let bytes = self.shuffle(self.both_lanes(*bits), cast(HALVES));
        self.and(self.or(bytes, self.0.avx2._mm256_slli_epi16::<4>(bytes)), self.splat(15))
    }

    /// Where each nibble's bytes for ones end, counted from the centre of its step's window.
    #[inline(always)]
    fn ends(self, nibbles: __m256i) -> __m256i {
        let counts = self.shuffle(self.both_lanes(ONES_IN_NIBBLE), nibbles);
        let sums = self.0.avx2._mm256_mullo_epi32(counts, self.pin(self.splat(1)));
        self.0.avx2._mm256_sub_epi8(sums, self.shuffle(sums, cast(LOW_TOTALS)))
    }

    /// For each step, the shuffle that puts its ones in place, and zeros between them.
    #[inline(always)]
    fn controls(self, nibbles: __m256i, ends: __m256i) -> [__m256i; RUN_STEPS] {
        let avx2 = self.0.avx2;
        let [a, b, c, d] = WITHIN_NIBBLE.each(
            #[inline(always)]
            |table| avx2._mm256_add_epi8(ends, self.shuffle(self.both_lanes(table), nibbles)),
        );
        let (early, late) = (
            [avx2._mm256_unpacklo_epi8(a, b), avx2._mm256_unpacklo_epi8(c, d)],
            [avx2._mm256_unpackhi_epi8(a, b), avx2._mm256_unpackhi_epi8(c, d)],
        );
        [
            avx2._mm256_unpacklo_epi16(early[0], early[1]),
            avx2._mm256_unpackhi_epi16(early[0], early[1]),
            avx2._mm256_unpacklo_epi16(late[0], late[1]),
            avx2._mm256_unpackhi_epi16(late[0], late[1]),
        ]
    }

    #[inline(always)]
    fn merge_by(self, control: __m256i, zeros: ZerosWindow<'_, 32>, ones: __m256i) -> __m256i {
        match zeros {
            ZerosWindow::Listed(zeros) => {
                let in_zeros = self.0.avx2._mm256_sub_epi8(self.both_lanes(POSITIONS), control);
                self.or(self.shuffle(self.load(zeros), in_zeros), self.shuffle(ones, control))
            }
            ZerosWindow::Constant(zero) => {
                // Flipping all bytes back makes the zeros between the ones `zero`.
                let flipped = self.xor(ones, self.splat(zero));
                self.xor(self.shuffle(flipped, control), self.splat(zero))
            }
            ZerosWindow::Pair(..) => unreachable!("this CPU merges no pairs"),
        }
    }
}
