//! Byte-shuffle controls that the vector backends share, computed at compile time.

use crate::kernel::support::const_bytes;

/// The controls of two shuffles that sort 16 bytes by a `half` of `bits`: the bytes under ones go to the
/// front in order, and the others to the back in reverse. Two small tables so do for 65,536 cases.
///
/// The first sorts the second eight bytes among themselves, and is given only for those. The second moves
/// them together, to between the ones and the others of the first eight:
///
/// ```text
/// bits     0  1  0  0 |  1  0  0  1      (four for eight)
/// bytes    a  B  c  d |  E  f  g  H
/// first    a  B  c  d |  E  H  g  f
/// second   B  E  H  g    f  d  c  a
/// ```
#[inline(always)]
pub(super) fn split_controls(bits: &[u8; 4], half: usize) -> (&'static [u8; 8], &'static [u8; 16]) {
    (&SPLIT.first[usize::from(bits[2 * half + 1])], &SPLIT.second[usize::from(bits[2 * half])])
}

/// The front of the first of those controls.
pub(super) const UNMOVED: [u8; 8] = const_bytes!(8, |i| i);

#[repr(align(64))]
struct SplitTables {
    first: [[u8; 8]; 256],
    second: [[u8; 16]; 256],
}

static SPLIT: SplitTables = {
    let mut tables = SplitTables { first: [[0; 8]; 256], second: [[0; 16]; 256] };
    let mut case = 0;
    while case < 256 * 8 {
        let (bits, byte) = (case / 8, case % 8);
        let ones = (bits & ((1usize << byte) - 1)).count_ones() as usize;
        let (place, gap) = if bits >> byte & 1 == 1 { (ones, 0) } else { (7 + ones - byte, 8) };
        tables.first[bits][place] = 8 + byte as u8;
        tables.second[bits][place + gap] = byte as u8;
        tables.second[bits][bits.count_ones() as usize + byte] = 8 + byte as u8;
        case += 1;
    }
    tables
};

/// The two parts, to be added, of the control that merges 16 bytes by a `half` of `bits`. Under a one
/// it has an index into the bytes for ones, and under a zero the complement of one into the others.
/// A shuffle makes zeros of the complements, so it and its own complement each fetch one kind.
///
/// Each one among the first eight bits adds 1 to both kinds for the second eight:
///
/// ```text
/// bits     0  1  0  1 |  1  0  0  1      (four for eight)
/// first   -1  0 -2  1 |  2  2  2  2
/// second   0  0  0  0 |  0 -5 -6  1
/// sum     !0  0 !1  1 |  2 !2 !3  3
/// ```
#[inline(always)]
pub(super) fn merge_control(bits: u32, half: usize) -> [&'static [u8; 16]; 2] {
    let bytes = bits.to_le_bytes();
    [&MERGE.0[0][usize::from(bytes[2 * half])], &MERGE.0[1][usize::from(bytes[2 * half + 1])]]
}

#[repr(align(64))]
struct MergeTables([[[u8; 16]; 256]; 2]);

static MERGE: MergeTables = {
    let mut tables = [[[0; 16]; 256]; 2];
    let mut case = 0;
    while case < 256 * 8 {
        let (bits, byte) = (case / 8, case % 8);
        let ones = (bits & ((1usize << byte) - 1)).count_ones() as u8;
        let zeros = byte as u8 - ones;
        let (first, second) =
            if bits >> byte & 1 == 1 { (ones, ones) } else { (!zeros, !(8 + zeros)) };
        (tables[0][bits][byte], tables[0][bits][8 + byte]) = (first, bits.count_ones() as u8);
        tables[1][bits][8 + byte] = second;
        case += 1;
    }
    MergeTables(tables)
};

/// Reverses 16 bytes.
pub(super) const REVERSE: [u8; 16] = const_bytes!(16, |i| 15 - i);

/// Gives each high nibble its bit in a [`ByteSet`](super::simd::ByteSet) byte.
pub(super) const ROW_BITS: [u8; 16] = const_bytes!(16, |row| 1 << (row % 8));

/// For each width, joins the first `width` bytes of two 8-byte halves.
pub(super) const JOIN_HALVES: [[u8; 16]; 8] = {
    let mut controls = [[0; 16]; 8];
    let mut width = 1;
    while width < 8 {
        controls[width] = const_bytes!(16, |i| if i < width { i } else { (i + 8 - width) % 16 });
        width += 1;
    }
    controls
};

/// A table in which each row of 16, but the first of each four, is XORed with the row before. A shuffle
/// gives zero for a negative index, so the rows up to an index's own then add up to its entry.
#[inline(always)]
pub(crate) fn row_differences<const LEN: usize>(entries: &[u8; LEN]) -> [u8; LEN] {
    let mut rows = *entries;
    for (rows, entries) in rows.as_chunks_mut::<64>().0.iter_mut().zip(entries.as_chunks::<64>().0)
    {
        rows[16..].iter_mut().zip(entries).for_each(|(entry, before)| *entry ^= before);
    }
    rows
}
