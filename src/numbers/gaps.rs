//! Arithmetic on single elements of any width, for the tests that find passes.

/// `value` as a signed number of `width` bytes.
pub(super) fn signed(width: usize, value: u64) -> i64 {
    let spare_bits = 64 - 8 * width as u32;
    (value << spare_bits) as i64 >> spare_bits
}

/// The low `width` bytes of `value`.
pub(super) fn unsigned(width: usize, value: u64) -> u64 {
    value & u64::MAX >> (64 - 8 * width)
}

pub(super) fn swapped(width: usize, value: u64) -> u64 {
    value.swap_bytes() >> (64 - 8 * width)
}

/// About the bits that the differences within `pairs` take, without the low bits that none of them has.
pub(super) fn gap_bits(width: usize, pairs: impl Iterator<Item = [u64; 2]>) -> u32 {
    let (mut bits, mut count, mut unequal, mut ones) = (0, 0, 0, 0);
    for [earlier, later] in pairs {
        let gap = signed(width, later.wrapping_sub(earlier)).unsigned_abs();
        bits += u64::BITS - gap.leading_zeros();
        (count, unequal, ones) = (count + 1, unequal + u32::from(gap != 0), ones | gap);
    }
    let unchanging = ones.trailing_zeros() % u64::BITS;
    // Each gap also has a sign. And a whole low byte that never changes is more often the top of a number.
    bits + unequal - unequal * unchanging + if unchanging >= u8::BITS { count } else { 0 }
}
