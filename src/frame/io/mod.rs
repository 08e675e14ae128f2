//! Frames through `Read`, `Write` and `Seek`.
//!
//! `encode` and `decode` are state machines that do no I/O, over a `pipeline` of blocks, which a `crew`
//! of threads may code. `pull` drives either from a reader and `push` into a writer, and `adapters` gives
//! the four combinations their names. `seek` and `shared` have random access: they find blocks through
//! `segments`, and each thread decodes them in a `lane`.

mod adapters;
mod coder;
#[cfg(feature = "rayon")]
mod crew;
mod decode;
mod encode;
mod finish_on_drop;
mod fuse;
mod inspect;
mod lane;
mod machine;
mod pipeline;
mod pull;
mod push;
mod read_at;
mod seek;
mod segments;
mod shared;
mod source;
mod summary;
mod walk;

pub use adapters::{DecodeReader, DecodeWriter, EncodeReader, EncodeWriter};
pub use finish_on_drop::FinishOnDrop;
pub use read_at::ReadAt;
pub use seek::SeekReader;
pub use shared::SharedReader;
pub use summary::Summary;

// The gzip writer treats its sink as the frame writers do.
pub(crate) use fuse::Stop;
pub(crate) use push::{Feed, Push, write_rest};
