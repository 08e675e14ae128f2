//! A column: a run of numbers of one width.

use crate::Backend;
use crate::kernel::numbers::{MASK_MARGIN, Mapping};

/// Passes are undone this many bytes at a time, which stay in the first-level cache.
pub(crate) const TILE_LEN: usize = 8192;

/// Where a column comes from, which decides the passes that it may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// The block's own numbers.
    Block,
    /// What a pass made.
    Derived,
    /// Bits that a pass made. They take no pass, so a stored plan leaves them out.
    Bitmap,
}

/// What is known of a column without its contents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub(super) origin: Origin,
    /// The bytes in an element.
    pub(super) width: usize,
    pub(super) count: usize,
}

impl Shape {
    pub(super) fn derived(width: usize, count: usize) -> Self {
        Self { origin: Origin::Derived, width, count }
    }

    /// The shape of a column that a pass makes with one element for each of these.
    pub(super) fn alike(self) -> Self {
        Self::derived(self.width, self.count)
    }

    pub(super) fn len(self) -> usize {
        self.width * self.count
    }

    pub(super) fn bits(self) -> u32 {
        u8::BITS * self.width as u32
    }

    /// The most bytes that are restored at a time.
    pub(super) fn tile_len(self) -> usize {
        TILE_LEN
    }
}

/// A column on its way forwards.
#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    pub(crate) backend: Backend,
    pub(crate) width: usize,
    pub(crate) bytes: &'a [u8],
    /// What has yet to be done to each element. Left to the split into planes, it costs no sweep.
    pub(crate) mapping: Mapping,
}

impl<'a> Column<'a> {
    pub(crate) fn new(backend: Backend, width: usize, bytes: &'a [u8]) -> Self {
        Self { backend, width, bytes, mapping: Mapping::NONE }
    }

    pub(super) fn with<'b>(self, bytes: &'b [u8]) -> Column<'b> {
        Column::new(self.backend, self.width, bytes)
    }

    pub(super) fn mapped(self, mapping: Mapping) -> Self {
        Self { mapping, ..self }
    }

    pub(crate) fn count(self) -> usize {
        self.bytes.len() / self.width
    }

    /// The element at `index`, before any mapping.
    pub(super) fn get(self, index: usize) -> u64 {
        number(&self.bytes[index * self.width..][..self.width])
    }
}

/// The little-endian number in up to eight `bytes`.
pub(super) fn number(bytes: &[u8]) -> u64 {
    match *bytes {
        [a] => a.into(),
        [a, b] => u16::from_le_bytes([a, b]).into(),
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
        [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
        _ => bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)),
    }
}

/// The plan does not suit these numbers, or needs more room than there is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfit;

/// What [`take`] sets aside for `len` bytes: whole cache lines, and a margin for vectors to spill into.
pub(crate) const fn taken_len(len: usize) -> usize {
    len.next_multiple_of(64) + MASK_MARGIN
}

/// Takes room for `len` bytes and a margin from the front of `spare`.
pub(crate) fn take<'a>(spare: &mut &'a mut [u8], len: usize) -> Result<&'a mut [u8], Unfit> {
    spare.split_off_mut(..taken_len(len)).ok_or(Unfit)
}
