//! Frames through `Read`, `Write` and `Seek`.
//!
//! `encode` and `decode` are state machines that do no I/O, over a `pipeline` of blocks. `pump` drives
//! either from a reader or into a writer, and `adapters` gives the four combinations their names.

mod adapters;
mod decode;
mod encode;
mod fuse;
mod pipeline;
mod pump;
mod seek;
mod segments;

pub use adapters::{DecodeReader, DecodeWriter, EncodeReader, EncodeWriter};
pub use seek::SeekReader;
pub use segments::Summary;
