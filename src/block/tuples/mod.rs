//! The tuples form: a codeword for each group of 2, 4 or 8 neighbouring bytes.
//!
//! The commonest bytes get short ranks, and a group's ranks make one byte. Those bytes are coded as a
//! block, and the bytes that have no rank as another. So there are fewer symbols to decode, the code
//! sees how neighbours depend on each other, and a byte can cost less than a bit.
//!
//! Every block comes through here, and goes on to `bytewise` unless it is tuples.

mod choice;
mod decode;
mod encode;
mod shape;
mod survey;

pub(super) use decode::Decoder;
pub(super) use encode::Encoder;
