//! One lookup of one stream, which a CPU may do in a way of its own.

use super::entries::{Entry, Table};
use crate::kernel::cpu::{self, NARROW_STEP, Simd};
use crate::kernel::support::Pin;

pub(super) trait Stepping: Simd<NARROW_STEP> {
    /// Decodes from the lowest bits of `word` to `output`, and moves both on. Single symbols go
    /// `NTH` bytes further instead, and leave `output` for the caller to move: an offset is free.
    ///
    /// # Safety
    ///
    /// `table` has at most [`TABLE_BITS`](super::TABLE_BITS), and an entry fits where it goes.
    #[inline(always)]
    unsafe fn step<E: Entry, const NTH: usize>(
        self,
        table: Table<'_, E>,
        word: &mut u64,
        output: &mut *mut u8,
    ) {
        // SAFETY: the caller's promise.
        unsafe { plain_step::<E, NTH>(self, table, word, output) }
    }
}

/// # Safety
///
/// As for [`Stepping::step`].
#[inline(always)]
pub(super) unsafe fn plain_step<E: Entry, const NTH: usize>(
    simd: impl Simd<NARROW_STEP>,
    Table { entries, bits }: Table<'_, E>,
    word: &mut u64,
    output: &mut *mut u8,
) {
    // Tables of several symbols are always full size, which frees the register for `bits`.
    let index = match E::CAPACITY {
        1 => simd.low_bits(*word as u32, bits) as usize,
        _ => *word as usize % entries.len(),
    };
    // SAFETY: the index has at most `TABLE_BITS` bits.
    let entry = unsafe { entries.get_unchecked(index) };
    let (count, entry) = (entry.count(), *entry);
    *word = word.wrapping_shr(entry.shift()).pin();
    let to = output.wrapping_add(if E::CAPACITY == 1 { NTH } else { 0 });
    // SAFETY: the caller's promise.
    unsafe { to.cast::<E::Bytes>().write_unaligned(entry.to_be_bytes()) };
    if E::CAPACITY > 1 {
        *output = output.wrapping_add(count).pin();
    }
}

impl Stepping for cpu::Scalar {}

impl<L: cpu::Lanes> Stepping for L {}
