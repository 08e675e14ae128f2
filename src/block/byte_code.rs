//! A canonical code for bytes, in the form that both layouts build their tables from.

use crate::Error;
use crate::kernel::codes::unclaimed::List;

/// The longest codeword that a header can describe.
pub(super) const MAX_LENGTH: usize = 15;

/// How many symbols have each length. Entry 0 counts the unused symbols that a header lists.
pub(crate) type Profile = [u16; MAX_LENGTH + 1];

/// The symbols of each length, in increasing order.
#[derive(Clone, Debug)]
pub(super) struct ByteCode {
    pub(super) profile: Profile,
    starts: [u16; MAX_LENGTH + 1],
    /// Long enough for a whole list to start at any symbol.
    symbols: [u8; 256 + size_of::<List>()],
    listed: usize,
}

impl ByteCode {
    pub(super) const fn new() -> Self {
        Self { profile: [0; _], starts: [0; _], symbols: [0; _], listed: 0 }
    }

    pub(super) fn from_lengths(lengths: &[u8; 256]) -> Self {
        let mut code = Self::new();
        for length in 1..=MAX_LENGTH {
            let symbols =
                (0..=u8::MAX).filter(|&symbol| usize::from(lengths[usize::from(symbol)]) == length);
            code.add(length, |list| {
                list.iter_mut().zip(symbols).map(|(to, symbol)| *to = symbol).count()
            });
        }
        code
    }

    /// Adds the symbols of `length`: `fill` lists them, and returns how many they are.
    #[inline(always)]
    pub(super) fn add(&mut self, length: usize, fill: impl FnOnce(&mut List) -> usize) -> usize {
        let list = self.symbols[self.listed..].first_chunk_mut();
        let count = fill(list.expect("a code lists at most 256 symbols"));
        (self.starts[length], self.profile[length]) = (self.listed as u16, count as u16);
        self.listed += count;
        count
    }

    #[inline(always)]
    pub(super) fn symbols(&self, length: usize) -> &[u8] {
        &self.symbols[self.starts[length].into()..][..self.profile[length].into()]
    }

    /// A lookup table that starts with the symbols of `length`, less the first `skip`.
    #[inline(always)]
    pub(super) fn table(&self, length: usize, skip: usize) -> &[u8; 256] {
        let start = usize::from(self.starts[length]) + skip;
        self.symbols[start..].first_chunk().expect("a code lists at most 256 symbols")
    }

    #[inline(always)]
    pub(super) fn longest(&self) -> usize {
        self.profile.iter().rposition(|&count| count != 0).unwrap_or(0)
    }

    /// Checks that the code uses every codeword, and none twice.
    #[inline(always)]
    pub(super) fn check_complete(&self) -> Result<(), Error> {
        let used = self.profile[1..].iter().fold(0, |sum, &count| 2 * sum + u32::from(count));
        match used.cmp(&(1 << MAX_LENGTH)) {
            core::cmp::Ordering::Greater => Err(Error::OversubscribedCode),
            core::cmp::Ordering::Less => Err(Error::IncompleteCode),
            core::cmp::Ordering::Equal => Ok(()),
        }
    }
}
