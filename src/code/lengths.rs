//! From counts to codeword lengths, and what they cost.

use alloc::vec;
use alloc::vec::Vec;

use super::error::{Error, check_alphabet};
use super::huffman;
use super::leaves::{self, Leaves, Weight};
use super::limits::MAX_LENGTH;
use super::package_merge::PackageMerge;

/// The codeword lengths of least cost for `counts`, none above `max_length` or [`MAX_LENGTH`].
///
/// A count of zero gets length 0, and a lone symbol length 1; any other code is complete. Of two
/// symbols with the same count, the smaller never has the longer codeword. The result is the same
/// on every platform and in every release. It takes O(n log n) time and O(n) memory.
///
/// ```
/// use huffkraft::code::lengths_from_counts;
///
/// assert_eq!(lengths_from_counts(&[8, 4, 0, 1, 1], None)?, [1, 2, 0, 3, 3]);
/// assert_eq!(lengths_from_counts(&[8, 4, 0, 1, 1], Some(2))?, [2, 2, 0, 2, 2]);
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
///
/// # Errors
/// If the used symbols cannot fit under the limit, or there are too many counts.
pub fn lengths_from_counts(counts: &[u64], max_length: Option<u8>) -> Result<Vec<u8>, Error> {
    lengths_in_radix(counts, 2, 0, max_length)
}

/// The lengths of least cost among those that leave a codeword unused.
pub(crate) fn incomplete_lengths(counts: &[u64], max_length: u8) -> Result<Vec<u8>, Error> {
    lengths_in_radix(counts, 2, 1, Some(max_length))
}

/// Leaves `spare` codewords unused. Inlined, so that the binary case is compiled with a constant radix.
#[inline(always)]
pub(super) fn lengths_in_radix(
    counts: &[u64],
    radix: usize,
    spare: usize,
    max_length: Option<u8>,
) -> Result<Vec<u8>, Error> {
    check_alphabet(counts.len())?;
    let max_length = max_length.unwrap_or(MAX_LENGTH).min(MAX_LENGTH);
    let symbols = counts.iter().filter(|&&count| count > 0).count();
    let room = if max_length == 0 { 0 } else { radix.saturating_pow(max_length.into()) };
    if symbols + spare > room {
        Err(Error::LimitTooSmall { symbols, max_length })
    } else if leaves::fit_u64(counts) {
        Ok(optimal_lengths::<u64>(counts, radix, spare, max_length))
    } else {
        Ok(optimal_lengths::<u128>(counts, radix, spare, max_length))
    }
}

#[inline(always)]
fn optimal_lengths<W: Weight>(
    counts: &[u64],
    radix: usize,
    spare: usize,
    max_length: u8,
) -> Vec<u8> {
    let mut leaves = Leaves::<W>::new(counts, radix, spare);
    let mut by_depth = huffman::leaves_by_depth(&mut leaves.weights, radix);
    if by_depth.len() > max_length.max(1).into() {
        leaves.restore(counts);
        let mut package_merge = PackageMerge::default();
        by_depth = package_merge.leaves_by_depth(&leaves.weights, radix, max_length).to_vec();
    }

    let mut lengths = vec![0; counts.len()];
    let mut start = 0;
    for (depth, reaching) in by_depth.iter().enumerate().rev() {
        let end = reaching.saturating_sub(leaves.unused());
        for &symbol in &leaves.symbols[start..end] {
            lengths[symbol as usize] = depth as u8 + 1;
        }
        start = end;
    }
    lengths
}

/// Counts in proportion to `probabilities`, to build a code from. They need not add up to one.
///
/// Each is exact to one part in 2<sup>63</sup> of the greatest, and only a zero gives a zero.
///
/// ```
/// use huffkraft::code::{counts_from_probabilities, lengths_from_counts};
///
/// let counts = counts_from_probabilities(&[0.05, 0.10, 0.25, 0.60])?;
/// assert_eq!(lengths_from_counts(&counts, None)?, [3, 3, 2, 1]);
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
///
/// # Errors
/// If a probability is negative, infinite or not a number, or there are too many.
pub fn counts_from_probabilities(probabilities: &[f64]) -> Result<Vec<u64>, Error> {
    check_alphabet(probabilities.len())?;
    if let Some(symbol) = probabilities.iter().position(|p| !(0.0..f64::INFINITY).contains(p)) {
        return Err(Error::InvalidProbability { symbol: symbol as u32 });
    }
    // Scaling by a power of two rounds nothing, so it is the same on every platform.
    let (_, exponent) = libm::frexp(probabilities.iter().copied().fold(0.0, f64::max));
    let count = |&p: &f64| (libm::scalbn(p, 64 - exponent) as u64).max(u64::from(p > 0.0));
    Ok(probabilities.iter().map(count).collect())
}

/// The exact size of a message with these `counts` under these `lengths`, in bits or digits.
///
/// ```
/// assert_eq!(huffkraft::code::cost(&[45, 13, 12, 16, 9, 5], &[1, 3, 3, 3, 4, 4]), Ok(224));
/// ```
///
/// # Errors
/// If a symbol that occurs has no length, or there are too many counts.
pub fn cost(counts: &[u64], lengths: &[u8]) -> Result<u128, Error> {
    check_alphabet(counts.len())?;
    let mut total = 0;
    for (symbol, &count) in counts.iter().enumerate() {
        let length = lengths.get(symbol).copied().unwrap_or(0);
        if length == 0 && count > 0 {
            return Err(Error::UnknownSymbol { symbol: symbol as u32 });
        }
        total += u128::from(count) * u128::from(length);
    }
    Ok(total)
}

/// The entropy of `counts` in bits per symbol, below which no code's mean length can go.
///
/// ```
/// assert_eq!(huffkraft::code::entropy(&[2, 1, 0, 1]), 1.5);
/// ```
pub fn entropy(counts: &[u64]) -> f64 {
    let total = counts.iter().map(|&count| u128::from(count)).sum::<u128>() as f64;
    let shares = counts.iter().filter(|&&count| count > 0).map(|&count| count as f64 / total);
    shares.fold(0.0, |sum, share| sum - share * libm::log2(share))
}
