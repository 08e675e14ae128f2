//! Prefix codes: build them, check them and store them.
//!
//! A symbol is a `u32`. In a slice of counts or lengths it is the index, and a zero there means
//! that the symbol has no codeword.
//!
//! ```
//! use huffkraft::code::{Codebook, lengths_from_counts};
//!
//! let lengths = lengths_from_counts(&[45, 13, 12, 16, 9, 5], None)?;
//! assert_eq!(lengths, [1, 3, 3, 3, 4, 4]);
//!
//! let codebook = Codebook::from_lengths(&lengths)?;
//! let codewords: Vec<_> = codebook.iter().map(|(_, codeword)| codeword.to_string()).collect();
//! assert_eq!(codewords, ["0", "100", "101", "110", "1110", "1111"]);
//! # Ok::<(), huffkraft::code::Error>(())
//! ```
//!
//! | For | Use |
//! | --- | --- |
//! | Optimal lengths, with or without a limit | [`lengths_from_counts`], [`counts_from_probabilities`] |
//! | The size of a message, without encoding it | [`cost`], [`entropy`] |
//! | Codewords, and storing them | [`Codebook`], [`Form`] |
//! | What is wrong with a code | [`Verdict`] |
//! | The Huffman tree itself | [`Tree`] |
//! | Digits other than bits | [`RadixCodebook`] |
//!
//! To write and read data with a [`Codebook`], see [`symbols`](crate::symbols).

mod check;
mod codebook;
mod codeword;
mod error;
mod fraction;
mod huffman;
mod leaves;
mod lengths;
mod limits;
mod logarithm;
mod package_merge;
mod radix;
mod stored;
mod tree;

pub use check::{Fault, Verdict};
pub use codebook::Codebook;
pub use codeword::Codeword;
pub use error::Error;
pub use fraction::Fraction;
pub use lengths::{cost, counts_from_probabilities, entropy, lengths_from_counts};
pub use limits::{MAX_LENGTH, MAX_SYMBOLS};
pub use radix::RadixCodebook;
pub use stored::Form;
pub use tree::{Node, Tree};

pub(crate) use lengths::incomplete_lengths;
pub(crate) use logarithm::{LOG_SHIFT, fixed_log2};
pub(crate) use package_merge::Limiter;
