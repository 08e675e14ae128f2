//! One block of bytes in, one out. Only the stored form exists so far.

use crate::{Backend, Error};

/// The most bytes that one block holds.
pub const MAX_LEN: usize = 128 * 1024;

/// The most bytes that a block of `len` bytes takes once encoded.
pub const fn max_encoded_len(len: usize) -> usize {
    len.saturating_add(1)
}

/// How a block's coded bits are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Chosen for each block.
    #[default]
    Auto,
    /// Interleaved streams.
    Streams,
    /// One bitmap for each tree node.
    Pivot,
}

/// What the encoder favours when it chooses code lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Speed in both directions.
    #[default]
    Speed,
    /// The smallest output.
    Size,
}

/// Encodes blocks.
#[derive(Clone, Debug, Default)]
pub struct Encoder(());

impl Encoder {
    /// An encoder with the default options.
    pub fn new() -> Self {
        Self(())
    }
    /// Sets the layout.
    pub fn with_layout(self, _: Layout) -> Self {
        self
    }
    /// Sets the goal.
    pub fn with_goal(self, _: Goal) -> Self {
        self
    }
    /// Sets the backend.
    pub fn with_backend(self, _: Backend) -> Self {
        self
    }
    /// Encodes `src` into the front of `dst`, and returns the encoded length.
    pub fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        if src.len() > MAX_LEN {
            return Err(Error::BlockTooLong { len: src.len() });
        }
        let dst = dst.get_mut(..=src.len()).ok_or(Error::BufferTooSmall)?;
        dst[0] = 0;
        dst[1..].copy_from_slice(src);
        Ok(dst.len())
    }
}

/// Decodes blocks.
#[derive(Clone, Debug, Default)]
pub struct Decoder(());

impl Decoder {
    /// A decoder on the fastest backend.
    pub fn new() -> Self {
        Self(())
    }
    /// Sets the backend.
    pub fn with_backend(self, _: Backend) -> Self {
        self
    }
    /// Decodes exactly one block, whose original length is `dst.len()`.
    pub fn decode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<(), Error> {
        match src {
            [0, body @ ..] if body.len() == dst.len() => dst.copy_from_slice(body),
            [0, body @ ..] if body.len() > dst.len() => return Err(Error::TrailingBytes),
            [] | [0, ..] => return Err(Error::Truncated),
            &[form, ..] => return Err(Error::UnknownBlockForm { form }),
        }
        Ok(())
    }
}
