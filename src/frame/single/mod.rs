//! One block of a frame, each way. Nothing here knows of other blocks, threads or I/O.

mod boundaries;
mod decode;
mod encode;
mod parts;
mod record;

pub(super) use decode::{LONG_OUTPUT_LEN, SingleDecoder};
pub(super) use encode::{SingleEncoder, room_for};
pub(super) use record::{BlockInfo, Record};
