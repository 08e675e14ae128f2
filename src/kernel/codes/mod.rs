//! The loops behind a code for bytes: counting them, and storing the lengths.

pub(crate) mod histogram;
pub(crate) mod lists;
