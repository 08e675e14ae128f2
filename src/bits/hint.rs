//! A hint to the compiler.

/// Marks the branch that calls it as unlikely.
#[cold]
#[inline]
pub(crate) fn rare() {}
