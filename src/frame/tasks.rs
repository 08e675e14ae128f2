//! Pairs the blocks of one slice with their places in another.

use super::parser::Parser;
use super::single::Framed;
use crate::Error;

/// A block, and the place for its original bytes.
pub(super) struct Task<'src, 'dst> {
    pub framed: Framed<'src>,
    pub dst: &'dst mut [u8],
}

/// How far a run of tasks got.
pub(super) struct Filled<'src> {
    /// The number of original bytes.
    pub len: usize,
    /// The block that did not fit.
    pub left_out: Option<Framed<'src>>,
}

pub(super) struct Tasks<'src, 'dst> {
    parser: &'dst mut Parser,
    src: &'dst mut &'src [u8],
    dst: &'dst mut [u8],
    pub filled: Filled<'src>,
}

impl<'src, 'dst> Tasks<'src, 'dst> {
    pub fn new(parser: &'dst mut Parser, src: &'dst mut &'src [u8], dst: &'dst mut [u8]) -> Self {
        Self { parser, src, dst, filled: Filled { len: 0, left_out: None } }
    }

    /// The next `len` bytes of the input, or all that are left.
    pub fn upcoming(&self, len: usize) -> &'src [u8] {
        &self.src[..len.min(self.src.len())]
    }

    /// Returns `None` from the end of the input or of the room on.
    pub fn take(&mut self) -> Result<Option<Task<'src, 'dst>>, Error> {
        if self.filled.left_out.is_none()
            && let Some(framed) = self.parser.next_block(self.src)?
        {
            if let Some(dst) = self.dst.split_off_mut(..framed.info.header.len) {
                self.filled.len += dst.len();
                return Ok(Some(Task { framed, dst }));
            }
            self.filled.left_out = Some(framed);
        }
        Ok(None)
    }
}
