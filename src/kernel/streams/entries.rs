//! The tables that a decoder looks bits up in.

/// The most bits that one lookup reads.
pub(crate) const TABLE_BITS: u32 = 11;
pub(crate) const TABLE_LEN: usize = 1 << TABLE_BITS;

/// Entries, of which the first `1 << bits` are in use.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a, E> {
    pub(crate) entries: &'a [E; TABLE_LEN],
    pub(crate) bits: u32,
}

/// A decode table's entry. From the top down it holds symbols, so that a big-endian store writes
/// them out; its lowest byte is the bits that they take, so that it is its own shift count.
///
/// # Safety
///
/// No value's `count` is above `CAPACITY`, which is at most the size of `Bytes`. An entry is an
/// integer of that size. If it can hold several symbols, its second lowest byte is the count.
pub(crate) unsafe trait Entry: Copy {
    /// The most symbols in an entry.
    const CAPACITY: usize;
    type Bytes;

    fn to_be_bytes(self) -> Self::Bytes;
    fn shift(self) -> u32;
    fn count(&self) -> usize;
}

/// One symbol.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Single(u16);

impl Single {
    #[inline(always)]
    pub(crate) fn new(symbol: u8, length: u8) -> Self {
        Self(u16::from_be_bytes([symbol, length]))
    }
}

// SAFETY: the count is always 1.
unsafe impl Entry for Single {
    const CAPACITY: usize = 1;
    type Bytes = [u8; 2];

    #[inline(always)]
    fn to_be_bytes(self) -> [u8; 2] {
        self.0.to_be_bytes()
    }

    #[inline(always)]
    fn shift(self) -> u32 {
        self.0.into()
    }

    #[inline(always)]
    fn count(&self) -> usize {
        1
    }
}

/// Up to six symbols, above a byte that counts them. The default holds none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Multiple(u64);

impl Multiple {
    /// These symbols and then `symbol`, for which there must be room.
    #[inline(always)]
    pub(crate) fn followed_by(self, symbol: u8, length: u8) -> Self {
        // The decoding loop relies on the count, whatever else an entry holds.
        let sum = self.0 + (0x100 | u64::from(length));
        assert!((sum as u16 >> 8) as usize <= Self::CAPACITY);
        Self(sum | u64::from(symbol) << 56 >> (8 * self.count()))
    }
}

// SAFETY: the default counts none, and `followed_by`, which makes all the others, checks the count.
unsafe impl Entry for Multiple {
    const CAPACITY: usize = 6;
    type Bytes = [u8; 8];

    #[inline(always)]
    fn to_be_bytes(self) -> [u8; 8] {
        self.0.to_be_bytes()
    }

    #[inline(always)]
    fn shift(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn count(&self) -> usize {
        second_lowest_byte(bytemuck::bytes_of(&self.0))
    }
}

/// As [`Multiple`] for up to two symbols, which halves the table.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Double(u32);

impl From<Multiple> for Double {
    /// There must be room for the symbols.
    #[inline(always)]
    fn from(entry: Multiple) -> Self {
        assert!(entry.count() <= Self::CAPACITY);
        Self(((entry.0 >> 48) as u32) << 16 | u32::from(entry.0 as u16))
    }
}

// SAFETY: the default counts none, and `from`, which makes all the others, checks the count.
unsafe impl Entry for Double {
    const CAPACITY: usize = 2;
    type Bytes = [u8; 4];

    #[inline(always)]
    fn to_be_bytes(self) -> [u8; 4] {
        self.0.to_be_bytes()
    }

    #[inline(always)]
    fn shift(self) -> u32 {
        self.0
    }

    #[inline(always)]
    fn count(&self) -> usize {
        second_lowest_byte(bytemuck::bytes_of(&self.0))
    }
}

/// Read as a byte of its own, a count is one instruction rather than three.
#[inline(always)]
fn second_lowest_byte(number: &[u8]) -> usize {
    number[if cfg!(target_endian = "little") { 1 } else { number.len() - 2 }].into()
}
