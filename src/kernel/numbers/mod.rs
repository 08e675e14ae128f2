//! The loops for arrays of numbers.

pub(crate) mod planes;
