//! Arrays of numbers to byte planes and back, by a few passes that are reversible for any bytes.
//!
//! A *column* is a run of numbers of one width. A *pass* turns a column into one or more, each of which may
//! have a pass of its own. A *plan* is that tree, for one block. What is left is split into planes.

mod backward;
mod column;
mod floats;
mod forward;
mod gaps;
mod hint;
mod lags;
mod passes;
mod plan;
mod price;
mod request;
mod search;
mod stored;
mod summary;
mod survey;
mod wire;

pub(crate) use backward::{Place, Planes, Progress, Restorer};
pub(crate) use column::{Column, TILE_LEN, Unfit, take, taken_len};
pub(crate) use forward::spare_len;
pub use hint::Hint;
pub(crate) use plan::Plan;
pub(crate) use request::{Effort, Request};
pub(crate) use search::{Found, Look, Original, search};
#[cfg(feature = "std")]
pub(crate) use stored::MAX_STORED_LEN;
pub use summary::Passes;
pub(crate) use wire::{Fault, Writer, get};
