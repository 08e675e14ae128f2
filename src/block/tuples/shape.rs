//! How bytes are grouped, the header that says so, and the scratch space that it takes.

use crate::block::estimate::Counts;
use crate::block::form::Form;
use crate::block::ranking::Ranking;
use crate::kernel::MAX_STEP;
use crate::kernel::tuples::gather;
use crate::{Backend, Error};

/// The two numbers after the common bytes: of escapes, and of bytes in the first inner block.
const NUMBERS_LEN: usize = 5;
const NUMBER_BITS: usize = 8 * NUMBERS_LEN / 2;

/// The size of a tuple, and the bytes that have a rank.
#[derive(Clone, Copy)]
pub(in crate::block) struct Shape {
    /// The bits of a rank: 4, 2 or 1, for tuples of 2, 4 or 8.
    pub(super) bits: usize,
    common: [u8; 15],
    /// How many of them an encoder has filled in.
    distinct: usize,
}

/// A block's bytes as tuples and escapes, and the scratch space that these leave.
pub(super) struct Gathered<'a> {
    pub(super) tuples: &'a [u8],
    pub(super) escapes: &'a [u8],
    pub(super) scratch: &'a mut [u8],
}

impl Shape {
    pub(super) fn new(bits: usize, ranking: &Ranking) -> Self {
        let mut common = [0; 15];
        let places = common[..(1 << bits) - 1].iter_mut().zip(ranking.symbols());
        let distinct = places.map(|(to, symbol)| *to = symbol).count();
        Self { bits, common, distinct }
    }

    pub(super) fn common(&self) -> &[u8] {
        &self.common[..(1 << self.bits) - 1]
    }

    /// The counts of the bytes that have no rank.
    #[inline(always)]
    pub(super) fn escapes_among(&self, counts: &Counts) -> Counts {
        let mut escapes = *counts;
        self.common[..self.distinct].iter().for_each(|&byte| escapes[usize::from(byte)] = 0);
        escapes
    }

    pub(super) fn tuples_len(&self, len: usize) -> usize {
        (len * self.bits).div_ceil(8)
    }

    /// The room for the tuples of `len` bytes: whole cache lines, and the steps that `spread` reads ahead.
    pub(super) fn tuples_room(&self, len: usize) -> usize {
        self.tuples_len(len).next_multiple_of(MAX_STEP) + 3 * MAX_STEP
    }

    /// What [`gather`](Self::gather) takes for `len` bytes.
    pub(super) fn scratch_len(&self, len: usize) -> usize {
        self.tuples_room(len) + len.next_multiple_of(MAX_STEP)
    }

    pub(super) fn header_len(&self) -> usize {
        1 + self.common().len() + NUMBERS_LEN
    }

    /// `None` if `scratch` is too short.
    pub(super) fn gather<'a>(
        &self,
        backend: Backend,
        src: &[u8],
        scratch: &'a mut [u8],
    ) -> Option<Gathered<'a>> {
        let (tuples, rest) = scratch.split_at_mut_checked(self.tuples_room(src.len()))?;
        let escapes = rest.get_mut(..src.len().next_multiple_of(MAX_STEP))?;
        let count = gather(backend, &self.common[..self.distinct], self.bits, src, tuples, escapes);
        let (escapes, scratch) = rest.split_at_mut(count.next_multiple_of(MAX_STEP));
        let tuples = &tuples[..self.tuples_len(src.len())];
        Some(Gathered { tuples, escapes: &escapes[..count], scratch })
    }
}

pub(super) struct Header {
    pub(super) shape: Shape,
    pub(super) escapes: usize,
    /// The length of the block that holds the tuples.
    pub(super) tuples_size: usize,
}

impl Header {
    /// `dst` has the header's length.
    pub(super) fn write(&self, dst: &mut [u8]) {
        let (common, numbers) = dst[1..].split_at_mut(self.shape.common().len());
        common.copy_from_slice(self.shape.common());
        let both = self.escapes as u64 | (self.tuples_size as u64) << NUMBER_BITS;
        numbers.copy_from_slice(&both.to_le_bytes()[..NUMBERS_LEN]);
        dst[0] = ((8 / self.shape.bits).ilog2() as u8) << 4 | Form::Tuples as u8;
    }

    /// The first byte of `src` names this form.
    pub(super) fn read(src: &[u8]) -> Result<Self, Error> {
        let mut shape = Shape { bits: 8 >> (src[0] >> 4), common: [0; _], distinct: 0 };
        let header = src.get(1..shape.header_len()).ok_or(Error::Truncated)?;
        let (common, numbers) = header.split_at(shape.common().len());
        shape.common[..common.len()].copy_from_slice(common);
        let both = numbers.iter().rfold(0, |both, &byte| both << 8 | u64::from(byte));
        let [escapes, tuples_size] = [both % (1 << NUMBER_BITS), both >> NUMBER_BITS];
        Ok(Self { shape, escapes: escapes as usize, tuples_size: tuples_size as usize })
    }
}
