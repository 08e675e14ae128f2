//! Finding the distinct values of a column, and looking them up again.

use bytemuck::{cast_slice_mut, pod_align_to_mut};

use super::element::{Element, for_width};
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::Each;

/// A table has at least this many slots for each value, so that most are found in the first that is tried.
const SLOTS_PER_VALUE: usize = 8;

/// The slot that is tried first for `value`, among 2 to the `bits`.
#[inline(always)]
fn first_slot(value: u64, bits: u32) -> usize {
    /// 2^64 over the golden ratio. Floats differ in their top bits, so those are first folded down.
    const SPREADER: u64 = 0x9E37_79B9_7F4A_7C15;
    ((value ^ value >> 32).wrapping_mul(SPREADER) >> (64 - bits)) as usize
}

/// The most values that [`repeats`] takes.
pub(crate) const MAX_PICKS: usize = 256;

/// Writes to the front of `times` how often each distinct one of `values` occurs, and returns those counts.
pub(crate) fn repeats(values: impl Iterator<Item = u64>, times: &mut [u16; MAX_PICKS]) -> &[u16] {
    const BITS: u32 = (8 * MAX_PICKS).ilog2();
    let (mut slots, mut seen, mut len) = ([0u8; 1 << BITS], [0; MAX_PICKS], 0);
    times.fill(0);
    // Number 0 marks a free slot, so the last value is left out.
    for value in values.take(MAX_PICKS - 1) {
        let mut slot = first_slot(value, BITS);
        // Whether a value is new is hard to foresee, so only a collision is a branch.
        seen[0] = value;
        while seen[usize::from(slots[slot])] != value {
            slot = (slot + 1) % slots.len();
        }
        len += u8::from(slots[slot] == 0);
        let number = core::hint::select_unpredictable(slots[slot] == 0, len, slots[slot]);
        (slots[slot], seen[usize::from(number)]) = (number, value);
        times[usize::from(number)] += 1;
    }
    &times[1..=usize::from(len)]
}

/// The distinct values of a column, each numbered from 1 as it is first met.
pub(crate) struct Distinct<'a> {
    /// A hash table of those numbers, with 0 for none. Later, each number's index among the sorted values.
    slots: &'a mut [u16],
    /// By number.
    values: &'a mut [u64],
    /// Room to sort them.
    keys: &'a mut [u64],
    len: usize,
}

impl<'a> Distinct<'a> {
    /// For at most `most` values, fewer than 65,536. `None` if `room` is too short.
    pub(crate) fn new(most: usize, room: &'a mut [u8]) -> Option<Self> {
        let slots = (SLOTS_PER_VALUE * most).next_power_of_two().max(8);
        // One word is for alignment, which must not decide whether the room is long enough.
        let room = room.get_mut(..2 * slots + 8 * (2 * most + 2))?;
        let (values, rest) = pod_align_to_mut(room).1.split_at_mut(most + 1);
        let (keys, rest) = rest.split_at_mut(most);
        let slots = &mut cast_slice_mut(rest)[..slots];
        slots.fill(0);
        Some(Self { slots, values, keys, len: 0 })
    }

    /// Writes each element's number to `numbers`, in two bytes, and returns how many values there are. `None`
    /// if they are too many, or collide so often that finding them would take long.
    pub(crate) fn find(
        &mut self,
        width: usize,
        elements: &[u8],
        numbers: &mut [u8],
    ) -> Option<usize> {
        fn of<T: Element>(
            table: &mut Distinct<'_>,
            elements: &[u8],
            numbers: &mut [u8],
        ) -> Option<usize> {
            let (slots, values, elements) =
                (&mut *table.slots, &mut *table.values, T::slice(elements));
            let (bits, last_slot, mut len) = (slots.len().ilog2(), slots.len() - 1, 0);
            let mut tries_left = elements.len();
            for (&element, to) in elements.iter().zip(u16::slice_mut(numbers)) {
                let value = T::load(element).into();
                let mut slot = first_slot(value, bits);
                let number = loop {
                    let number = slots[slot & last_slot];
                    if number == 0 {
                        len += 1;
                        *values.get_mut(len)? = value;
                        slots[slot & last_slot] = len as u16;
                        break len as u16;
                    } else if values[usize::from(number)] == value {
                        break number;
                    }
                    (slot, tries_left) = (slot + 1, tries_left.checked_sub(1)?);
                };
                *to = number.store();
            }
            table.len = len;
            Some(len)
        }
        for_width!(width, of)(self, elements, numbers)
    }

    pub(crate) fn values(&self) -> &[u64] {
        &self.values[1..=self.len]
    }

    /// Writes the values to `out` in `width` bytes each, in the order of their keys, no two of which are equal.
    /// `out` has room for a word more.
    pub(crate) fn sort(&mut self, key: impl Fn(u64) -> i64, width: usize, out: &mut [u8]) {
        const NUMBER: u64 = u16::MAX as u64;
        // Plain words sort the quickest. So each has a value's number, under as much of its key as fits.
        let keys = self.values().iter().map(|&value| key(value));
        let (least, most) =
            keys.fold((i64::MAX, i64::MIN), |(least, most), key| (least.min(key), most.max(key)));
        let (words, unused_bits) =
            (&mut self.keys[..self.len], (most.abs_diff(least) | 1).leading_zeros());
        for (number, word) in (1..).zip(&mut *words) {
            *word =
                key(self.values[number]).abs_diff(least) << unused_bits & !NUMBER | number as u64;
        }
        words.sort_unstable();
        for tied in
            words.chunk_by_mut(|a, b| a | NUMBER == b | NUMBER).filter(|tied| tied.len() > 1)
        {
            tied.sort_unstable_by_key(|word| key(self.values[(word & NUMBER) as usize]));
        }
        for (index, number) in words.iter().map(|word| (word & NUMBER) as usize).enumerate() {
            out[index * width..][..8].copy_from_slice(&self.values[number].to_le_bytes());
            self.slots[number] = index as u16;
        }
    }

    /// Replaces `numbers` by the indices of their sorted values, in `index_width` bytes each from the front.
    pub(crate) fn renumber(&self, index_width: usize, numbers: &mut [u8]) {
        /// Through so many at a time, no load waits to see where the last store went.
        const BATCH: usize = 8;
        let last_slot = self.slots.len() - 1;
        let index_of = |number: [u8; 2]| self.slots[usize::from(u16::load(number)) & last_slot];
        if index_width == 2 {
            return u16::slice_mut(numbers)
                .iter_mut()
                .for_each(|number| *number = index_of(*number).store());
        }
        let count = numbers.len() / 2;
        for at in (0..count - count % BATCH).step_by(BATCH) {
            let batch: [[u8; 2]; BATCH] =
                *numbers[2 * at..].as_chunks().0.first_chunk().expect("it is whole");
            numbers[at..][..BATCH].copy_from_slice(&batch.each(|number| index_of(number) as u8));
        }
        for at in count - count % BATCH..count {
            numbers[at] = index_of([numbers[2 * at], numbers[2 * at + 1]]) as u8;
        }
    }
}

/// Fills `out` with the value that each of `indices` names. Returns false if one is past the last.
pub(crate) fn look_up(
    backend: Backend,
    (width, index_width): (usize, usize),
    values: &[u8],
    indices: &[u8],
    out: &mut [u8],
) -> bool {
    fn of<T: Element>(
        backend: Backend,
        index_width: usize,
        values: &[u8],
        indices: &[u8],
        out: &mut [u8],
    ) -> bool {
        (if index_width == 1 { by::<T, u8> } else { by::<T, u16> })(backend, values, indices, out)
    }
    fn by<T: Element, I: Element>(
        backend: Backend,
        values: &[u8],
        indices: &[u8],
        out: &mut [u8],
    ) -> bool {
        let (values, indices) = (T::slice(values), I::slice(indices));
        let highest = dispatch!(backend, |simd| {
            let mut highest = I::of(0);
            for &index in indices {
                highest = highest.max(I::load(index));
            }
            highest
        });
        if highest.into() >= values.len() as u64 {
            return false;
        }
        // A gather instruction is no quicker than these loads.
        for (&index, to) in indices.iter().zip(T::slice_mut(out)) {
            // SAFETY: no index is above `highest`.
            *to = unsafe { *values.get_unchecked(I::load(index).into() as usize) };
        }
        true
    }
    for_width!(width, of)(backend, index_width, values, indices, out)
}
