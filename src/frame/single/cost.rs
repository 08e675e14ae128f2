//! Estimates what bytes will take once coded, from their counts, in integers and without building a code.

use crate::code::{LOG_SHIFT, fixed_log2};

/// How often each byte value occurs. The sum is at most the length of a block.
pub(super) type Counts = [u32; 256];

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

/// The bits that a part takes, if `counts` come from one in `scale` of its bytes.
#[inline(always)]
pub(super) fn part_bits(counts: &Counts, scale: u32) -> u32 {
    let (mut total, mut top, mut used, mut singletons, mut sum) = (0, 0, 0, 0, 0);
    for &count in counts {
        total += count;
        top = count.max(top);
        used += u32::from(count != 0);
        singletons += u32::from(count == 1);
        sum += n_log_n(count);
    }
    if used <= 1 && scale == 1 {
        return RUN_BITS;
    }
    // Entropy flatters a dominant symbol, whose codeword cannot be shorter than one bit.
    let bits = if top * 5 > total * 2 {
        total + (n_log_n(total - top).saturating_sub(sum - n_log_n(top)) >> LOG_SHIFT)
    } else {
        n_log_n(total).saturating_sub(sum) >> LOG_SHIFT
    };
    let overfit =
        (used * OVERFIT_PER_SYMBOL + singletons * OVERFIT_PER_SINGLETON) * (scale - 1) / 4;
    let coded = bits * scale + overfit + TABLE_BITS + used * TABLE_BITS_PER_SYMBOL;
    coded.min(total * scale * u8::BITS + RUN_BITS)
}

#[inline(always)]
pub(super) fn add(sum: &mut Counts, counts: &Counts) {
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
    use crate::frame::header::BLOCK_LEN;

    #[test]
    fn no_symbol_costs_less_than_a_bit_or_more_than_a_byte() {
        let mut skewed = [0; 256];
        (skewed[0], skewed[1]) = (99_999, 1);
        assert_eq!(part_bits(&skewed, 1), 100_000 + TABLE_BITS + 2 * TABLE_BITS_PER_SYMBOL);
        assert_eq!(part_bits(&[512; 256], 1), 8 * BLOCK_LEN as u32 + RUN_BITS);
    }
}
