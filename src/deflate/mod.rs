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
mod split;
mod tables;

pub use encoder::Encoder;
pub use error::{Alphabet, Error};
#[cfg(feature = "std")]
pub use gzip::GzipWriter;
pub use tables::Tables;

const END_OF_BLOCK: usize = 256;

const FIXED_LITERAL_LENGTHS: [u8; 288] = {
    let mut lengths = [8; 288];
    let mut symbol = 144;
    while symbol < 280 {
        lengths[symbol] = if symbol < END_OF_BLOCK { 9 } else { 7 };
        symbol += 1;
    }
    lengths
};
