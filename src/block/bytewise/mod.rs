//! The forms that take bytes one at a time: stored, repeated, streams and pivot.

mod decode;
mod encode;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
