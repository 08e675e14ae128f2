//! The bytes of one block, and the ways to read them as numbers.

use crate::Backend;
use crate::numbers::column::Column;

#[derive(Clone, Copy)]
pub(crate) struct Original<'a> {
    pub(crate) bytes: &'a [u8],
    /// The bytes before it in its frame.
    pub(crate) offset: u64,
    /// What is paired with each byte, or nothing.
    pub(crate) base: &'a [u8],
}

/// Elements of `width` bytes, from `skip` on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) width: usize,
    pub(super) skip: usize,
}

impl Reading {
    pub(super) const PLAIN: Self = Self { width: 1, skip: 0 };
}

impl<'a> Original<'a> {
    /// Its whole elements, from `skip` on.
    pub(crate) fn column(self, backend: Backend, width: usize, skip: usize) -> Column<'a> {
        let whole = skip..self.bytes.len() - (self.bytes.len() - skip) % width;
        let base = self.base.get(whole.clone()).unwrap_or_default();
        Column { base, ..Column::new(backend, width, &self.bytes[whole]) }
    }

    /// The reading of elements that are aligned in the frame.
    pub(super) fn aligned(self, width: usize) -> Reading {
        Reading { width, skip: (width - (self.offset % width as u64) as usize) % width }
    }
}
