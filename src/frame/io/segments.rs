//! Finds the blocks of a seekable source, by walking back from index to index.

use alloc::vec::Vec;
use std::io::{self, Read, Seek};

use super::source::Source;
use crate::Error;
use crate::frame::header::{BLOCK_LEN, BlockHeader, FrameHeader, HEADER_LEN, Kind};
use crate::frame::index::{FOOTER_LEN, FULL_COUNT, Footer};
use crate::frame::parser::Rules;
use crate::frame::single::BlockInfo;

/// What the indexes say of a source, from [`SeekReader::summary`](super::SeekReader::summary).
///
/// ```
/// let file = std::io::Cursor::new(huffkraft::compress(&[0; 200_000]));
/// let summary = huffkraft::frame::Decoder::new().into_seek_reader(file)?.summary();
/// assert_eq!((summary.decoded_len(), summary.blocks()), (200_000, 2));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    decoded_len: u64,
    encoded_len: u64,
    frames: u64,
    blocks: u64,
    unchecked_frames: u64,
    /// The sum of the distinct widths, which are powers of two.
    widths: usize,
    /// A bit for each version of the format that some frame has.
    versions: u16,
}

impl Summary {
    fn without_frames(encoded_len: u64) -> Self {
        Self {
            decoded_len: 0,
            encoded_len,
            frames: 0,
            blocks: 0,
            unchecked_frames: 0,
            widths: 0,
            versions: 0,
        }
    }

    /// The number of original bytes.
    pub fn decoded_len(&self) -> u64 {
        self.decoded_len
    }

    /// The length of the source, or of its first frame if only that is read.
    pub fn encoded_len(&self) -> u64 {
        self.encoded_len
    }

    /// The number of frames.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The number of blocks.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// Whether every frame has checksums.
    pub fn has_checksums(&self) -> bool {
        self.unchecked_frames == 0
    }

    /// The versions of the format that some frame has, oldest first. Release 0.1 reads only version 1.
    pub fn versions(&self) -> impl Iterator<Item = u8> + use<> {
        let versions = self.versions;
        (0..16).filter(move |version| versions >> version & 1 == 1)
    }

    /// The element widths that some block has, in bytes, smallest first.
    pub fn widths(&self) -> impl Iterator<Item = usize> + use<> {
        let widths = self.widths;
        [1, 2, 4, 8].into_iter().filter(move |width| widths & width != 0)
    }
}

/// The blocks that one index lists.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    footer: Footer,
    /// Where the first block and the index are in the source.
    position: u64,
    index_position: u64,
    /// The original bytes before it in its frame.
    offset: u64,
    len: u64,
    /// The original bytes and the blocks from its first to the end of the source.
    len_to_end: u64,
    blocks_to_end: u64,
}

/// A segment, and the header of its frame.
#[derive(Clone, Copy)]
struct Framed {
    frame: FrameHeader,
    segment: Segment,
}

/// A block, and where it is.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub block: BlockInfo,
    pub position: u64,
    /// The original bytes before it in the source.
    pub start: u64,
}

impl Entry {
    pub fn end(&self) -> u64 {
        self.start + self.block.header.len as u64
    }
}

pub(super) struct Segments {
    pub summary: Summary,
    /// Those that have blocks, from the last to the first.
    backwards: Vec<Framed>,
    /// The blocks of the segment that was used last.
    entries: Vec<Entry>,
}

impl Segments {
    /// Reads and checks every index and frame header.
    pub fn read(source: &mut Source<impl Read + Seek>, rules: Rules) -> io::Result<Self> {
        let mut end = source.len()?;
        let first = FrameHeader::parse(source.read_at(0, end.min(HEADER_LEN as u64) as usize)?)?;
        if rules.single_frame {
            end = first_frame_len(source, first, end)?;
        }
        let mut summary = Summary::without_frames(end);
        let mut backwards = Vec::new();
        // Going backwards, a frame's header comes after its segments.
        let mut unframed = Vec::new();
        // The segment after this one, if they share a frame.
        let mut next: Option<Segment> = None;
        while end > 0 || next.is_some() {
            if rules.zero_padding && next.is_none() {
                end = before_padding(source, end)?;
            }
            let segment = read_segment(source, end, &mut summary)?;
            let continued = segment.footer.count == FULL_COUNT;
            check(next.map_or(!continued, |next| {
                continued
                    && next.footer.checksums == segment.footer.checksums
                    && next.offset.checked_sub(segment.len) == Some(segment.offset)
            }))?;
            if let Some(limit) = rules.limit.filter(|&limit| summary.decoded_len > limit) {
                return Err(Error::LimitExceeded { limit }.into());
            }
            if segment.len > 0 {
                unframed.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
                unframed.push(segment);
            }
            (end, next) = (segment.position, Some(segment));
            if segment.offset == 0 {
                (end, next) = (before(end, HEADER_LEN as u64)?, None);
                let frame = FrameHeader::parse(source.read_at(end, HEADER_LEN)?).ok();
                let frame = frame
                    .filter(|frame| frame.checksums == segment.footer.checksums)
                    .ok_or(Error::CorruptIndex)?;
                backwards.try_reserve(unframed.len()).map_err(|_| Error::OutOfMemory)?;
                backwards.extend(unframed.drain(..).map(|segment| Framed { frame, segment }));
                summary.frames += 1;
                summary.versions |= 1 << frame.version as u8;
                summary.unchecked_frames += u64::from(!frame.checksums);
            }
        }
        Ok(Self { summary, backwards, entries: Vec::new() })
    }

    /// The block that holds the original byte at `target`, which is before the end.
    pub fn find(
        &mut self,
        source: &mut Source<impl Read + Seek>,
        target: u64,
    ) -> io::Result<Entry> {
        if let Some(entry) = self.find_loaded(target) {
            return Ok(entry);
        }
        let to_end = self.summary.decoded_len - target;
        let after = self.backwards.partition_point(|framed| framed.segment.len_to_end < to_end);
        let Framed { frame, segment } = self.backwards[after];
        let record = source.read_at(segment.index_position, segment.footer.index_len())?;
        let (_, headers) = segment.footer.open(record)?;
        // They are put back only if they prove sound.
        let mut entries = core::mem::take(&mut self.entries);
        entries.clear();
        entries.try_reserve(headers.len()).map_err(|_| Error::OutOfMemory)?;
        let first_start = self.summary.decoded_len - segment.len_to_end;
        let first_number = self.summary.blocks - segment.blocks_to_end + 1;
        let (mut position, mut passed) = (segment.position, 0);
        for (number, header) in (first_number..).zip(headers) {
            let header = BlockHeader::parse(header).ok_or(Error::CorruptIndex)?;
            let block = BlockInfo { header, frame, number, offset: segment.offset + passed };
            entries.push(Entry { block, position, start: first_start + passed });
            position += block.record_len() as u64;
            passed += header.len as u64;
        }
        // The source may have changed since it was opened.
        check(passed == segment.len)?;
        self.entries = entries;
        Ok(self.find_loaded(target).ok_or(Error::CorruptIndex)?)
    }

    fn find_loaded(&self, target: u64) -> Option<Entry> {
        let entry = self.entries.get(self.entries.partition_point(|entry| entry.end() <= target));
        entry.filter(|entry| entry.start <= target).copied()
    }
}

/// Steps from header to header through the frame at the front of a source of `source_len` bytes.
fn first_frame_len(
    source: &mut Source<impl Read + Seek>,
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
            position += header.record_len(frame.checksums) as u64;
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
fn before_padding(source: &mut Source<impl Read + Seek>, end: u64) -> io::Result<u64> {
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
fn read_segment(
    source: &mut Source<impl Read + Seek>,
    end: u64,
    summary: &mut Summary,
) -> io::Result<Segment> {
    let footer = Footer::parse(source.read_array(before(end, FOOTER_LEN as u64)?)?)?;
    let index_position = before(end, footer.index_len() as u64)?;
    let (offset, headers) = footer.open(source.read_at(index_position, footer.index_len())?)?;
    let (mut position, mut len) = (index_position, 0);
    for header in headers {
        let header = BlockHeader::parse(header).ok_or(Error::CorruptIndex)?;
        position = before(position, header.record_len(footer.checksums) as u64)?;
        len += header.len as u64;
        summary.widths |= header.width;
    }
    if let (&[header], false) = (headers, footer.sealed) {
        check(source.read_array(position)? == header)?;
    }
    summary.decoded_len = summary.decoded_len.checked_add(len).ok_or(Error::CorruptIndex)?;
    summary.blocks += footer.count as u64;
    let (len_to_end, blocks_to_end) = (summary.decoded_len, summary.blocks);
    Ok(Segment { footer, position, index_position, offset, len, len_to_end, blocks_to_end })
}

fn before(position: u64, len: u64) -> Result<u64, Error> {
    position.checked_sub(len).ok_or(Error::CorruptIndex)
}

fn check(sound: bool) -> Result<(), Error> {
    if sound { Ok(()) } else { Err(Error::CorruptIndex) }
}
