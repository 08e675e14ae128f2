//! Exact binary fractions.

use alloc::format;
use core::fmt;

use super::limits::MAX_LENGTH;

/// An exact binary fraction: a Kraft sum, or a codeword's place between zero and one.
///
/// It prints in lowest terms, or with `{:b}` in binary.
///
/// ```
/// use huffkraft::code::{Codebook, Fraction};
///
/// let sum = Codebook::from_lengths(&[1, 2, 3])?.kraft_sum();
/// assert!(sum < Fraction::ONE);
/// assert_eq!(format!("{sum} {sum:b} {}", sum.to_f64()), "7/8 0.111 0.875");
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fraction {
    whole: u64,
    /// The rest, in parts of [`DENOMINATOR`].
    parts: u128,
}

const DENOMINATOR: u128 = 1 << MAX_LENGTH;

impl Fraction {
    /// The Kraft sum of a code without codewords.
    pub const ZERO: Self = Self { whole: 0, parts: 0 };

    /// The Kraft sum of a complete code.
    pub const ONE: Self = Self { whole: 1, parts: 0 };

    /// `numerator / 2^exponent`, which must be below 2^64.
    pub(super) fn new(numerator: u128, exponent: u8) -> Self {
        let parts = (numerator << (MAX_LENGTH - exponent)) % DENOMINATOR;
        Self { whole: (numerator >> exponent) as u64, parts }
    }

    pub(super) fn plus(self, other: Self) -> Self {
        let parts = self.parts + other.parts;
        let whole = self.whole + other.whole + (parts / DENOMINATOR) as u64;
        Self { whole, parts: parts % DENOMINATOR }
    }

    /// The part before the binary point.
    pub fn whole(self) -> u64 {
        self.whole
    }

    /// The part after the binary point, as a numerator and a denominator in lowest terms.
    pub fn fractional(self) -> (u128, u128) {
        let common = (self.parts | DENOMINATOR).trailing_zeros();
        (self.parts >> common, DENOMINATOR >> common)
    }

    /// The value, rounded.
    pub fn to_f64(self) -> f64 {
        self.whole as f64 + self.parts as f64 / DENOMINATOR as f64
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match (self.whole, self.fractional()) {
            (whole, (0, _)) => format!("{whole}"),
            (0, (numerator, denominator)) => format!("{numerator}/{denominator}"),
            (whole, (numerator, denominator)) => format!("{whole} + {numerator}/{denominator}"),
        })
    }
}

impl fmt::Binary for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (numerator, denominator) = self.fractional();
        let places = denominator.ilog2() as usize;
        f.pad(&format!("{:b}.{numerator:0places$b}", self.whole))
    }
}

impl fmt::Debug for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
