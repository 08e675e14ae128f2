//! The code lengths at the front of a block.
//!
//! Each length in use has a bitmap over the symbols that no earlier length has claimed, commonest
//! length first. That is nearly as small as entropy coding the lengths, and reading it is a few
//! vector partitions, which leave the symbols already sorted by length.

use super::byte_code::{ByteCode, MAX_LENGTH, Profile};
use super::form::Form;
use super::input::peek;
use crate::kernel::codes::claim::{Claiming, claim};
use crate::kernel::codes::unclaimed::{ROW, Unclaimed};
use crate::{Backend, Error};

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
    let mut rows = 0;
    for (row, lengths) in lengths.as_chunks::<ROW>().0.iter().enumerate() {
        rows |= u16::from(*lengths != [0; ROW]) << row;
    }
    // Rows that hold no symbol are left out. The unused symbols of the others have the length zero.
    profile[0] = (ROW as u32 * rows.count_ones()) as u16 - profile[1..].iter().sum::<u16>();
    claim(backend, rows, Some(lengths), Writing { form, rows, profile: &profile, code, dst })
}

struct Writing<'a> {
    form: Form,
    rows: u16,
    profile: &'a Profile,
    code: &'a mut ByteCode,
    dst: &'a mut [u8],
}

impl Claiming for Writing<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn claim(self, unclaimed: &mut impl Unclaimed) -> Option<usize> {
        let Self { form, rows, profile, code, dst } = self;
        let (order, classes) = commonest_first(profile);
        let mut bytes = [0; _];
        let mut header = Bits { bytes: &mut bytes, pending: 0, len: 0 };
        header.put(form as u32 | (classes as u32 - 1) << 4 | u32::from(rows) << 8, FIXED_BITS);
        order[..classes].iter().for_each(|&length| header.put(length.into(), LENGTH_BITS));
        for &length in &order[..classes - 1] {
            code.add(
                length.into(),
                #[inline(always)]
                |to| {
                    unclaimed.pick_length(
                        length,
                        to,
                        #[inline(always)]
                        |bits, count| header.put(bits, count),
                    )
                },
            );
        }
        // The last length needs no bitmap: it claims whatever is left.
        code.add(
            order[classes - 1].into(),
            #[inline(always)]
            |to| unclaimed.pick_rest(to),
        );
        let len = header.len.div_ceil(8);
        dst.get_mut(..len)?.copy_from_slice(&header.bytes[..len]);
        Some(header.len)
    }
}

/// A header as it is being written.
struct Bits<'a> {
    /// Commonest first, 16 lengths have bitmaps of at most 256 * 17 / 2 bits in all.
    bytes: &'a mut [u8; 320],
    /// The unfinished byte.
    pending: u64,
    len: usize,
}

impl Bits<'_> {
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
    claim(backend, (peek(src, 0) >> 8) as u16, None, Reading { src, code })
}

struct Reading<'a> {
    src: &'a [u8],
    code: &'a mut ByteCode,
}

impl Claiming for Reading<'_> {
    type Output = Result<usize, Error>;

    #[inline(always)]
    fn claim(self, unclaimed: &mut impl Unclaimed) -> Result<usize, Error> {
        let Self { src, code } = self;
        let classes = (peek(src, 0) as usize >> 4 & 15) + 1;
        let mut position = FIXED_BITS + LENGTH_BITS * classes;
        // The list starts at a whole byte, so all 64 bits are there.
        let (order, mut seen) = (peek(src, FIXED_BITS), 0u32);
        for class in 0..classes {
            let length = (order >> (LENGTH_BITS * class)) as usize & MAX_LENGTH;
            seen |= 1 << length;
            code.add(
                length,
                #[inline(always)]
                |to| {
                    if class == classes - 1 {
                        return unclaimed.pick_rest(to);
                    }
                    unclaimed.pick(
                        to,
                        #[inline(always)]
                        |count| {
                            position += count;
                            peek(src, position - count) as u32
                        },
                    )
                },
            );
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
}

/// The lengths from the commonest down, and how many of them are in use.
#[inline(always)]
fn commonest_first(profile: &Profile) -> ([u8; MAX_LENGTH + 1], usize) {
    let mut keys = [0; MAX_LENGTH + 1];
    keys.iter_mut()
        .zip(profile)
        .zip(0..)
        .for_each(|((key, count), length)| *key = count << 4 | length);
    // No two keys are equal, so each one's place is the number of greater ones.
    let (mut order, mut places) = ([0; _], [0u16; MAX_LENGTH + 1]);
    for other in keys {
        places.iter_mut().zip(keys).for_each(|(place, key)| *place += u16::from(other > key));
    }
    (0..).zip(places).for_each(|(length, place)| order[usize::from(place) % 16] = length);
    (order, profile.iter().filter(|&&count| count != 0).count())
}
