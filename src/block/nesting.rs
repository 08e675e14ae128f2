//! The limits on blocks that lie inside tuples.

/// The most tuples blocks that may enclose one another.
const MAX_DEPTH: usize = 2;

/// Where a block lies among those that enclose it.
#[derive(Clone, Copy)]
pub(super) struct Nesting {
    depth: usize,
    /// The most bytes that it may hold as tuples. This halves at each depth, which bounds the memory.
    longest: usize,
}

impl Nesting {
    pub(super) const OUTERMOST: Self = Self { depth: 0, longest: usize::MAX };

    pub(super) fn is_outermost(self) -> bool {
        self.depth == 0
    }

    pub(super) fn allows_tuples(self, len: usize) -> bool {
        self.depth < MAX_DEPTH && len <= self.longest
    }

    /// That of the inner blocks, if this one holds `len` bytes.
    pub(super) fn inside(self, len: usize) -> Self {
        Self { depth: self.depth + 1, longest: len.div_ceil(2) }
    }
}
