//! One block of a frame, each way. Nothing here knows of other blocks, threads or I/O.

mod boundaries;
mod decode;
mod encode;
mod width;

pub(super) use decode::{BlockInfo, Record, SingleDecoder};
pub(super) use encode::{SingleEncoder, room_for};
