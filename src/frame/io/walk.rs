//! Goes through a seekable source by its indexes and headers alone, mostly backwards.

use std::io;

use super::source::Source;
use super::summary::Summary;
use crate::Error;
use crate::frame::header::{BLOCK_LEN, BlockHeader, FrameHeader, HEADER_LEN, Kind};
use crate::frame::index::{FOOTER_LEN, FULL_COUNT, Footer};

/// The blocks that one index lists.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub footer: Footer,
    /// Where the first block and the index are in the source.
    pub position: u64,
    pub index_position: u64,
    /// The original bytes before it in its frame.
    pub offset: u64,
    pub len: u64,
    /// The original bytes and the blocks from its first to the end of the source.
    pub len_to_end: u64,
    pub blocks_to_end: u64,
    /// Going backwards, this is learnt after the segment itself.
    pub frame: Option<FrameHeader>,
}

/// A walk from index to index, towards the front.
pub(super) struct Walk {
    /// Of all that has been passed.
    pub summary: Summary,
    zero_padding: bool,
    end: u64,
    /// The segment that was passed last, if the next shares its frame.
    later: Option<Segment>,
}

impl Walk {
    pub fn from_end(end: u64, zero_padding: bool) -> Self {
        Self { summary: Summary::without_frames(end), zero_padding, end, later: None }
    }

    /// The walk as it was when it had just passed `segment`, but for its summary of frames.
    pub fn after(segment: Segment, zero_padding: bool) -> Self {
        let mut walk = Self::from_end(segment.position, zero_padding);
        (walk.summary.decoded_len, walk.summary.blocks) =
            (segment.len_to_end, segment.blocks_to_end);
        match segment.offset {
            0 => Self { end: segment.position.saturating_sub(HEADER_LEN as u64), ..walk },
            _ => Self { later: Some(segment), ..walk },
        }
    }

    /// Reads and checks the next index, and the frame's header if that comes before its blocks.
    pub fn step(&mut self, source: &mut impl Source) -> io::Result<Option<Segment>> {
        if self.end == 0 && self.later.is_none() {
            return Ok(None);
        }
        if self.zero_padding && self.later.is_none() {
            self.end = before_padding(source, self.end)?;
        }
        let mut segment = read_segment(source, self.end, &mut self.summary)?;
        let continued = segment.footer.count == FULL_COUNT;
        check(self.later.map_or(!continued, |later| {
            continued
                && later.footer.checksums == segment.footer.checksums
                && later.offset.checked_sub(segment.len) == Some(segment.offset)
        }))?;
        (self.end, self.later) = (segment.position, Some(segment));
        if segment.offset == 0 {
            (self.end, self.later) = (before(self.end, HEADER_LEN as u64)?, None);
            let frame = match FrameHeader::parse(source.read_at(self.end, HEADER_LEN)?) {
                Err(Error::NotAFrame { .. }) => Err(Error::CorruptIndex),
                frame_or_newer_version => frame_or_newer_version,
            }?;
            check(frame.checksums == segment.footer.checksums)?;
            self.summary.frames += 1;
            self.summary.unchecked_frames += u64::from(!frame.checksums);
            self.summary.may_need_base |= frame.base;
            self.summary.versions |= 1 << frame.version as u8;
            segment.frame = Some(frame);
        }
        Ok(Some(segment))
    }
}

/// Steps from header to header through the frame at the front of a source of `source_len` bytes.
pub(super) fn first_frame_len(
    source: &mut impl Source,
    frame: FrameHeader,
    source_len: u64,
) -> io::Result<u64> {
    let mut position = HEADER_LEN as u64;
    // The blocks since the latest index, and the original bytes before and after them.
    let (mut count, mut start, mut end) = (0, 0, 0);
    loop {
        let left = before(source_len, position)?;
        let bytes = source.read_at(position, left.min(HEADER_LEN as u64) as usize)?;
        let kind = Kind::of(*bytes.first().ok_or(Error::CorruptIndex)?)?;
        if kind == Kind::Block {
            let header =
                bytes.first_chunk().and_then(BlockHeader::parse).ok_or(Error::CorruptIndex)?;
            position += header.framed_len(frame.checksums) as u64;
            (count, end) = (count + 1, end + header.len as u64);
            check(count <= FULL_COUNT)?;
        } else {
            position += Footer::new(start, count, frame.checksums).index_len() as u64;
            (count, start) = (0, end);
            if kind == Kind::End {
                return Ok(check(position <= source_len).map(|()| position)?);
            }
        }
    }
}

/// Where the frame ends whose padding, if it has any, stops at `end`.
fn before_padding(source: &mut impl Source, end: u64) -> io::Result<u64> {
    // Most frames have none, so the reads start small.
    let (mut start, mut len) = (end, FOOTER_LEN);
    while start > 0 {
        len = start.min(len as u64) as usize;
        start -= len as u64;
        let bytes = source.read_at(start, len)?;
        if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
            return Ok(end.min(start + last as u64 + 1 + Footer::zeros_after(bytes[last])));
        }
        len = BLOCK_LEN.min(2 * len);
    }
    Err(Error::CorruptIndex.into())
}

/// Reads the index that stops at `end`, and adds its blocks to `summary`.
fn read_segment(source: &mut impl Source, end: u64, summary: &mut Summary) -> io::Result<Segment> {
    let footer = Footer::parse(source.read_array(before(end, FOOTER_LEN as u64)?)?)?;
    let index_position = before(end, footer.index_len() as u64)?;
    let (offset, headers) = footer.open(source.read_at(index_position, footer.index_len())?)?;
    let (mut position, mut len) = (index_position, 0);
    for header in headers {
        let header = BlockHeader::parse(header).ok_or(Error::CorruptIndex)?;
        position = before(position, header.framed_len(footer.checksums) as u64)?;
        len += header.len as u64;
        summary.widths |= header.width;
    }
    if let (&[header], false) = (headers, footer.sealed) {
        check(source.read_array(position)? == header)?;
    }
    summary.decoded_len = summary.decoded_len.checked_add(len).ok_or(Error::CorruptIndex)?;
    summary.blocks += footer.count as u64;
    let (len_to_end, blocks_to_end) = (summary.decoded_len, summary.blocks);
    Ok(Segment {
        footer,
        position,
        index_position,
        offset,
        len,
        len_to_end,
        blocks_to_end,
        frame: None,
    })
}

fn before(position: u64, len: u64) -> Result<u64, Error> {
    position.checked_sub(len).ok_or(Error::CorruptIndex)
}

pub(super) fn check(sound: bool) -> Result<(), Error> {
    if sound { Ok(()) } else { Err(Error::CorruptIndex) }
}
