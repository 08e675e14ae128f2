//! One binary codeword.

use core::fmt;
use core::num::NonZeroU128;
use core::str::FromStr;

use super::error::Error;
use super::fraction::Fraction;
use super::limits::MAX_LENGTH;

/// A string of 1 to [`MAX_LENGTH`] bits.
///
/// Codewords compare as a canonical code lists them: by length, and then by value.
///
/// ```
/// use huffkraft::code::Codeword;
///
/// let codeword: Codeword = "0110".parse()?;
/// assert_eq!((codeword.bits(), codeword.length()), (0b0110, 4));
/// assert_eq!(codeword.fraction().to_string(), "3/8");
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Codeword {
    /// The bits, below a one that marks their length.
    marked: NonZeroU128,
}

impl Codeword {
    /// The codeword that spells the number `bits` in `length` binary digits.
    ///
    /// # Errors
    /// If the length is zero or above [`MAX_LENGTH`], or the number does not fit in it.
    pub fn new(bits: u128, length: u8) -> Result<Self, Error> {
        if (1..=MAX_LENGTH).contains(&length) && bits >> length == 0 {
            Ok(Self::from_parts(bits, length))
        } else {
            Err(Error::MalformedCodeword)
        }
    }

    /// [`Self::new`] for parts that are known to be right.
    #[inline]
    pub(super) fn from_parts(bits: u128, length: u8) -> Self {
        Self { marked: NonZeroU128::new(1 << length | bits).expect("the mark is a one") }
    }

    /// The codeword as a number, whose highest of [`Self::length`] bits comes first.
    #[inline]
    pub fn bits(self) -> u128 {
        self.marked.get() ^ 1 << self.length()
    }

    /// How many bits it has.
    #[inline]
    pub fn length(self) -> u8 {
        self.marked.ilog2() as u8
    }

    /// The codeword read as the digits after a binary point.
    pub fn fraction(self) -> Fraction {
        Fraction::new(self.bits(), self.length())
    }

    /// Whether `prefix` is the start of this codeword, or all of it.
    pub(super) fn starts_with(self, prefix: Self) -> bool {
        let extra = self.length().checked_sub(prefix.length());
        extra.is_some_and(|extra| self.marked.get() >> extra == prefix.marked.get())
    }
}

impl FromStr for Codeword {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let length = u8::try_from(text.len()).map_err(|_| Error::MalformedCodeword)?;
        let bits = text.chars().try_fold(0, |bits, c| Some(bits << 1 | u128::from(c.to_digit(2)?)));
        Self::new(bits.ok_or(Error::MalformedCodeword)?, length)
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&alloc::format!("{:b}", self.marked)[1..])
    }
}

impl fmt::Debug for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
