//! The fixed-size headers of frames, blocks and parts, and the checksum.

use twox_hash::XxHash3_64;

use crate::version::{Checksum, Version};
use crate::{Error, block};

const MAGIC: [u8; 4] = *b"\x89HKF";
const VERSION_MASK: u8 = 0x0F;
const CHECKSUMS_FLAG: u8 = 0x10;
/// A version that allows a base has one of these, so that no single wrong bit leaves a header valid.
const ALONE_FLAG: u8 = 0x20;
const BASE_FLAG: u8 = 0x40;

/// The length of each of the three headers.
pub(super) const HEADER_LEN: usize = 5;
pub(super) const CHECKSUM_LEN: usize = 4;
/// The most original bytes in a block. Unlike [`block::MAX_LEN`], it is fixed by the frame's version.
pub(super) const BLOCK_LEN: usize = 1 << LEN_BITS;
const _: () = assert!(BLOCK_LEN <= block::MAX_LEN);

const KIND_MASK: u8 = 0b11;
const WIDTH_SHIFT: u32 = 2;
const FLAG_SHIFT: u32 = 4;
const LEN_SHIFT: u32 = 5;
const LEN_BITS: u32 = 17;
const SIZE_SHIFT: u32 = LEN_SHIFT + LEN_BITS;

const OTHER_FORMATS: [(&[u8], &str); 8] = [
    (b"\x1F\x8B", "gzip"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\xFD7zXZ", "xz"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4D\x18", "LZ4"),
    (b"PK\x03\x04", "ZIP"),
    (b"7z\xBC\xAF\x27", "7z"),
    (b"\x89PNG", "PNG"),
];

pub(super) fn checksum(bytes: &[u8], seed: u64) -> [u8; CHECKSUM_LEN] {
    (XxHash3_64::oneshot_with_seed(seed, bytes) as u32).to_le_bytes()
}

/// What opens a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FrameHeader {
    pub version: Version,
    pub checksums: bool,
    /// Whether its blocks may need a base.
    pub base: bool,
}

impl FrameHeader {
    /// What the blocks' checksums cover, if they have any.
    pub fn checksum(self) -> Option<Checksum> {
        self.checksums.then_some(self.version.allows().checksum)
    }

    pub fn to_bytes(self) -> [u8; HEADER_LEN] {
        let [a, b, c, d] = MAGIC;
        let base = match (self.version.allows().base, self.base) {
            (false, _) => 0,
            (true, false) => ALONE_FLAG,
            (true, true) => BASE_FLAG,
        };
        [a, b, c, d, self.version as u8 | base | if self.checksums { CHECKSUMS_FLAG } else { 0 }]
    }

    /// Reads the header at the front of `input`, which is shorter than a header only if it ends there.
    pub fn parse(input: &[u8]) -> Result<Self, Error> {
        if input.iter().zip(&MAGIC).any(|(found, expected)| found != expected) {
            let other = OTHER_FORMATS.iter().find(|(magic, _)| input.starts_with(magic));
            return Err(Error::NotAFrame { looks_like: other.map(|&(_, name)| name) });
        }
        let &descriptor = input.get(MAGIC.len()).ok_or(Error::TruncatedFrame { block: None })?;
        let number = descriptor & VERSION_MASK;
        let version =
            Version::numbered(number).ok_or(Error::UnknownFrameVersion { version: number })?;
        let (checksums, base) = (descriptor & CHECKSUMS_FLAG != 0, descriptor & BASE_FLAG != 0);
        let header = Self { version, checksums, base };
        // Only a checksum can tell a wrong base.
        let is_known = header.to_bytes()[MAGIC.len()] == descriptor && (checksums || !base);
        if is_known { Ok(header) } else { Err(Error::UnknownFrameFeature) }
    }
}

/// What a record of a frame is, as its first byte tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Block = 0,
    /// An index after which the frame goes on.
    Index = 1,
    /// The index that ends the frame.
    End = 2,
}

impl Kind {
    pub fn of(first_byte: u8) -> Result<Self, Error> {
        match first_byte & KIND_MASK {
            0 => Ok(Self::Block),
            1 => Ok(Self::Index),
            2 => Ok(Self::End),
            _ => Err(Error::UnknownFrameFeature),
        }
    }
}

/// What opens a block, and each of its parts but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct BlockHeader {
    /// The number of byte planes: 1, 2, 4 or 8. Always 1 for a part.
    pub width: usize,
    /// The format's `more`. In a block of a version that has plans: whether the body lists one. Otherwise:
    /// whether the next part has a header, which is to say that it is not the last.
    pub flag: bool,
    /// The number of original bytes.
    pub len: usize,
    /// The number of bytes that they are coded in.
    pub size: usize,
}

impl BlockHeader {
    pub fn to_bytes(self) -> [u8; HEADER_LEN] {
        let fields = u64::from(self.width.ilog2()) << WIDTH_SHIFT
            | u64::from(self.flag) << FLAG_SHIFT
            | (self.len as u64 - 1) << LEN_SHIFT
            | (self.size as u64) << SIZE_SHIFT;
        let [bytes @ .., _, _, _] = fields.to_le_bytes();
        bytes
    }

    /// Returns `None` if the bytes break the format's rules.
    pub fn parse(&[a, b, c, d, e]: &[u8; HEADER_LEN]) -> Option<Self> {
        let fields = u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
        let header = Self {
            width: 1 << (fields >> WIDTH_SHIFT & 0b11),
            flag: fields >> FLAG_SHIFT & 1 == 1,
            len: (fields >> LEN_SHIFT) as usize % BLOCK_LEN + 1,
            size: (fields >> SIZE_SHIFT) as usize,
        };
        let sized = (1..=max_size(header.len)).contains(&header.size);
        (sized && Kind::of(a) == Ok(Kind::Block)).then_some(header)
    }

    /// The length of the block that this header opens, with the header and any checksum.
    pub fn framed_len(self, checksums: bool) -> usize {
        HEADER_LEN + self.size + if checksums { CHECKSUM_LEN } else { 0 }
    }
}

/// The most bytes that `len` original bytes may be coded in.
pub(super) const fn max_size(len: usize) -> usize {
    len + 1
}
