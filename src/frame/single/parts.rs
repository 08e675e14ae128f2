//! The parts of a body: coded blocks in a row, each with a header but the last.

use crate::frame::header::{BlockHeader, HEADER_LEN};
use crate::{Error, block};

/// A coded block, and the number of bytes that it holds.
pub(super) struct Part<'a> {
    pub coded: &'a [u8],
    pub len: usize,
}

pub(super) struct Parts<'a> {
    /// Whether the next part has a header.
    pub more: bool,
    pub body: &'a [u8],
    /// What the parts from the next on hold.
    pub len: usize,
}

impl<'a> Parts<'a> {
    pub fn take(&mut self) -> Result<Part<'a>, Error> {
        let (mut size, mut len) = (self.body.len(), self.len);
        if self.more {
            let (header, rest) = self.body.split_first_chunk().ok_or(Error::Truncated)?;
            // Something must be left for the last part.
            let part = BlockHeader::parse(header)
                .filter(|part| part.width == 1 && part.size < rest.len() && part.len < self.len)
                .ok_or(Error::CorruptBlock)?;
            (self.more, self.body, size, len) = (part.more, rest, part.size, part.len);
        }
        self.len -= len;
        Ok(Part { coded: self.body.split_off(..size).unwrap_or_default(), len })
    }
}

/// A stretch of bytes that gets a code of its own.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub len: usize,
    /// Whether it is known that no code would shrink it.
    pub noise: bool,
}

/// Codes the `stretches` that make up `src`, and returns their size.
pub(super) fn write(
    codec: &mut block::Encoder,
    stretches: &[Stretch],
    mut src: &[u8],
    dst: &mut [u8],
) -> Result<usize, Error> {
    let mut at = 0;
    for (nth, &Stretch { len, noise }) in stretches.iter().enumerate() {
        let (later, bytes) = (stretches.len() - 1 - nth, src.split_off(..len).unwrap_or_default());
        let (header, body) = dst[at..].split_at_mut(if later == 0 { 0 } else { HEADER_LEN });
        let size = if noise { block::store(bytes, body) } else { codec.encode(bytes, body) }?;
        if later != 0 {
            header
                .copy_from_slice(&BlockHeader { width: 1, more: later > 1, len, size }.to_bytes());
        }
        at += header.len() + size;
    }
    Ok(at)
}
