//! Choosing a block's plan from samples of it.
//!
//! `block` drives the search. `glance` and `places` find what the bytes are numbers of, and `records` whether
//! they have fields. `chooser` asks each pass whether it suits a column, and prices what it proposes. `look`
//! tells whether a later block needs a search of its own.

mod block;
mod chooser;
mod glance;
mod look;
mod original;
mod places;
mod records;

pub(crate) use block::{Found, search};
pub(crate) use look::Look;
pub(crate) use original::Original;
