//! The Huffman tables of JPEG (ITU-T T.81): DHT segments, optimal tables and the default ones.
//!
//! A [`Table`] gives a [`Codebook`](crate::code::Codebook), which [`symbols`](crate::symbols) codes
//! with, highest bit first. JPEG's codes are incomplete, so a decoder must allow that.
//!
//! ```
//! use huffkraft::jpeg::{Class, Table, read_segment, write_segment};
//!
//! let mut counts = [0; 256];
//! counts[..3].copy_from_slice(&[10, 70, 20]);
//! let table = Table::from_counts(Class::Dc, 0, &counts)?;
//! assert_eq!(format!("{:?}", table.codebook()), "{0: 110, 1: 0, 2: 10}");
//!
//! let tables = vec![table];
//! let segment = write_segment(&tables)?;
//! assert_eq!(read_segment(&segment)?, (tables, segment.len()));
//! # Ok::<(), huffkraft::jpeg::Error>(())
//! ```

mod defaults;
mod error;
mod segment;
mod table;

pub use error::Error;
pub use segment::{read_segment, write_segment};
pub use table::{Class, Table};
