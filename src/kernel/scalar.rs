//! The primitives for any CPU, on 64-bit words and without a branch on the data.

use super::simd::{ByteSet, Each, STEP, Simd, Step};
use bytemuck::cast;
use core::array;

#[derive(Clone, Copy, Debug)]
pub(super) struct Scalar;

/// One in the lowest bit of each byte.
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

/// The fields in a group, and the lowest bit of each pair of groups, as fields are joined in a word.
const JOINS: [(usize, u64); 3] = [(1, 0x0001_0001_0001_0001), (2, 0x1_0000_0001), (4, 1)];

/// For eight bits: where each output byte lies among eight zeros' bytes and then eight ones' bytes.
static MERGE_SOURCES: [[u8; 8]; 256] = {
    let mut sources = [[0; 8]; 256];
    let mut case = 0;
    while case < 256 * 8 {
        let (bits, byte) = (case / 8, case % 8);
        let ones = (bits & ((1usize << byte) - 1)).count_ones() as usize;
        sources[bits][byte] = if bits >> byte & 1 == 1 { 8 + ones } else { byte - ones } as u8;
        case += 1;
    }
    sources
};

/// Gathers bytes that are each 0 or 1 into bits.
#[inline(always)]
fn mask(flags: Step) -> u32 {
    let words: [[u8; 8]; 4] = cast(flags);
    let gather = |word| (u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u32::from_le_bytes(words.each(gather))
}

impl Simd for Scalar {
    type Bytes = Step;
    type Table<'a, const ROWS: usize> = &'a [u8; 256];

    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, from: &Step) -> Step {
        *from
    }

    #[inline(always)]
    fn store(self, bytes: Step) -> Step {
        bytes
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Step {
        [byte; STEP]
    }

    #[inline(always)]
    fn or(self, mut a: Step, b: Step) -> Step {
        a.iter_mut().zip(b).for_each(|(a, b)| *a |= b);
        a
    }

    #[inline(always)]
    fn less(self, bytes: Step, amount: u8) -> Step {
        bytes.each(|byte| byte.wrapping_sub(amount))
    }

    #[inline(always)]
    fn shift(self, bytes: Step, left: i32, mask: u8) -> Step {
        bytes.each(|byte| mask & if left < 0 { byte >> -left } else { byte << left })
    }

    #[inline(always)]
    fn equal(self, bytes: Step, value: u8) -> u32 {
        mask(bytes.each(|byte| (byte == value).into()))
    }

    #[inline(always)]
    fn greater(self, bytes: Step, bound: u8) -> u32 {
        mask(bytes.each(|byte| (byte as i8 > bound as i8).into()))
    }

    #[inline(always)]
    fn outside(self, bytes: Step, set: &ByteSet) -> u32 {
        mask(bytes.each(|byte| (!set.contains(byte)).into()))
    }

    #[inline(always)]
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> &[u8; 256] {
        entries
    }

    #[inline(always)]
    fn lookup<const ROWS: usize>(self, table: &&[u8; 256], indices: Step) -> Step {
        indices.each(|index| table[usize::from(index)])
    }

    #[inline(always)]
    fn merge(self, bits: u32, zeros: Step, ones: Step) -> Step {
        let sources = [zeros, ones];
        let counts = bits.to_le_bytes().each(|bits| bits.count_ones() as usize);
        let ones_at = [16 - counts[0] - counts[1], 16 - counts[1], 16, 16 + counts[2]];
        let mut merged = [[0; 8]; 4];
        for (part, bits) in bits.to_le_bytes().into_iter().enumerate() {
            let mut candidates = [0; 256];
            candidates[..8].copy_from_slice(&sources[0][16 + 8 * part - ones_at[part]..][..8]);
            candidates[8..16].copy_from_slice(&sources[1][ones_at[part]..][..8]);
            merged[part] =
                MERGE_SOURCES[usize::from(bits)].each(|at| candidates[usize::from(at & 15)]);
        }
        cast(merged)
    }

    #[inline(always)]
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u32,
        bytes: Step,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        let mut ones_at = 0;
        for (at, byte) in bytes.into_iter().enumerate() {
            if KEEP_ZEROS {
                zeros[(at - ones_at) % STEP] = byte;
            }
            ones[ones_at % STEP] = byte;
            ones_at += (bits >> at & 1) as usize;
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &Step, width: usize) -> Step {
        let words: [[u8; 8]; 4] = array::from_fn(|part| {
            let mut fields =
                u64::from_le_bytes(*packed[part * width..].first_chunk().unwrap_or(&[0; 8]));
            for (count, lanes) in JOINS.into_iter().rev() {
                let lower = lanes * ((1 << (count * width)) - 1);
                fields = fields & lower | (fields >> (count * width) & lower) << (count * 8);
            }
            fields.to_le_bytes()
        });
        cast(words)
    }

    #[inline(always)]
    fn pack(self, bytes: Step, width: usize, packed: &mut Step) {
        let words: [[u8; 8]; 4] = cast(bytes);
        for (part, word) in words.into_iter().enumerate() {
            let mut fields = u64::from_le_bytes(word) & (EACH_BYTE * ((1 << width) - 1));
            for (count, lanes) in JOINS {
                let lower = lanes * ((1 << (count * width)) - 1);
                fields = fields & lower | (fields >> (count * 8) & lower) << (count * width);
            }
            packed[part * width..][..8].copy_from_slice(&fields.to_le_bytes());
        }
    }
}
