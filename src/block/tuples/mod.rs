//! The tuples form: a codeword for each group of 2, 4 or 8 neighbouring bytes.
//!
//! The commonest bytes get short ranks, and a group's ranks make one byte. Those bytes are coded as a
//! block, and the bytes that have no rank as another. So there are fewer symbols to decode, the code
//! sees how neighbours depend on each other, and a byte can cost less than a bit.

mod choice;
mod decode;
mod encode;
mod shape;

pub(super) use choice::{Choice, Chooser, Known};
pub(super) use decode::{decode, decoding_scratch_len};
pub(super) use encode::{encode, encoding_scratch_len};
