//! Estimates what bytes will take once coded, from their counts, in integers and without building a code.

use crate::code::{LOG_SHIFT, fixed_log2};

/// How often each byte value occurs. The sum is at most the length of a block.
pub(crate) type Counts = [u32; 256];

/// A code table and a part's header take about this many bits, and this many for each symbol in use.
const TABLE_BITS: u32 = 200;
const TABLE_BITS_PER_SYMBOL: u32 = 3;
/// A part of one repeated byte, with its header.
const RUN_BITS: u32 = 56;

/// A code fits the sample that it is made from better than it fits the rest, by about this many quarters
/// of a bit for each symbol seen (Miller and Madow's correction).
const OVERFIT_PER_SYMBOL: u32 = 3;
/// And by this many more for each seen only once, since those stand for others that were missed.
const OVERFIT_PER_SINGLETON: u32 = 5;

/// Whole lengths cost a symbol about one bit in this many, beyond its entropy.
const ROUNDING_SHARE: u32 = 32;

/// Huffman's code gives one bit to a symbol that makes more than this share.
const ONE_BIT_PERCENT: u32 = 40;

/// What some bytes will take, in bits.
#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// With a codeword for each byte.
    pub(crate) bytewise: u32,
    /// With tuples, if bytes do not depend on their neighbours.
    pub(crate) least: u32,
}

impl Estimate {
    /// For bytes that are all the same.
    pub(crate) const CONSTANT: Self = Self { bytewise: RUN_BITS, least: RUN_BITS };

    /// `counts` come from one in `scale` of the bytes.
    #[inline(always)]
    pub(crate) fn of(counts: &Counts, scale: u32) -> Self {
        let (mut total, mut top, mut used, mut singletons, mut sum) = (0, 0, 0, 0, 0);
        for &count in counts {
            total += count;
            top = count.max(top);
            used += u32::from(count != 0);
            singletons += u32::from(count == 1);
            sum += n_log_n(count);
        }
        if used <= 1 {
            return Self::CONSTANT;
        }
        let entropy = n_log_n(total).saturating_sub(sum) >> LOG_SHIFT;
        // Entropy flatters a dominant symbol, whose codeword cannot be shorter than one bit.
        let bytewise = if top * 100 > total * ONE_BIT_PERCENT {
            total + (n_log_n(total - top).saturating_sub(sum - n_log_n(top)) >> LOG_SHIFT)
        } else {
            entropy
        } + (total - top) / ROUNDING_SHARE;
        let overfit =
            (used * OVERFIT_PER_SYMBOL + singletons * OVERFIT_PER_SINGLETON) * (scale - 1) / 4;
        let overhead = overfit + TABLE_BITS + used * TABLE_BITS_PER_SYMBOL;
        let stored = total * scale * u8::BITS + RUN_BITS;
        let bytewise = (bytewise * scale + overhead).min(stored);
        let tuples = (entropy + entropy / ROUNDING_SHARE) * scale + overhead + TABLE_BITS;
        Self { bytewise, least: tuples.min(bytewise) }
    }
}

#[inline(always)]
pub(crate) fn add(sum: &mut Counts, counts: &Counts) {
    sum.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
}

/// `n * log2(n)`, which fits in 32 bits for a block.
#[inline(always)]
fn n_log_n(n: u32) -> u32 {
    n * fixed_log2(n)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::MAX_LEN;

    #[test]
    fn no_symbol_costs_less_than_a_bit_or_more_than_a_byte() {
        let mut skewed = [0; 256];
        (skewed[0], skewed[1]) = (99_999, 1);
        assert_eq!(
            Estimate::of(&skewed, 1).bytewise,
            100_000 + TABLE_BITS + 2 * TABLE_BITS_PER_SYMBOL
        );
        assert_eq!(Estimate::of(&[512; 256], 1).bytewise, 8 * MAX_LEN as u32 + RUN_BITS);
    }
}
