//! One block of a frame, each way. Nothing here knows of other blocks, threads or I/O.

mod body;
mod boundaries;
mod decode;
mod delivery;
mod encode;
mod gather;
mod parts;
mod planes;
mod record;

pub(super) use decode::SingleDecoder;
pub(super) use delivery::{LONG_OUTPUT_LEN, bypasses_cache};
pub(super) use encode::{SingleEncoder, room_for};
pub(super) use record::{BlockInfo, Record};
