//! Writing 32 bytes of a record with no serial part.
//!
//! Pairs are looked up one by one, and joined into four groups of eight codewords. Running sums of
//! their lengths say where each group starts, and its neighbour gives it the unfinished byte there.
//! So the groups can be stored one over the end of the other, as 16 bytes each, which any mix fits.

use super::pairs::{MISSING, Pairs};
use crate::kernel::cpu::{Avx2, NARROW_STEP as STEP, Simd, Step};
use crate::kernel::support::{Each, in_memory};
use bytemuck::{cast, cast_ref};
use core::arch::x86_64::__m256i;

/// The bytes that a group's store writes.
const STORE: usize = 16;

/// The pairs of a step that are in each group's first four codewords, and in its second.
const ORDER: [[usize; 8]; 2] = [[0, 1, 4, 5, 8, 9, 12, 13], [2, 3, 6, 7, 10, 11, 14, 15]];

/// A short step is filled up with pairs of this many zeros, so that every group has seven bits.
const FILLER_BITS: u32 = 2;

/// Whether [`put_runs`] takes these runs, and is likely to find room for its stores in `dst`.
#[inline(always)]
pub(super) fn suits(runs: &[&[u8]], dst: &[u8]) -> bool {
    match runs {
        [run] => run.len() >= STEP && dst.len() >= run.len() * 3 / 4 + STORE,
        _ => runs.iter().all(|run| run.len() >= STEP),
    }
}

/// As [`Pairs::put`].
#[inline(always)]
pub(super) fn put_runs<const N: usize>(
    simd: Avx2,
    table: &Pairs,
    runs: &[&[u8]; N],
    dst: &mut [u8],
    start: usize,
    ends: &mut [usize; N],
) -> Option<()> {
    let (zeros, position) = (simd.splat(0), cast([start as u64; 4]));
    let last_start = dst.len().checked_sub(STORE)?;
    let mut out = Output { simd, dst, last_start, position, recent: zeros, union: zeros };
    let pairs = &*table.pairs;
    for (run, end) in runs.iter().zip(ends) {
        let (rest, steps) = run.as_rchunks();
        if let Some(&last) = rest.last() {
            let entries = look_up(pairs, run.first_chunk()?);
            out.put(keep_first(simd, entries, rest.len(), table.singles[usize::from(last)]))?;
            out.take_back(FILLER_BITS as usize * ((STEP - rest.len()) / 2))?;
        }
        for step in steps {
            out.put(look_up(pairs, step))?;
        }
        *end = out.position();
    }
    // No two codewords are long enough to set the top bit of this length.
    let missing = cast([1u32 << MISSING.ilog2(); 8]);
    (simd.0.avx._mm256_testz_si256(out.union, missing) == 1).then_some(())
}

#[inline(always)]
fn look_up(pairs: &[u32; 1 << 16], step: &Step) -> [__m256i; 2] {
    let step = cast_ref::<_, [[u8; 2]; STEP / 2]>(step);
    let entry = |pair: usize| pairs[usize::from(u16::from_le_bytes(step[pair]))];
    [cast(ORDER[0].each(entry)), cast(ORDER[1].each(entry))]
}

/// Turns the entries of a step into those of its first `len` bytes, and then fillers. `last` is the
/// entry of the last of those bytes alone.
#[inline(always)]
fn keep_first(simd: Avx2, mut entries: [__m256i; 2], len: usize, last: u32) -> [__m256i; 2] {
    let (avx2, len, odd) = (simd.0.avx2, cast([len as u32; 8]), cast([last; 8]));
    for (entries, order) in entries.iter_mut().zip(ORDER) {
        let second_bytes = cast(order.each(|pair| 2 * pair as u32 + 1));
        let is_odd = avx2._mm256_cmpeq_epi32(len, second_bytes);
        let others = avx2._mm256_blendv_epi8(cast([FILLER_BITS; 8]), odd, is_odd);
        let is_whole = avx2._mm256_cmpgt_epi32(len, second_bytes);
        *entries = avx2._mm256_blendv_epi8(others, *entries, is_whole);
    }
    entries
}

struct Output<'a> {
    simd: Avx2,
    dst: &'a mut [u8],
    /// The last index of `dst` at which a store fits.
    last_start: usize,
    /// In every word, the next bit.
    position: __m256i,
    /// At the top of the first word, the latest bits.
    recent: __m256i,
    /// Every bit that was set in an entry.
    union: __m256i,
}

impl Output<'_> {
    #[inline(always)]
    fn position(&self) -> usize {
        cast::<_, [u64; 4]>(self.position)[0] as usize
    }

    /// Forgets the last `bits`, which were zeros.
    #[inline(always)]
    fn take_back(&mut self, bits: usize) -> Option<()> {
        let position = self.position() - bits;
        let unfinished = u64::from(*self.dst.get(position / 8)?);
        self.recent = cast([unfinished << 56 << (8 - position % 8); 4]);
        self.position = cast([position as u64; 4]);
        Some(())
    }

    #[inline(always)]
    fn put(&mut self, entries: [__m256i; 2]) -> Option<()> {
        let (simd, avx2) = (self.simd, self.simd.0.avx2);
        let word_bits = cast([64u64; 4]);
        self.union = simd.or(self.union, simd.or(entries[0], entries[1]));
        let ((first, first_lengths), (second, second_lengths)) =
            (self.join(entries[0]), self.join(entries[1]));
        let lengths = avx2._mm256_add_epi64(first_lengths, second_lengths);

        let in_lane = avx2._mm256_add_epi64(lengths, avx2._mm256_bslli_epi128::<8>(lengths));
        let low_lane = avx2._mm256_permute4x64_epi64::<0b01_01_01_01>(in_lane);
        let sums = avx2
            ._mm256_add_epi64(in_lane, avx2._mm256_blend_epi32::<0x0F>(low_lane, simd.splat(0)));
        let ends = avx2._mm256_add_epi64(sums, self.position);
        self.position = avx2._mm256_permute4x64_epi64::<0b11_11_11_11>(ends);
        let starts = avx2._mm256_sub_epi64(ends, lengths);

        // A shift by 64 or more, or by a negative count, gives zero.
        let tops = simd.or(
            avx2._mm256_sllv_epi64(first, avx2._mm256_sub_epi64(word_bits, lengths)),
            avx2._mm256_sllv_epi64(second, avx2._mm256_sub_epi64(word_bits, second_lengths)),
        );
        let turned = avx2._mm256_permute4x64_epi64::<0b10_01_00_11>(tops);
        let before = avx2._mm256_blend_epi32::<0x03>(turned, self.recent);
        self.recent = turned;

        let first_at = simd.and(starts, cast([7u64; 4]));
        let second_at = avx2._mm256_add_epi64(first_at, first_lengths);
        let unfinished = avx2._mm256_srlv_epi64(before, avx2._mm256_sub_epi64(word_bits, first_at));
        let own = simd
            .or(avx2._mm256_sllv_epi64(first, first_at), avx2._mm256_sllv_epi64(second, second_at));
        let low = simd.or(unfinished, own);
        let high = avx2._mm256_srlv_epi64(second, avx2._mm256_sub_epi64(word_bits, second_at));
        let even: [[u8; STORE]; 2] = cast(avx2._mm256_unpacklo_epi64(low, high));
        let odd: [[u8; STORE]; 2] = cast(avx2._mm256_unpackhi_epi64(low, high));

        // From memory each place costs one load. Extracting it from a register would cost more.
        let mut places: [u64; 4] = cast(avx2._mm256_srli_epi64::<3>(starts));
        let places = *in_memory(&mut places);
        if places[3] as usize > self.last_start {
            return None;
        }
        for (at, group) in places.into_iter().zip([even[0], odd[0], even[1], odd[1]]) {
            debug_assert!(at as usize + STORE <= self.dst.len());
            // SAFETY: the places are running sums, so none is after the last, where a store fits.
            unsafe { *self.dst.as_mut_ptr().add(at as usize).cast() = group };
        }
        Some(())
    }

    /// The codewords of each word's two entries, first bit lowest, and their length.
    #[inline(always)]
    fn join(&self, entries: __m256i) -> (__m256i, __m256i) {
        let (simd, avx2) = (self.simd, self.simd.0.avx2);
        let earlier = simd.and(avx2._mm256_srli_epi32::<8>(entries), cast([0xFFFF_FFFFu64; 4]));
        let later = avx2._mm256_srli_epi64::<40>(entries);
        let later = avx2._mm256_sllv_epi64(later, simd.and(entries, cast([0xFFu64; 4])));
        let lengths = simd.and(entries, cast([0xFFu32; 8]));
        (simd.or(earlier, later), avx2._mm256_sad_epu8(lengths, simd.splat(0)))
    }
}
