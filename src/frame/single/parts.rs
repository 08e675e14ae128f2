//! The parts of a body: coded blocks in a row, each with a header but the last.

use crate::frame::header::{BLOCK_LEN, BlockHeader, HEADER_LEN};
use crate::{Error, block};

/// A coded block, and the number of bytes that it holds.
pub(super) struct Part<'a> {
    pub coded: &'a [u8],
    pub len: usize,
}

pub(super) struct Parts<'a> {
    pub next_has_header: bool,
    pub body: &'a [u8],
    /// What the parts from the next on hold.
    pub len: usize,
}

impl<'a> Parts<'a> {
    pub fn take(&mut self) -> Result<Part<'a>, Error> {
        let (mut size, mut len) = (self.body.len(), self.len);
        if self.next_has_header {
            let (header, rest) = self.body.split_first_chunk().ok_or(Error::Truncated)?;
            // Something must be left for the last part.
            let part = BlockHeader::parse(header)
                .filter(|part| part.width == 1 && part.size < rest.len() && part.len < self.len)
                .ok_or(Error::CorruptBlock)?;
            (self.next_has_header, self.body, size, len) = (part.flag, rest, part.size, part.len);
        }
        self.len -= len;
        Ok(Part { coded: self.body.split_off(..size).unwrap_or_default(), len })
    }
}

/// The bytes before those of a stored part that has a header.
pub(super) const STORED_PREFIX_LEN: usize = HEADER_LEN + block::max_encoded_len(0);

/// Writes parts, which need not know whether they are the last.
pub(super) struct PartWriter<'a> {
    dst: &'a mut [u8],
    size: usize,
    /// The latest part and the one before it, with where their headers are.
    latest: [Option<(usize, BlockHeader)>; 2],
    /// Whether a part has been written with no header.
    ended: bool,
    /// A byte that is repeated so many times, and is not written yet. Constant planes often follow each other.
    run: Option<(u8, usize)>,
}

impl<'a> PartWriter<'a> {
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, size: 0, latest: [None; 2], ended: false, run: None }
    }

    /// Where the next part will be, unless it is a run.
    pub fn room(&mut self) -> Result<&mut [u8], Error> {
        self.end_run(false).map(|()| &mut self.dst[self.size..])
    }

    /// Writes `len` times `byte`, in one part with any such just before.
    pub fn push_run(&mut self, byte: u8, len: usize) -> Result<(), Error> {
        match &mut self.run {
            Some((same, so_far)) if *same == byte && *so_far + len <= BLOCK_LEN => *so_far += len,
            _ => {
                self.end_run(false)?;
                self.run = Some((byte, len));
            }
        }
        Ok(())
    }

    fn end_run(&mut self, is_last: bool) -> Result<(), Error> {
        self.run
            .take()
            .map_or(Ok(()), |(byte, len)| self.push(len, is_last, |dst| block::repeat(byte, dst)))
    }

    /// Has `code` write a part of `len` bytes. Saying that it `is_last` saves moving it later.
    pub fn push(
        &mut self,
        len: usize,
        is_last: bool,
        code: impl FnOnce(&mut [u8]) -> Result<usize, Error>,
    ) -> Result<(), Error> {
        self.end_run(false)?;
        let (at, header_len) = (self.size, if is_last { 0 } else { HEADER_LEN });
        let size = code(self.dst.get_mut(at + header_len..).ok_or(Error::BufferTooSmall)?)?;
        (self.size, self.ended) = (at + header_len + size, is_last);
        if !is_last {
            let header = BlockHeader { width: 1, flag: true, len, size };
            self.dst[at..][..HEADER_LEN].copy_from_slice(&header.to_bytes());
            self.latest = [Some((at, header)), self.latest[0]];
        }
        Ok(())
    }

    /// Returns the size of all the parts, and whether the first has a header.
    pub fn finish(mut self) -> Result<(usize, bool), Error> {
        self.end_run(true)?;
        let [mut last_with_header, before] = self.latest;
        if let (false, Some((at, _))) = (self.ended, last_with_header) {
            self.dst.copy_within(at + HEADER_LEN..self.size, at);
            (self.size, last_with_header) = (self.size - HEADER_LEN, before);
        }
        if let Some((at, header)) = last_with_header {
            let header = BlockHeader { flag: false, ..header };
            self.dst[at..][..HEADER_LEN].copy_from_slice(&header.to_bytes());
        }
        Ok((self.size, last_with_header.is_some()))
    }
}
