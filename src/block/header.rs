//! The code lengths at the front of a block.
//!
//! Each length in use has a bitmap over the symbols that no earlier length has claimed, commonest
//! length first. That is nearly as small as entropy coding the lengths, and reading it is a few
//! vector partitions, which leave the symbols already sorted by length.

use super::byte_code::{ByteCode, MAX_LENGTH, Profile};
use super::form::Form;
use super::input::peek;
use crate::kernel::codes::lists::{List, pick, pick_by_key};
use crate::{Backend, Error};
use core::array;

/// Symbols come in rows of this many, and rows that hold none are left out.
const ROW: usize = 16;
/// The form, the number of lengths, and the mask of rows.
const FIXED_BITS: usize = 4 + 4 + 256 / ROW;
const LENGTH_BITS: usize = 4;

/// Writes the header for `lengths`, of which `profile` counts the nonzero ones, and fills the new
/// `code`. Returns the header's length in bits, or `None` if `dst` is too short.
pub(super) fn write(
    backend: Backend,
    form: Form,
    lengths: &[u8; 256],
    mut profile: Profile,
    code: &mut ByteCode,
    dst: &mut [u8],
) -> Option<usize> {
    let (mut rows, mut unclaimed_lengths): (u64, List) = (0, [0; _]);
    let mut unclaimed = 0;
    for (row, lengths) in lengths.as_chunks::<ROW>().0.iter().enumerate() {
        unclaimed_lengths[unclaimed..][..ROW].copy_from_slice(lengths);
        let used = *lengths != [0; ROW];
        rows |= u64::from(used) << row;
        unclaimed += ROW * usize::from(used);
    }
    let (mut symbols, _) = symbols_in(rows);
    profile[0] = unclaimed as u16 - profile[1..].iter().sum::<u16>();
    let (order, classes) = backend.vectorize(
        #[inline(always)]
        || commonest_first(&profile),
    );

    let mut header = Bits { bytes: [0; _], pending: 0, len: 0 };
    header.put(form as u32 | (classes as u32 - 1) << 4 | (rows as u32) << 8, FIXED_BITS);
    order[..classes].iter().for_each(|&length| header.put(length.into(), LENGTH_BITS));
    for &length in &order[..classes - 1] {
        let keys = &mut unclaimed_lengths;
        unclaimed -= code.add(length.into(), |to| {
            pick_by_key(backend, &mut symbols, unclaimed, keys, length, to, |bits, count| {
                header.put(bits, count)
            })
        });
    }
    add_rest(code, order[classes - 1].into(), &symbols, unclaimed);
    let len = header.len.div_ceil(8);
    dst.get_mut(..len)?.copy_from_slice(&header.bytes[..len]);
    Some(header.len)
}

/// A header as it is being written.
struct Bits {
    /// Commonest first, 16 lengths have bitmaps of at most 256 * 17 / 2 bits in all.
    bytes: [u8; 320],
    /// The unfinished byte.
    pending: u64,
    len: usize,
}

impl Bits {
    #[inline(always)]
    fn put(&mut self, bits: u32, count: usize) {
        let word = self.pending | u64::from(bits) << (self.len % 8);
        self.bytes[self.len / 8..][..8].copy_from_slice(&word.to_le_bytes());
        self.pending = word >> ((self.len % 8 + count) & !7);
        self.len += count;
    }
}

/// Fills the new `code` from the header of `src`, and returns the header's length in bits.
pub(super) fn read(backend: Backend, src: &[u8], code: &mut ByteCode) -> Result<usize, Error> {
    let fixed = peek(src, 0);
    let classes = (fixed as usize >> 4 & 15) + 1;
    let (mut symbols, mut unclaimed) = symbols_in(fixed >> 8);
    let mut position = FIXED_BITS + LENGTH_BITS * classes;
    // The list starts at a whole byte, so all 64 bits are there.
    let order = peek(src, FIXED_BITS);
    let mut seen = 0u32;
    for class in 0..classes {
        let length = (order >> (LENGTH_BITS * class)) as usize & MAX_LENGTH;
        seen |= 1 << length;
        if class == classes - 1 {
            add_rest(code, length, &symbols, unclaimed);
            break;
        }
        let next_bits = |count| {
            position += count;
            peek(src, position - count) as u32
        };
        unclaimed -= code.add(length, |to| pick(backend, &mut symbols, unclaimed, to, next_bits));
    }
    if position.div_ceil(8) > src.len() {
        return Err(Error::Truncated);
    }
    if seen.count_ones() as usize != classes {
        return Err(Error::InvalidCodeTable);
    }
    code.check_complete()?;
    Ok(position)
}

/// The symbols of the rows in the low 16 bits of `rows`, and their number.
#[inline(always)]
fn symbols_in(rows: u64) -> (List, usize) {
    let (mut symbols, mut len): (List, _) = ([0; _], 0);
    for row in 0..256 / ROW {
        let values: [u8; ROW] = array::from_fn(|column| (ROW * row + column) as u8);
        symbols[len..][..ROW].copy_from_slice(&values);
        len += ROW * (rows as usize >> row & 1);
    }
    (symbols, len)
}

/// The last length needs no bitmap: it claims whatever is left.
#[inline(always)]
fn add_rest(code: &mut ByteCode, length: usize, symbols: &List, len: usize) {
    code.add(length, |to| {
        *to = *symbols;
        len
    });
}

/// The lengths from the commonest down, and how many of them are in use.
#[inline(always)]
fn commonest_first(profile: &Profile) -> ([u8; MAX_LENGTH + 1], usize) {
    let mut keys = [0; MAX_LENGTH + 1];
    keys.iter_mut()
        .zip(profile)
        .zip(0..)
        .for_each(|((key, count), length)| *key = count << 4 | length);
    let (mut order, mut classes) = ([0; _], 0);
    while let greatest @ 16.. = keys.iter().fold(0, |greatest, &key| key.max(greatest)) {
        order[classes] = greatest as u8 & 15;
        keys.iter_mut().for_each(|key| *key *= u16::from(*key != greatest));
        classes += 1;
    }
    (order, classes)
}
