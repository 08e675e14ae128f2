//! The streams layout: the codewords in order, after a list of places where decoding can start.

mod decode;
mod encode;
mod runs;
pub(super) mod tables;

pub(super) use decode::Decoder;
pub(super) use encode::{Encoder, write_streams};
pub(super) use runs::{MAX_LENGTH, Runs, sizes_bits};
