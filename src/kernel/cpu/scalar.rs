//! The primitives for any CPU: eight bytes at a time in 64-bit words.

use super::simd::{ByteSet, NARROW_STEP, Simd, Step};
use crate::kernel::support::{Each, Pin, const_bytes, in_memory};
use bytemuck::{cast, cast_ref};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scalar;

/// A step's bytes, the first lowest.
type Words = [u64; 4];

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const TOP_BITS: u64 = 0x80 * EACH_BYTE;

/// The fields in a group, and the lowest bit of each pair of groups, as fields are joined in a word.
const JOINS: [(usize, u64); 3] = [(1, 0x0001_0001_0001_0001), (2, 0x1_0000_0001), (4, 1)];

/// How to close up the bytes of a word that eight bits select: they
/// move by one, two and four places in turn, as in Warren's "Hacker's Delight".
#[derive(Clone, Copy)]
struct Route {
    selected: u64,
    /// The bytes that move in each round, where they stand before it.
    movers: [u64; 3],
}

static ROUTES: [Route; 256] = {
    let mut routes = [Route { selected: 0, movers: [0; 3] }; 256];
    let mut case = 0;
    while case < 256 * 8 * 3 {
        let (bits, byte, round) = (case / 24, case / 3 % 8, case % 3);
        let distance = (!bits & ((1usize << byte) - 1)).count_ones() as usize;
        if bits >> byte & 1 == 1 {
            routes[bits].selected |= 0xFF << (8 * byte);
            let place = byte - distance % (1 << round);
            routes[bits].movers[round] |= (0xFF * (distance as u64 >> round & 1)) << (8 * place);
        }
        case += 1;
    }
    routes
};

/// For eight bits: where each merged byte lies among eight bytes for zeros and then eight for ones.
static SOURCES: [[u8; 8]; 256] = {
    let (mut sources, mut bits) = ([[0; 8]; 256], 0);
    while bits < 256 {
        sources[bits] = const_bytes!(8, |byte| {
            let ones = (bits & ((1 << byte) - 1)).count_ones() as usize;
            if bits >> byte & 1 == 1 { 8 + ones } else { byte - ones }
        });
        bits += 1;
    }
    sources
};

/// Not every CPU counts bits in one instruction.
static ONES: [u8; 256] = const_bytes!(256, |bits| bits.count_ones());

#[inline(always)]
fn ones_in(bits: u8) -> usize {
    ONES[usize::from(bits)].into()
}

#[inline(always)]
fn close_up(word: u64, bits: u8) -> u64 {
    let route = &ROUTES[usize::from(bits)];
    (0..3).fold(word & route.selected, |word, round| {
        let moving = word & route.movers[round];
        (word ^ moving) | (moving >> (8 << round))
    })
}

/// Undoes [`close_up`], and fills the other places from `others`.
#[inline(always)]
fn spread(word: u64, bits: u8, others: u64) -> u64 {
    let route = &ROUTES[usize::from(bits)];
    let moved =
        (0..3).rfold(word, |word, round| select(route.movers[round], word << (8 << round), word));
    select(route.selected, moved, others)
}

/// For each eight bits of a merge: those bits, and the next eight bytes for zeros and for ones.
#[inline(always)]
fn parts(bits: u64, zeros: &Step, ones: &Step) -> [(u8, [[u8; 8]; 2]); 4] {
    let bits = (bits as u32).to_le_bytes();
    let counts = bits.each(ones_in);
    let ones_at = [16 - counts[0] - counts[1], 16 - counts[1], 16, 16 + counts[2]];
    [0, 1, 2, 3].each(
        #[inline(always)]
        |part| {
            let (zeros_at, ones_at) = (16 + 8 * part - ones_at[part], ones_at[part]);
            debug_assert!(zeros_at.max(ones_at) <= NARROW_STEP - 8);
            // SAFETY: each count is at most 8, so both start at 24 or before.
            let both = unsafe {
                [*zeros.as_ptr().add(zeros_at).cast(), *ones.as_ptr().add(ones_at).cast()]
            };
            (bits[part], both)
        },
    )
}

#[inline(always)]
fn select(mask: u64, ones: u64, zeros: u64) -> u64 {
    zeros ^ ((zeros ^ ones) & mask)
}

/// Gathers the top bit of each byte.
#[inline(always)]
fn mask(words: Words) -> u64 {
    u32::from_le_bytes(
        words.each(|word| ((word & TOP_BITS).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8),
    )
    .into()
}

#[inline(always)]
fn word_at(bytes: &Step, at: usize) -> u64 {
    u64::from_le_bytes(*bytes[at..].first_chunk().expect("the word lies within the step"))
}

#[inline(always)]
fn put_word(bytes: &mut Step, at: usize, word: u64) {
    bytes[at..][..8].copy_from_slice(&word.to_le_bytes());
}

impl Simd<32> for Scalar {
    type Bytes = Words;
    type Table<'a, const ROWS: usize> = &'a [u8; 256];
    const LOOKS_UP_IN_REGISTERS: bool = false;
    const SPLIT_LEAD: usize = 0;
    const WHOLE_TABLES_ARE_QUICK: bool = true;

    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, from: &Step) -> Words {
        cast_ref::<_, [[u8; 8]; 4]>(from).each(u64::from_le_bytes)
    }

    #[inline(always)]
    fn store(self, words: Words) -> Step {
        cast(words.each(u64::to_le_bytes))
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Words {
        [u64::from(byte) * EACH_BYTE; 4]
    }

    #[inline(always)]
    fn or(self, a: Words, b: Words) -> Words {
        [0, 1, 2, 3].each(|part| a[part] | b[part])
    }

    #[inline(always)]
    fn xor(self, a: Words, b: Words) -> Words {
        [0, 1, 2, 3].each(|part| a[part] ^ b[part])
    }

    #[inline(always)]
    fn less(self, words: Words, amount: u8) -> Words {
        words.each(|word| ((word | TOP_BITS) - u64::from(amount % 128) * EACH_BYTE) & !TOP_BITS)
    }

    #[inline(always)]
    fn shift(self, words: Words, left: i32, mask: u8) -> Words {
        words.each(|word| {
            (u64::from(mask) * EACH_BYTE) & if left < 0 { word >> -left } else { word << left }
        })
    }

    #[inline(always)]
    fn either(self, bits: u64, pair: [u8; 2]) -> Words {
        let [zero, one] = pair.each(|byte| u64::from(byte) * EACH_BYTE);
        (bits as u32)
            .to_le_bytes()
            .each(|bits| select(ROUTES[usize::from(bits)].selected, one, zero))
    }

    #[inline(always)]
    fn equal(self, words: Words, value: u8) -> u64 {
        let differences = words.each(|word| word ^ (u64::from(value) * EACH_BYTE));
        mask(differences.each(|word| !(((word & !TOP_BITS) + !TOP_BITS) | word)))
    }

    #[inline(always)]
    fn greater(self, words: Words, bound: u8) -> u64 {
        // The carry out of adding the complement of the bound, with both signs flipped.
        let addend = u64::from(bound ^ 0x7F) * EACH_BYTE;
        mask(words.each(|word| {
            let low_sum = (word & !TOP_BITS) + (addend & !TOP_BITS);
            select(word ^ addend, addend, low_sum)
        }))
    }

    #[inline(always)]
    fn outside(self, bytes: &Step, set: &ByteSet) -> u64 {
        let absent = |byte: &u8| u64::from(set.absent[usize::from(*byte)]);
        if bytes.iter().fold(0, |any, byte| any | absent(byte)) == 0 {
            return 0;
        }
        bytes.iter().rfold(0, |mask, byte| 2 * mask + absent(byte))
    }

    #[inline(always)]
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> &[u8; 256] {
        entries
    }

    #[inline(always)]
    fn lookup<const ROWS: usize>(self, table: &&[u8; 256], indices: Words, out: &mut Step) {
        // Shifts are cheaper here than a trip through memory.
        for (mut word, out) in indices.into_iter().zip(out.as_chunks_mut::<8>().0) {
            for [first, second] in out.as_chunks_mut().0 {
                word = word.pin();
                (*first, *second) = (table[word as usize & 0xFF], table[word as usize >> 8 & 0xFF]);
                word >>= 16;
            }
        }
    }

    #[inline(always)]
    fn merge(self, bits: u64, zeros: &Step, ones: &Step, out: &mut Step) {
        // A step costs so much here that a test for runs pays, even where it is often mispredicted.
        match bits as u32 {
            0 => return *out = *zeros,
            u32::MAX => return *out = *ones,
            _ => {}
        }
        let parts = parts(bits, zeros, ones);
        let out = out.as_chunks_mut::<8>().0;
        // Shifts keep the ALUs busy and lookups the load ports, so each takes half of the step.
        let mut candidates = [parts[0].1, parts[1].1];
        let candidates = in_memory(&mut candidates);
        for part in 2..4 {
            let (bits, both) = parts[part];
            let [zeros, ones] = both.each(u64::from_le_bytes);
            out[part] = spread(ones, bits, spread(zeros, !bits, 0)).to_le_bytes();
        }
        for part in 0..2 {
            for (to, &source) in out[part].iter_mut().zip(&SOURCES[usize::from(parts[part].0)]) {
                // SAFETY: every source is below 16.
                *to =
                    unsafe { *candidates[part].as_flattened().get_unchecked(usize::from(source)) };
            }
        }
    }

    #[inline(always)]
    fn merge_constant(self, bits: u64, zero: u8, ones: &Step, out: &mut Step) {
        let zeros = self.splat(zero);
        *out = self.store(match bits as u32 {
            0 => zeros,
            _ => parts(bits, ones, ones).each(
                #[inline(always)]
                |(bits, [_, ones])| spread(u64::from_le_bytes(ones), bits, zeros[0]),
            ),
        });
    }

    #[inline(always)]
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u64,
        words: Words,
        zeros: &mut Step,
        ones: &mut Step,
    ) {
        let bits = bits as u32;
        let mut ones_at = 0;
        for (part, bits) in bits.to_le_bytes().into_iter().enumerate() {
            if KEEP_ZEROS {
                put_word(zeros, 8 * part - ones_at, close_up(words[part], !bits));
            }
            put_word(ones, ones_at, close_up(words[part], bits));
            ones_at += ones_in(bits);
        }
    }

    #[inline(always)]
    fn unpack(self, packed: &Step, width: usize) -> Words {
        [0, 1, 2, 3].each(
            #[inline(always)]
            |part| {
                JOINS.into_iter().rfold(word_at(packed, part * width), |fields, (count, lanes)| {
                    let lower = lanes * ((1 << (count * width)) - 1);
                    (fields & lower) | ((fields >> (count * width) & lower) << (count * 8))
                })
            },
        )
    }

    #[inline(always)]
    fn pack(self, words: Words, width: usize, packed: &mut Step) {
        for (part, word) in words.into_iter().enumerate() {
            let joined = JOINS.into_iter().fold(word, |fields, (count, lanes)| {
                let lower = lanes * ((1 << (count * width)) - 1);
                (fields & lower) | ((fields >> (count * 8) & lower) << (count * width))
            });
            put_word(packed, part * width, joined);
        }
    }
}
