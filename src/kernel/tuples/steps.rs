//! One step of each direction, in primitives that every CPU has. Some do better in their own files.

use crate::kernel::cpu::{self, NARROW_STEP, Simd};

/// The highest rank of `bits` bits, which stands for every byte that has none of its own.
pub(super) const fn escape(bits: usize) -> u8 {
    (1 << bits) - 1
}

/// The rank of every byte value.
#[inline(always)]
pub(super) fn ranks_of(common: &[u8], bits: usize) -> [u8; 256] {
    let mut ranks = [escape(bits); 256];
    (0..).zip(common).for_each(|(rank, &byte)| ranks[usize::from(byte)] = rank);
    ranks
}

/// A step of bytes that are done with, and then a step of escaped bytes.
pub(super) type Window<const STEP: usize> = [[u8; STEP]; 2];

/// The next of `escapes` in each of the `places`, and `constant` elsewhere.
#[inline(always)]
pub(super) fn among_constant<const STEP: usize, S: Simd<STEP>>(
    simd: S,
    places: u64,
    constant: u8,
    escapes: &Window<STEP>,
) -> [u8; STEP] {
    let before_centre = (places & ((1 << S::CENTRE) - 1)).count_ones() as usize;
    let centred = &escapes.as_flattened()[STEP - S::CENTRE + before_centre..];
    let mut placed = [0; STEP];
    simd.merge_constant(places, constant, &centred.as_chunks().0[0], &mut placed);
    placed
}

pub(super) trait Steps<const STEP: usize>: Simd<STEP> {
    /// A function that gives each byte its index in `common`, or else the escape. `ranks` says the same.
    #[inline(always)]
    fn ranker<const BITS: usize>(
        self,
        _common: &[u8],
        ranks: &[u8; 256],
    ) -> impl Fn(Self::Bytes) -> Self::Bytes {
        let table = self.table::<16>(ranks);
        #[inline(always)]
        move |bytes| {
            let mut found = [0; STEP];
            self.lookup::<16>(&table, bytes, &mut found);
            self.load(&found)
        }
    }

    /// The ranks of 2 or 4 bits at the front of `tuples`, one to a byte.
    #[inline(always)]
    fn widen<const BITS: usize>(self, tuples: &[u8; STEP]) -> Self::Bytes {
        self.unpack(tuples, BITS)
    }

    /// Writes ranks of 2 or 4 bits to the front of `tuples`.
    #[inline(always)]
    fn narrow<const BITS: usize>(self, ranks: Self::Bytes, tuples: &mut [u8; STEP]) {
        self.pack(ranks, BITS, tuples);
    }

    /// Fills the `places` where `ranks` has an escape, and `found` a zero, from the middle of `escapes` on.
    #[inline(always)]
    fn fill_escapes<const BITS: usize>(
        self,
        _ranks: Self::Bytes,
        places: u64,
        found: Self::Bytes,
        escapes: &Window<STEP>,
    ) -> Self::Bytes {
        let placed = among_constant(self, places, 0, escapes);
        self.or(found, self.load(&placed))
    }
}

impl Steps<NARROW_STEP> for cpu::Scalar {}

impl<L: cpu::Lanes> Steps<NARROW_STEP> for L {}
