//! The index: a copy of the block headers, after every 1024 blocks and at the end of the frame.
//!
//! The blocks determine every byte of it. So an encoder and a decoder that goes forwards both build it
//! as they pass the blocks, in constant memory: one writes it, and the other compares.

use super::buffer::Buffer;
use super::header::{CHECKSUM_LEN, FrameHeader, HEADER_LEN, Kind, checksum};
use crate::Error;

/// The number of blocks in every index but a frame's last, which has fewer.
pub(super) const FULL_COUNT: usize = 1024;

const KIND_LEN: usize = 1;
const SEAL_LEN: usize = size_of::<u64>() + size_of::<u32>() + CHECKSUM_LEN;
pub(super) const FOOTER_LEN: usize = size_of::<u16>();

const CHECKSUMS_FLAG: u16 = 1 << 11;
const SEALED_FLAG: u16 = 1 << 12;

/// The last bytes of an index, from which a reader finds its first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Footer {
    pub count: usize,
    pub checksums: bool,
    /// Whether the index has a position and a checksum of its own.
    pub sealed: bool,
}

impl Footer {
    /// The footer for `count` blocks that begin `start` original bytes into their frame.
    pub const fn new(start: u64, count: usize, checksums: bool) -> Self {
        // A frame's only block is checked against the copy of its header, which keeps small frames small.
        Self { count, checksums, sealed: start > 0 || count > 1 }
    }

    pub const fn index_len(self) -> usize {
        KIND_LEN + self.count * HEADER_LEN + if self.sealed { SEAL_LEN } else { 0 } + FOOTER_LEN
    }

    fn kind(self) -> Kind {
        if self.count == FULL_COUNT { Kind::Index } else { Kind::End }
    }

    fn to_bits(self) -> u16 {
        self.count as u16
            | if self.checksums { CHECKSUMS_FLAG } else { 0 }
            | if self.sealed { SEALED_FLAG } else { 0 }
    }
}

/// Builds the indexes of one frame.
#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// The headers of the blocks since the latest index.
    headers: Buffer,
    /// The latest finished index.
    record: Buffer,
    checksums: bool,
    /// Where the first listed block begins and the last ends, in the frame's original bytes.
    start: u64,
    end: u64,
    checksum_sum: u32,
}

impl Index {
    pub fn begin_frame(&mut self, frame: FrameHeader) {
        self.headers.clear();
        (self.checksums, self.start, self.end, self.checksum_sum) = (frame.checksums, 0, 0, 0);
    }

    /// The number of original bytes in the frame so far.
    pub fn frame_len(&self) -> u64 {
        self.end
    }

    /// Lists a whole block of `len` original bytes.
    pub fn push(&mut self, block: &[u8], len: usize) -> Result<(), Error> {
        self.headers.append(&block[..HEADER_LEN])?;
        self.end += len as u64;
        if let Some(&checksum) = block.last_chunk().filter(|_| self.checksums) {
            self.checksum_sum = self.checksum_sum.wrapping_add(u32::from_le_bytes(checksum));
        }
        Ok(())
    }

    /// Whether the index must be written before another block.
    pub fn is_full(&self) -> bool {
        self.footer().count == FULL_COUNT
    }

    pub fn footer(&self) -> Footer {
        Footer::new(self.start, self.headers.len() / HEADER_LEN, self.checksums)
    }

    /// Returns the index's bytes, and starts on the next. An index that is not full ends the frame.
    pub fn finish(&mut self) -> Result<&[u8], Error> {
        let footer = self.footer();
        write(&mut self.record, footer, &self.headers, self.start, self.checksum_sum)?;
        self.headers.clear();
        (self.start, self.checksum_sum) = (self.end, 0);
        Ok(&self.record)
    }

    /// Appends the index if it is full, and the frame's end if the `last` block has been listed.
    #[cfg(feature = "std")]
    pub fn append_due(&mut self, last: bool, dst: &mut Buffer) -> Result<(), Error> {
        if self.is_full() {
            dst.append(self.finish()?)?;
        }
        if last { dst.append(self.finish()?) } else { Ok(()) }
    }
}

fn write(
    record: &mut Buffer,
    footer: Footer,
    headers: &[u8],
    start: u64,
    checksum_sum: u32,
) -> Result<(), Error> {
    record.clear();
    record.room(footer.index_len())?;
    record.append(&[footer.kind() as u8])?;
    record.append(headers)?;
    if footer.sealed {
        record.append(&start.to_le_bytes())?;
        record.append(&checksum_sum.to_le_bytes())?;
        record.append(&checksum(record, footer.to_bits().into()))?;
    }
    record.append(&footer.to_bits().to_le_bytes())
}

#[cfg(feature = "std")]
impl Footer {
    pub fn parse(bytes: [u8; FOOTER_LEN]) -> Result<Self, Error> {
        let bits = u16::from_le_bytes(bytes);
        let count = usize::from(bits & !(CHECKSUMS_FLAG | SEALED_FLAG));
        if count > FULL_COUNT {
            return Err(Error::CorruptIndex);
        }
        Ok(Self { count, checksums: bits & CHECKSUMS_FLAG != 0, sealed: bits & SEALED_FLAG != 0 })
    }

    /// The number of zeros that end a frame whose last other byte is `byte`.
    pub fn zeros_after(byte: u8) -> u64 {
        // Only a footer with no flag ends in zero, and such a footer counts one block or none.
        match byte {
            1 => 1,
            _ if byte == Kind::End as u8 => FOOTER_LEN as u64,
            _ => 0,
        }
    }

    /// Checks the index that has this footer, without its blocks. `record` is `index_len` bytes long.
    /// Returns where in the frame its first block begins, and the headers.
    pub fn open(self, record: &[u8]) -> Result<(u64, &[[u8; HEADER_LEN]]), Error> {
        let (headers, seal) = record[KIND_LEN..].split_at(self.count * HEADER_LEN);
        let (start, checksum_sum) = seal
            .split_first_chunk()
            .and_then(|(&start, rest)| Some((start, *rest.first_chunk()?)))
            .map_or((0, 0), |(start, sum)| (u64::from_le_bytes(start), u32::from_le_bytes(sum)));
        let mut expected = Buffer::default();
        let footer = Self::new(start, self.count, self.checksums);
        write(&mut expected, footer, headers, start, checksum_sum)?;
        if *expected != *record {
            return Err(Error::CorruptIndex);
        }
        Ok((start, headers.as_chunks().0))
    }
}
