//! Decodes the block at a position of a source, for one thread of a reader that has random access.

use std::io::{self, Read};

use super::segments::{Entry, Finder, Segments};
use super::source::Source;
use crate::Error;
use crate::frame::buffer::Buffer;
use crate::frame::single::{Framed, SingleDecoder};

/// The working memory of one thread. No error or panic of the source leaves it broken.
pub(super) struct Lane {
    pub finder: Finder,
    single: SingleDecoder,
    /// The original bytes of the latest block of which only a part was wanted.
    block: Buffer,
    block_start: u64,
}

impl Lane {
    pub fn new(single: SingleDecoder) -> Self {
        Self { finder: Finder::default(), single, block: Buffer::default(), block_start: 0 }
    }

    /// The bytes from `position` on that are decoded already.
    pub fn buffered(&self, position: u64) -> &[u8] {
        let skip = position.checked_sub(self.block_start);
        skip.and_then(|skip| self.block.get(usize::try_from(skip).ok()?..)).unwrap_or_default()
    }

    /// The rest of the block that holds `position`, which is empty past the end.
    pub fn fill(
        &mut self,
        segments: &Segments,
        source: &mut impl Source,
        position: u64,
    ) -> io::Result<&[u8]> {
        if let Some(entry) = self.missing(segments, source, position)? {
            self.block.clear();
            self.block_start = entry.start;
            let len = entry.block.header.len;
            self.single.decode(read_framed(source, entry)?, self.block.room(len)?)?;
            self.block.commit(len);
        }
        Ok(self.buffered(position))
    }

    /// Reads from `position` to the end of its block at most. A whole block goes straight into `dst`.
    pub fn read(
        &mut self,
        segments: &Segments,
        source: &mut impl Source,
        position: u64,
        dst: &mut [u8],
    ) -> io::Result<usize> {
        if let Some(entry) = self.missing(segments, source, position)?
            && entry.start == position
            && let Some(dst) = dst.get_mut(..entry.block.header.len)
        {
            self.single.decode(read_framed(source, entry)?, dst)?;
            return Ok(dst.len());
        }
        self.fill(segments, source, position)?.read(dst)
    }

    /// The block that holds `position`, if there is one and it is not decoded yet.
    fn missing(
        &mut self,
        segments: &Segments,
        source: &mut impl Source,
        position: u64,
    ) -> io::Result<Option<Entry>> {
        if self.buffered(position).is_empty() {
            self.finder.find(segments, source, position)
        } else {
            Ok(None)
        }
    }
}

fn read_framed(source: &mut impl Source, entry: Entry) -> io::Result<Framed<'_>> {
    let bytes = source.read_at(entry.position, entry.block.framed_len())?;
    if !bytes.starts_with(&entry.block.header.to_bytes()) {
        return Err(Error::CorruptFrame { block: entry.block.number }.into());
    }
    Ok(Framed { info: entry.block, bytes })
}
