//! The table that an encoder looks codewords up in.

/// The bits that a word holds beside an unfinished byte.
pub(super) const GROUP_BITS: u64 = 64 - 8;

/// The longest codeword that can be written: four must make a group.
pub(crate) const MAX_LENGTH: u32 = GROUP_BITS as u32 / 4;

/// A codeword for each byte value. Values that were never set take no bits.
#[derive(Clone, Debug)]
pub(crate) struct Codewords {
    /// Each codeword, complemented, at the top of a word whose lowest byte is its length.
    words: [u64; 256],
    /// The top and the lowest bytes of `words`.
    pub(super) tails: [u8; 256],
    pub(super) lengths: [u8; 256],
    /// Every bit of a codeword that is set in any of `words`.
    union: u64,
    pub(super) longest: u32,
}

impl Codewords {
    pub(crate) const fn new() -> Self {
        Self { words: [0; 256], tails: [0; 256], lengths: [0; 256], union: 0, longest: 0 }
    }

    /// Gives each byte its codeword of `length` bits, of which the lowest is written first.
    #[inline(always)]
    pub(crate) fn set(&mut self, length: u32, codewords: impl Iterator<Item = (u8, u32)>) {
        assert!((1..=MAX_LENGTH).contains(&length));
        let mut union = 0;
        for (byte, bits) in codewords {
            let (byte, word) = (usize::from(byte), u64::from(!bits) << (64 - length));
            self.words[byte] = word | u64::from(length);
            (self.tails[byte], self.lengths[byte]) = ((word >> 56) as u8, length as u8);
            union |= word | 1;
        }
        self.union |= union;
        self.longest = self.longest.max(length * (union & 1) as u32);
    }

    /// As [`set`](Self::set) for all bytes at once, in loops that vectorise. Here the first bit of a
    /// codeword is its highest, and a length of zero stands for none.
    #[inline(always)]
    pub(crate) fn set_all(&mut self, codewords: &[u16; 256], lengths: &[u8; 256]) {
        let longest = lengths.iter().fold(0, |longest, &length| length.max(longest));
        assert!(u32::from(longest) <= MAX_LENGTH);
        let (mut tops, mut union) = ([0; 256], 0);
        for (byte, top) in tops.iter_mut().enumerate() {
            *top = ((!codewords[byte] as u32 & ((1 << (lengths[byte] % 16)) - 1)) as u16)
                .reverse_bits();
            self.tails[byte] = (*top >> 8) as u8;
            union |= *top;
        }
        for ((word, top), &length) in self.words.iter_mut().zip(tops).zip(lengths) {
            *word = u64::from(top) << 48 | u64::from(length);
        }
        (self.lengths, self.union, self.longest) =
            (*lengths, u64::from(union) << 48, longest.into());
    }

    /// The bits and the length that `byte` was given, or zeros.
    pub(crate) fn get(&self, byte: u8) -> (u32, u32) {
        let length = u32::from(self.lengths[usize::from(byte)]);
        ((!self.words[usize::from(byte)] >> 32 >> (32 - length)) as u32, length)
    }

    /// Whether `tails` holds all the zeros of every codeword, as it does for a canonical code.
    pub(super) fn tails_suffice(&self) -> bool {
        self.union << 8 >> 16 == 0
    }

    #[inline(always)]
    pub(super) fn join(&self, bytes: &[u8]) -> Group {
        let (mut joined, mut sum) = (0u64, 0u64);
        for &byte in bytes {
            let word = self.words[usize::from(byte)];
            (joined, sum) = (joined.wrapping_shr(word as u32) | word, sum.wrapping_add(word));
        }
        Group { bits: joined & !0xFF, length: sum & 0xFF }
    }
}

/// Some codewords, complemented, at the top of a word, the last highest.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) bits: u64,
    pub(super) length: u64,
}
