//! Moving one field between its records and a column.

use super::element::Element;

/// Where a field lies in records.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    /// The length of a record.
    pub(crate) stride: usize,
    pub(crate) at: usize,
    /// 1, 2, 3, 4 or 8.
    pub(crate) len: usize,
    /// Only for three bytes.
    pub(crate) big_endian: bool,
}

impl Field {
    /// The width of its column.
    pub(crate) fn width(self) -> usize {
        self.len.next_power_of_two()
    }

    /// The offset of the field in each of `count` records, all of which lie within `len` bytes.
    #[inline(always)]
    fn offsets(self, count: usize, len: usize) -> impl Iterator<Item = usize> {
        assert!(self.at + self.len <= self.stride && count.checked_mul(self.stride) == Some(len));
        (0..count).map(move |nth| self.at + nth * self.stride)
    }
}

/// Fills `column` with the field of each of `records`. Three bytes are widened with their sign.
pub(crate) fn read_field(field: Field, records: &[u8], column: &mut [u8]) {
    fn read<T: Element, const LEN: usize>(
        field: Field,
        records: &[u8],
        column: &mut [u8],
        widen: impl Fn([u8; LEN]) -> T::Stored,
    ) {
        let column = T::slice_mut(column);
        assert_eq!(field.len, LEN);
        for (at, to) in field.offsets(column.len(), records.len()).zip(column) {
            // SAFETY: `offsets` has checked that the field lies within the records.
            *to = widen(unsafe { *records.as_ptr().add(at).cast() });
        }
    }
    let widened = |bytes: [u8; 4]| (i32::from_le_bytes(bytes) >> 8).to_le_bytes();
    match (field.len, field.big_endian) {
        (1, _) => read::<u8, 1>(field, records, column, |bytes| bytes),
        (2, _) => read::<u16, 2>(field, records, column, |bytes| bytes),
        (3, false) => read::<u32, 3>(field, records, column, |[a, b, c]| widened([0, a, b, c])),
        (3, true) => read::<u32, 3>(field, records, column, |[a, b, c]| widened([0, c, b, a])),
        (4, _) => read::<u32, 4>(field, records, column, |bytes| bytes),
        _ => read::<u64, 8>(field, records, column, |bytes| bytes),
    }
}

/// Undoes [`read_field`].
pub(crate) fn write_field(field: Field, column: &[u8], records: &mut [u8]) {
    fn write<T: Element, const LEN: usize>(
        field: Field,
        column: &[u8],
        records: &mut [u8],
        narrow: impl Fn(T::Stored) -> [u8; LEN],
    ) {
        let column = T::slice(column);
        assert_eq!(field.len, LEN);
        for (at, &element) in field.offsets(column.len(), records.len()).zip(column) {
            // SAFETY: `offsets` has checked that the field lies within the records.
            unsafe { *records.as_mut_ptr().add(at).cast() = narrow(element) };
        }
    }
    match (field.len, field.big_endian) {
        (1, _) => write::<u8, 1>(field, column, records, |bytes| bytes),
        (2, _) => write::<u16, 2>(field, column, records, |bytes| bytes),
        (3, false) => write::<u32, 3>(field, column, records, |[a, b, c, _]| [a, b, c]),
        (3, true) => write::<u32, 3>(field, column, records, |[a, b, c, _]| [c, b, a]),
        (4, _) => write::<u32, 4>(field, column, records, |bytes| bytes),
        _ => write::<u64, 8>(field, column, records, |bytes| bytes),
    }
}
