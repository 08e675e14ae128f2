//! Finds the blocks of a seekable source, from the segments that a walk through it has noted.

use alloc::vec::Vec;
use std::io;

use super::source::{ReadBehind, Source};
use super::summary::Summary;
use super::walk::{Segment, Walk, check, first_frame_len};
use crate::Error;
use crate::frame::header::{BlockHeader, FrameHeader, HEADER_LEN};
use crate::frame::parser::Rules;
use crate::frame::single::BlockInfo;

/// With more segments than this, only some are noted, and those between are found again when needed.
const MAX_NOTED: usize = 1 << 15;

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

/// What is learnt of a source when it is opened.
pub(super) struct Segments {
    pub summary: Summary,
    zero_padding: bool,
    /// Those that have blocks, or every so many of them, from the last to the first.
    noted: Vec<Segment>,
}

/// What one thread has looked up lately.
#[derive(Default)]
pub(super) struct Finder {
    /// All the segments that lie between two that were noted, from the last to the first.
    between: Vec<Segment>,
    /// The blocks of the segment that was used last.
    entries: Vec<Entry>,
}

impl Segments {
    /// Reads and checks every index and frame header.
    pub fn read(source: &mut impl Source, rules: Rules) -> io::Result<Self> {
        let mut end = source.len()?;
        let first = FrameHeader::parse(source.read_at(0, end.min(HEADER_LEN as u64) as usize)?)?;
        if rules.single_frame {
            end = first_frame_len(source, first, end)?;
        }
        let (mut walk, mut noted) = (Walk::from_end(end, rules.zero_padding), Vec::new());
        let (mut seen, mut stride) = (0u64, 1);
        let source = &mut ReadBehind::new(source);
        while let Some(segment) = walk.step(source)? {
            if let Some(limit) = rules.limit.filter(|&limit| walk.summary.decoded_len > limit) {
                return Err(Error::LimitExceeded { limit }.into());
            }
            if noted.len() == MAX_NOTED {
                let mut keep = false;
                noted.retain(|_| {
                    keep = !keep;
                    keep
                });
                stride *= 2;
            }
            note(&mut noted, segment, seen.is_multiple_of(stride))?;
            seen += u64::from(segment.len > 0);
        }
        let (summary, zero_padding) = (walk.summary, rules.zero_padding);
        Ok(Self { summary, zero_padding, noted })
    }
}

impl Finder {
    /// The segment that holds the byte `to_end` bytes before the end.
    fn segment(
        &mut self,
        segments: &Segments,
        source: &mut impl Source,
        to_end: u64,
    ) -> io::Result<Segment> {
        let later_than =
            |segments: &[Segment]| segments.partition_point(|segment| segment.len_to_end < to_end);
        let among = |segments: &[Segment]| {
            segments
                .get(later_than(segments))
                .copied()
                .filter(|segment| segment.len_to_end - segment.len < to_end)
        };
        if let Some(segment) = among(&segments.noted).or_else(|| among(&self.between)) {
            return Ok(segment);
        }
        let (later, earlier) = segments.noted.split_at(later_than(&segments.noted));
        let mut walk =
            Walk::after(*later.last().ok_or(Error::CorruptIndex)?, segments.zero_padding);
        let (mut between, source) = (Vec::new(), &mut ReadBehind::new(source));
        while let Some(segment) = walk.step(source)? {
            if let Some(&earlier) =
                earlier.first().filter(|earlier| earlier.position >= segment.position)
            {
                note(&mut between, earlier, false)?;
                break;
            }
            note(&mut between, segment, true)?;
        }
        self.between = between;
        Ok(among(&self.between).ok_or(Error::CorruptIndex)?)
    }

    /// The block that holds the original byte at `target`, or `None` past the end.
    pub fn find(
        &mut self,
        segments: &Segments,
        source: &mut impl Source,
        target: u64,
    ) -> io::Result<Option<Entry>> {
        if target >= segments.summary.decoded_len {
            return Ok(None);
        } else if let Some(entry) = self.find_loaded(target) {
            return Ok(Some(entry));
        }
        let segment = self.segment(segments, source, segments.summary.decoded_len - target)?;
        let frame = segment.frame.ok_or(Error::CorruptIndex)?;
        let record = source.read_at(segment.index_position, segment.footer.index_len())?;
        let (_, headers) = segment.footer.open(record)?;
        // They are put back only if they prove sound.
        let mut entries = core::mem::take(&mut self.entries);
        entries.clear();
        entries.try_reserve(headers.len()).map_err(|_| Error::OutOfMemory)?;
        let first_start = segments.summary.decoded_len - segment.len_to_end;
        let first_number = segments.summary.blocks - segment.blocks_to_end + 1;
        let (mut position, mut passed) = (segment.position, 0);
        for (number, header) in (first_number..).zip(headers) {
            let header = BlockHeader::parse(header).ok_or(Error::CorruptIndex)?;
            let block = BlockInfo { header, frame, number, offset: segment.offset + passed };
            entries.push(Entry { block, position, start: first_start + passed });
            position += block.framed_len() as u64;
            passed += header.len as u64;
        }
        // The source may have changed since it was opened.
        check(passed == segment.len)?;
        self.entries = entries;
        Ok(Some(self.find_loaded(target).ok_or(Error::CorruptIndex)?))
    }

    fn find_loaded(&self, target: u64) -> Option<Entry> {
        let entry = self.entries.get(self.entries.partition_point(|entry| entry.end() <= target));
        entry.filter(|entry| entry.start <= target).copied()
    }
}

/// Adds `segment` to `segments` if it is `wanted` and has blocks. If it knows its frame, so do they all.
fn note(segments: &mut Vec<Segment>, segment: Segment, wanted: bool) -> Result<(), Error> {
    if segment.frame.is_some() {
        let unframed = segments.iter_mut().rev().take_while(|later| later.frame.is_none());
        unframed.for_each(|later| later.frame = segment.frame);
    }
    if wanted && segment.len > 0 {
        segments.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
        segments.push(segment);
    }
    Ok(())
}
