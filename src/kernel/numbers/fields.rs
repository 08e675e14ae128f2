//! Moving fields between their records and their columns.
//!
//! No vector instruction serves every stride, so that takes a load and a store for each record. But neighbouring
//! fields of one length move together, as one *word*, which vectors cut up or put together.

use super::element::Element;
use super::mapping::halve;
use crate::kernel::cpu::{Backend, Simd, dispatch};

/// Where some fields of one length lie in records.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    /// The length of a record.
    pub(crate) stride: usize,
    pub(crate) at: usize,
    /// Of them all: 1, 2, 4 or 8, or 3 for one field.
    pub(crate) len: usize,
    /// A power of two.
    pub(crate) fields: usize,
    /// Only for three bytes.
    pub(crate) big_endian: bool,
}

impl Word {
    /// Its width once it is read.
    pub(crate) fn width(self) -> usize {
        self.len.next_power_of_two()
    }

    /// Its offset in each of `count` records, which take `len` bytes.
    #[inline(always)]
    fn offsets(self, count: usize, len: usize) -> impl Iterator<Item = usize> {
        let fits = self.at.checked_add(self.len).is_some_and(|end| end <= self.stride);
        assert!(
            fits && count.checked_mul(self.stride) == Some(len),
            "the words lie in the records"
        );
        (0..count).map(move |nth| self.at + nth * self.stride)
    }
}

/// Fills `words` with that of each of `records`. Three bytes are widened with their sign.
pub(crate) fn read_words(word: Word, records: &[u8], words: &mut [u8]) {
    fn read<T: Element, const LEN: usize>(
        word: Word,
        records: &[u8],
        words: &mut [u8],
        widen: impl Fn([u8; LEN]) -> T::Stored,
    ) {
        let words = T::slice_mut(words);
        assert_eq!(word.len, LEN);
        for (at, to) in word.offsets(words.len(), records.len()).zip(words) {
            // SAFETY: `offsets` has checked that the word lies within the records.
            *to = widen(unsafe { *records.as_ptr().add(at).cast() });
        }
    }
    let widened = |bytes: [u8; 4]| (i32::from_le_bytes(bytes) >> 8).to_le_bytes();
    match (word.len, word.big_endian) {
        (1, _) => read::<u8, 1>(word, records, words, |bytes| bytes),
        (2, _) => read::<u16, 2>(word, records, words, |bytes| bytes),
        (3, false) => read::<u32, 3>(word, records, words, |[a, b, c]| widened([0, a, b, c])),
        (3, true) => read::<u32, 3>(word, records, words, |[a, b, c]| widened([0, c, b, a])),
        (4, _) => read::<u32, 4>(word, records, words, |bytes| bytes),
        _ => read::<u64, 8>(word, records, words, |bytes| bytes),
    }
}

/// Undoes [`read_words`].
pub(crate) fn write_words(word: Word, words: &[u8], records: &mut [u8]) {
    fn write<T: Element, const LEN: usize>(
        word: Word,
        words: &[u8],
        records: &mut [u8],
        narrow: impl Fn(T::Stored) -> [u8; LEN],
    ) {
        let words = T::slice(words);
        assert_eq!(word.len, LEN);
        for (at, &element) in word.offsets(words.len(), records.len()).zip(words) {
            // SAFETY: `offsets` has checked that the word lies within the records.
            unsafe { *records.as_mut_ptr().add(at).cast() = narrow(element) };
        }
    }
    match (word.len, word.big_endian) {
        (1, _) => write::<u8, 1>(word, words, records, |bytes| bytes),
        (2, _) => write::<u16, 2>(word, words, records, |bytes| bytes),
        (3, false) => write::<u32, 3>(word, words, records, |[a, b, c, _]| [a, b, c]),
        (3, true) => write::<u32, 3>(word, words, records, |[a, b, c, _]| [c, b, a]),
        (4, _) => write::<u32, 4>(word, words, records, |bytes| bytes),
        _ => write::<u64, 8>(word, words, records, |bytes| bytes),
    }
}

/// The instance of a generic function for numbers of `$width` bytes that have halves.
macro_rules! for_halves {
    ($width:expr, $function:ident) => {
        match $width {
            2 => $function::<u16>,
            4 => $function::<u32>,
            _ => $function::<u64>,
        }
    };
}

/// Writes the low half of each of `words`, which have `width` bytes, to `low`, and the other to `high`.
pub(crate) fn cut_words(backend: Backend, width: usize, words: &[u8], [low, high]: [&mut [u8]; 2]) {
    fn of<T: Element>(backend: Backend, words: &[u8], low: &mut [u8], high: &mut [u8]) {
        dispatch!(backend, |simd| halve(words, low, high, core::convert::identity::<T>));
    }
    for_halves!(width, of)(backend, words, low, high);
}

/// Undoes [`cut_words`].
pub(crate) fn join_words(
    backend: Backend,
    width: usize,
    [low, high]: [&[u8]; 2],
    words: &mut [u8],
) {
    fn of<T: Element>(backend: Backend, low: &[u8], high: &[u8], words: &mut [u8]) {
        let halves = T::Half::slice(low).iter().zip(T::Half::slice(high));
        dispatch!(backend, |simd| for (word, (&low, &high)) in
            T::slice_mut(words).iter_mut().zip(halves)
        {
            let [low, high]: [u64; 2] = [T::Half::load(low).into(), T::Half::load(high).into()];
            *word = T::of(low | high << (4 * T::WIDTH)).store();
        });
    }
    for_halves!(width, of)(backend, low, high, words);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(panic = "unwind")]
    #[should_panic = "the words lie in the records"]
    fn an_offset_that_wraps_is_refused() {
        let word = Word { stride: 4, at: usize::MAX, len: 2, fields: 1, big_endian: false };
        read_words(word, &[0; 4], &mut [0; 2]);
    }
}
