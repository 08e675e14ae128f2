//! One block of a frame, each way. Nothing here knows of other blocks, threads or I/O.

mod body;
mod boundaries;
mod choice;
mod decode;
mod delivery;
mod digest;
mod encode;
mod framed;
mod gather;
mod lead;
mod link;
mod pairing;
mod parts;
mod planes;

pub(super) use decode::SingleDecoder;
pub(super) use delivery::{LONG_OUTPUT_LEN, bypasses_cache};
pub(super) use encode::{Job, SingleEncoder, room_for};
#[cfg(feature = "std")]
pub(super) use framed::MAX_PREAMBLE_LEN;
pub(super) use framed::{BlockInfo, Framed};
#[cfg(feature = "rayon")]
pub(super) use lead::GROUP_LEN;
pub(super) use lead::Lead;
pub use link::BaseId;
pub(super) use link::{BaseBytes, SharedBase};
pub(super) use pairing::{Pair, Pairing};
