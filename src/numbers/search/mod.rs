//! Choosing a block's plan from samples of it.
//!
//! `elements` finds what the block's bytes are numbers of, with `places` and `records`. `chooser` asks each
//! pass whether it suits a column, and prices what it proposes. `look` tells whether a neighbouring block
//! needs a search of its own.

mod chooser;
mod elements;
mod look;
mod places;
mod records;

pub(crate) use elements::{Found, Original, search};
pub(crate) use look::Look;
