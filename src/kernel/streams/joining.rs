//! The ways in which some CPUs join many codewords at once. The others take them one by one.

use super::tail::Tail;
use crate::kernel::cpu::{self, NARROW_STEP, Simd};

/// A code for bytes, arranged for byte shuffles.
#[allow(dead_code, reason = "each CPU reads the forms that suit it")]
pub(super) struct CodeTables<'a> {
    /// The last bits of each codeword, at the top of a byte. The rest of the codeword is zeros.
    pub(super) tails: &'a [u8; 256],
    pub(super) lengths: &'a [u8; 256],
    /// The same tails, and the lengths of the first 128 bytes and of all 256 with the upper half in the high
    /// nibbles. All are [row differences](cpu::row_differences).
    pub(super) tail_rows: [u8; 256],
    pub(super) folded_lengths: ([u8; 64], [u8; 128]),
}

impl<'a> CodeTables<'a> {
    #[inline(always)]
    pub(super) fn new(tails: &'a [u8; 256], lengths: &'a [u8; 256]) -> Self {
        #[inline(always)]
        fn fold<const HALF: usize>(lengths: &[u8; 256]) -> [u8; HALF] {
            let mut folded = [0; HALF];
            (0..HALF).for_each(|i| folded[i] = lengths[i] | lengths[HALF + i] << 4);
            cpu::row_differences(&folded)
        }
        let tail_rows = cpu::row_differences(tails);
        Self { tails, lengths, tail_rows, folded_lengths: (fold(lengths), fold(lengths)) }
    }
}

/// The codewords of a step, joined. Each group has two registers, with a word for each eight bytes:
/// the codewords at its top, the last highest; and their length.
pub(super) struct Joined<B> {
    /// The first and the second four of each eight.
    pub(super) fours: [[B; 2]; 2],
    pub(super) eights: [B; 2],
    /// Whether no eight are longer than [`GROUP_BITS`](super::codewords::GROUP_BITS).
    pub(super) eights_fit: bool,
}

/// How far [`Joining::append`] came.
pub(super) struct Appended {
    pub(super) done: usize,
    /// The zeros that follow the codewords of a last, short step.
    pub(super) filler: usize,
}

pub(super) trait Joining<const STEP: usize>: Simd<STEP> {
    /// Whether this CPU has [`append`](Self::append).
    const APPENDS: bool = false;

    /// Looks up and joins the codewords of bytes below `16 * ROWS`, for 8 or 16 rows. `None` on a
    /// CPU that is faster taking them one by one.
    #[inline(always)]
    fn join<const ROWS: usize>(
        self,
        _: &CodeTables<'_>,
        _: Self::Bytes,
    ) -> Option<Joined<Self::Bytes>> {
        None
    }

    /// Appends the codewords of `src`, and writes the finished bytes that fit in `dst`. Stops before a
    /// step that has a byte without a codeword, or a mix of lengths that is too uneven.
    #[inline(always)]
    fn append(self, _: &CodeTables<'_>, _src: &[u8], _: &mut Tail, _dst: &mut [u8]) -> Appended {
        Appended { done: 0, filler: 0 }
    }
}

impl Joining<NARROW_STEP> for cpu::Scalar {}

// These two cannot shift each word by a count of its own, nor look up more than 16 bytes at once.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
impl Joining<NARROW_STEP> for cpu::Sse4 {}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
impl Joining<NARROW_STEP> for cpu::Simd128 {}
