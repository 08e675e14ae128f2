//! A column: a run of numbers of one width.

use crate::Backend;
use crate::kernel::numbers::{MASK_MARGIN, MAX_WIDTH, Mapping};

/// Passes are undone this many bytes at a time, which stay in the first-level cache. With half as many, starting
/// each loop takes a twentieth of the time.
pub(crate) const TILE_LEN: usize = 16 * 1024;

/// Where a column comes from, which decides the passes that it may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// The block's own numbers.
    Block,
    /// The block's own records, of any width. They must be cut into fields.
    Records,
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
        /// Each field of a tile of records takes a few calls, which fewer records would not repay.
        const RECORDS: usize = TILE_LEN / MAX_WIDTH;
        if self.origin == Origin::Records { self.width * RECORDS } else { TILE_LEN }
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
    /// What a base has for each element of a block's own column, or nothing.
    pub(crate) base: &'a [u8],
}

impl<'a> Column<'a> {
    pub(crate) fn new(backend: Backend, width: usize, bytes: &'a [u8]) -> Self {
        Self { backend, width, bytes, mapping: Mapping::NONE, base: &[] }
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
    #[inline]
    pub(super) fn get(&self, index: usize) -> u64 {
        let rest = &self.bytes[index * self.width..];
        match rest.first_chunk() {
            Some(&word) => u64::from_le_bytes(word) & u64::MAX >> (64 - 8 * self.width),
            None => number(&rest[..self.width]),
        }
    }
}

/// The little-endian number in up to eight `bytes`.
pub(super) fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

/// The plan does not suit these numbers, or needs more room than there is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unfit;

/// Takes each column that a pass makes, in order, with the spare room that is left.
pub(crate) type Emit<'a> = dyn FnMut(Column<'_>, &mut [u8]) -> Result<(), Unfit> + 'a;

/// What [`take`] sets aside for `len` bytes: whole cache lines, and a margin for vectors to spill into.
pub(crate) const fn taken_len(len: usize) -> usize {
    len.next_multiple_of(64) + MASK_MARGIN
}

/// Takes room for `len` bytes and a margin from the front of `spare`.
pub(crate) fn take<'a>(spare: &mut &'a mut [u8], len: usize) -> Result<&'a mut [u8], Unfit> {
    spare.split_off_mut(..taken_len(len)).ok_or(Unfit)
}
