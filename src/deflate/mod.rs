//! DEFLATE (RFC 1951), as in ZIP, gzip and PNG: its code tables, and a Huffman-only writer.
//!
//! [`Tables`] reads and writes the codes of a dynamic block; with [`symbols`](crate::symbols) that is
//! all the Huffman coding in an inflater or a deflater. [`Encoder`] and `GzipWriter` write whole
//! streams without matches.

mod blocks;
mod encoder;
mod error;
#[cfg(feature = "std")]
mod gzip;
mod header;
mod literals;
mod split;
mod tables;

pub use encoder::Encoder;
pub use error::{Alphabet, Error};
#[cfg(feature = "std")]
pub use gzip::GzipWriter;
pub use tables::Tables;
