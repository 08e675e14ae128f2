//! The stored code: for each length, its values as gaps or as runs.
//!
//! The cost follows the number of values that occur, not their size, and the decoder reads them in
//! the order of their codewords, with nothing to sort.

use alloc::vec::Vec;

use super::element::Value;
use super::error::{Error, grow};
use super::lookup::{MAX_LENGTH, Table};
use super::number;
use crate::Backend;
use crate::bits::{MsbFirst, Reader, Writer};

const LONGEST_BITS: u32 = 5;
const ORDER_BITS: u32 = 5;

/// Writes the code in which the ascending `values` have these `lengths`.
pub(super) fn write(writer: &mut Writer<MsbFirst>, values: &[u32], lengths: &[u8]) {
    let mut groups = [const { Vec::new() }; MAX_LENGTH];
    for (&value, &length) in values.iter().zip(lengths) {
        groups[usize::from(length) - 1].push(value);
    }
    let longest = groups.iter().rposition(|group| !group.is_empty()).map_or(0, |last| last + 1);
    writer.write(longest as u32, LONGEST_BITS);
    for group in &groups[..longest] {
        number::write(writer, group.len() as u64, 0);
        if !group.is_empty() {
            let [gaps, runs] = [false, true].map(|runs| Spelling::cheapest(group, runs));
            let (_, spelling) = if runs.0 < gaps.0 { runs } else { gaps };
            writer.write(spelling.runs.into(), 1);
            writer.write(spelling.order, ORDER_BITS);
            spelling.spell(group, |value, order| number::write(writer, value, order));
        }
    }
}

/// How the values of one length are written.
#[derive(Clone, Copy)]
struct Spelling {
    /// Whether each gap is followed by the number of consecutive values after it.
    runs: bool,
    /// The Exp-Golomb order of the gaps.
    order: u32,
}

impl Spelling {
    /// The order that suits the median gap, and its cost in bits.
    fn cheapest(group: &[u32], runs: bool) -> (u64, Self) {
        let mut widths = [0usize; 33];
        pieces(group, runs).for_each(|(gap, _)| widths[(32 - gap.leading_zeros()) as usize] += 1);
        let half = widths.iter().sum::<usize>().div_ceil(2);
        let median = (0..32).find(|&width| widths[..=width].iter().sum::<usize>() >= half);
        let median = median.unwrap_or(32);
        let priced = |order: usize| {
            let (spelling, mut bits) = (Self { runs, order: order.min(31) as u32 }, 0);
            spelling.spell(group, |value, order| bits += number::cost(value, order));
            (bits, spelling)
        };
        core::cmp::min_by_key(priced(median.saturating_sub(1)), priced(median), |&(bits, _)| bits)
    }

    /// Passes each number and its order to `put`.
    fn spell(self, group: &[u32], mut put: impl FnMut(u64, u32)) {
        for (gap, len) in pieces(group, self.runs) {
            put(gap.into(), self.order);
            if self.runs {
                put(len as u64 - 1, 0);
            }
        }
    }
}

/// Each single value, or each run of values, as the gap before it and its length.
fn pieces(group: &[u32], runs: bool) -> impl Iterator<Item = (u32, usize)> {
    let mut next = 0;
    group.chunk_by(move |&a, &b| runs && a + 1 == b).map(move |piece| {
        let gap = piece[0] - next;
        next = piece[piece.len() - 1].wrapping_add(1);
        (gap, piece.len())
    })
}

/// Reads a code of at most `max_values`.
pub(super) fn read<T: Value>(
    backend: Backend,
    reader: &mut Reader<'_, MsbFirst>,
    max_values: usize,
) -> Result<Table<T>, Error> {
    let longest = reader.read(LONGEST_BITS)? as usize;
    if longest > MAX_LENGTH {
        return Err(Error::Corrupt { rule: "a codeword is longer than 28 bits" });
    }
    let mut counts = [0; MAX_LENGTH + 1];
    let mut values = Vec::new();
    let mut free_codewords = 1u64;
    for slot in &mut counts[1..=longest] {
        let count = number::read(reader, 0)?;
        free_codewords = (2 * free_codewords)
            .checked_sub(count)
            .ok_or(Error::Corrupt { rule: "the code has more codewords than fit" })?;
        if count > (max_values - values.len()) as u64 {
            return Err(Error::Corrupt {
                rule: "the code has more codewords than there are values",
            });
        }
        *slot = count as u32;
        if count > 0 {
            let start = values.len();
            grow(&mut values, count as usize, T::default())?;
            *reader = backend.vectorize(
                #[inline(always)]
                || read_group(reader.clone(), &mut values[start..]),
            )?;
        }
    }
    if free_codewords > 0 || counts[longest] == 0 {
        return Err(Error::Corrupt { rule: "the code is not complete at its longest length" });
    }
    Ok(Table::new(&counts, values))
}

/// Fills `values`. The reader is passed in and out so that it stays in registers.
#[inline(always)]
fn read_group<'a, T: Value>(
    mut reader: Reader<'a, MsbFirst>,
    mut values: &mut [T],
) -> Result<Reader<'a, MsbFirst>, Error> {
    let runs = reader.read(1)? == 1;
    let order = reader.read(ORDER_BITS)?;
    let mut next = 0;
    while let Some((first, rest)) = values.split_first_mut() {
        let mut last = next + number::read(&mut reader, order)?;
        (*first, values) = (T::truncate(last as u32), rest);
        if runs {
            let more = number::read(&mut reader, 0)?.try_into().unwrap_or(usize::MAX);
            let run = values.split_off_mut(..more);
            for value in run.ok_or(Error::Corrupt { rule: "a run in the code is too long" })? {
                last += 1;
                *value = T::truncate(last as u32);
            }
        }
        if last > T::MAX.into() {
            return Err(Error::Corrupt { rule: "a value in the code is too large for its width" });
        }
        next = last + 1;
    }
    Ok(reader)
}
