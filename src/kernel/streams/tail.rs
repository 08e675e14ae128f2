//! Adding bits to the end of an output, a word at a time.

use super::codewords::Group;

/// Where there is room, writes reach this many bytes past the start of the last byte in use.
pub(crate) const OVERRUN: usize = 8;

/// Writes the `count` bits of `bits`, at most 56, at bit `position` of `dst`, and zeros after them.
/// Returns the position that follows, or `None` if they do not fit.
#[inline(always)]
pub(crate) fn put_bits(dst: &mut [u8], position: usize, bits: u64, count: usize) -> Option<usize> {
    let earlier = u64::from(*dst.get(position / 8).unwrap_or(&0)) & ((1 << (position % 8)) - 1);
    put_word(dst, position / 8, earlier | bits << (position % 8));
    Some(position + count).filter(|end| end.div_ceil(8) <= dst.len())
}

/// Writes as much of `word` as fits at index `at`.
#[inline(always)]
pub(super) fn put_word(dst: &mut [u8], at: usize, word: u64) {
    #[cold]
    fn put_part(dst: &mut [u8], at: usize, word: u64) {
        dst.iter_mut().skip(at).zip(word.to_le_bytes()).for_each(|(to, byte)| *to = byte);
    }
    match dst.get_mut(at..at + OVERRUN) {
        Some(to) => to.copy_from_slice(&word.to_le_bytes()),
        None => put_part(dst, at, word),
    }
}

/// The end of the output so far.
pub(super) struct Tail {
    /// The latest bits, complemented, the last one highest.
    pub(super) recent: u64,
    pub(super) position: usize,
}

impl Tail {
    #[inline(always)]
    pub(super) fn at(dst: &[u8], position: usize) -> Self {
        let recent = u64::from(!*dst.get(position / 8).unwrap_or(&0)) << 56 << (8 - position % 8);
        Self { recent, position }
    }

    /// Writes the unfinished byte. Returns the position before the last `filler` bits, if it fits.
    #[inline(always)]
    pub(super) fn finish(self, dst: &mut [u8], filler: usize) -> Option<usize> {
        if let Some(byte) = dst.get_mut(self.position / 8) {
            *byte = (!self.recent >> 56 >> (8 - self.position % 8)) as u8;
        }
        Some(self.position - filler).filter(|end| end.div_ceil(8) <= dst.len())
    }

    /// Adds a group. Returns the index of the first byte that this changes, and the word from there.
    #[inline(always)]
    pub(super) fn append(&mut self, Group { bits, length }: Group) -> (usize, u64) {
        let at = self.position / 8;
        self.recent = self.recent.wrapping_shr(length as u32) | bits;
        self.position += length as usize;
        let spare = (8 * at).wrapping_sub(self.position) as u32;
        (at, !self.recent.wrapping_shr(spare))
    }
}
