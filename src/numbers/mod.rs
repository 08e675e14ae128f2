//! Arrays of numbers to byte planes and back, by a few passes that are reversible for any bytes.
//!
//! ```text
//! elements → mask → rotate → predict → planes, and the mask's bitmap
//! ```
//!
//! `passes` says which are used and stores that. `transform` runs them, and `detect` chooses them.

mod columns;
mod detect;
mod lags;
mod passes;
mod pricing;
mod request;
mod search;
mod transform;

pub(crate) use detect::detect;
pub use passes::Passes;
pub(crate) use passes::{Fault, MAX_PASSES_LEN};
pub(crate) use pricing::DETECTION_LEN;
pub(crate) use request::Request;
pub(crate) use transform::{Streams, restore, room_len, transform};
