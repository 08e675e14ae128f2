//! Exp-Golomb numbers, in which the header is written.
//!
//! A number of order `k` is `number + 2^k` in binary, after a zero for each digit beyond `k + 1`.

use super::error::Error;
use crate::bits::{MAX_COUNT, MsbFirst, Reader, Writer};

/// The bits that `number` takes.
pub(super) fn cost(number: u64, order: u32) -> u64 {
    u64::from(2 * (number + (1 << order)).ilog2() + 1 - order)
}

pub(super) fn write(writer: &mut Writer<MsbFirst>, number: u64, order: u32) {
    let biased = u128::from(number + (1 << order));
    let mut left = cost(number, order) as u32;
    while left > 0 {
        let count = left.min(MAX_COUNT);
        left -= count;
        writer.write((biased >> left) as u32, count);
    }
}

#[inline(always)]
pub(super) fn read(reader: &mut Reader<'_, MsbFirst>, order: u32) -> Result<u64, Error> {
    let bits = 2 * (reader.peek(16) as u16).leading_zeros() + 1 + order;
    if bits <= MAX_COUNT {
        return Ok((reader.read(bits)? - (1 << order)).into());
    }
    read_long(reader, order)
}

#[inline(always)]
fn read_long(reader: &mut Reader<'_, MsbFirst>, order: u32) -> Result<u64, Error> {
    let mut digits = order;
    loop {
        let zeros = (reader.peek(16) as u16).leading_zeros();
        reader.read((zeros + 1).min(16))?;
        digits += zeros;
        if digits >= u64::BITS - 1 {
            return Err(Error::Corrupt { rule: "a number in the header has more than 63 digits" });
        }
        if zeros < 16 {
            break;
        }
    }
    let mut biased = 1u64;
    while digits > 0 {
        let count = digits.min(MAX_COUNT);
        digits -= count;
        biased = biased << count | u64::from(reader.read(count)?);
    }
    Ok(biased - (1 << order))
}
