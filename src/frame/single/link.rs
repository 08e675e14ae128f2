//! A block's link to a base: which base it needs, and where in that each stretch of the block has its like.

use core::fmt;
use core::panic::RefUnwindSafe;

use crate::Error;
use crate::numbers::{Fault, Writer, get};

/// The bytes of a base.
pub(in crate::frame) trait BaseBytes:
    fmt::Debug + Send + Sync + RefUnwindSafe
{
    fn size(&self) -> u64;

    /// Fills `dst` from `offset` on, which lies within the base.
    fn read(&self, dst: &mut [u8], offset: u64) -> Result<(), Error>;
}

#[cfg(feature = "std")]
pub(in crate::frame) type SharedBase = alloc::sync::Arc<dyn BaseBytes>;
#[cfg(not(feature = "std"))]
pub(in crate::frame) type SharedBase = alloc::boxed::Box<NoBase>;

/// Only `std` has bases, and some targets without it have no `Arc`.
#[cfg(not(feature = "std"))]
#[derive(Clone, Debug)]
pub(in crate::frame) enum NoBase {}

#[cfg(not(feature = "std"))]
impl BaseBytes for NoBase {
    fn size(&self) -> u64 {
        match *self {}
    }

    fn read(&self, _: &mut [u8], _: u64) -> Result<(), Error> {
        match *self {}
    }
}

/// What tells one base from another: its size, and the CRC-32 of its last 64 KiB. It displays as both.
///
/// A base's front is often a header, which the checkpoints of one model share. See
/// [`SeekReader::needed_base`](crate::frame::SeekReader::needed_base) for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BaseId {
    size: u64,
    tail_crc: u32,
}

impl BaseId {
    pub(in crate::frame) fn of(base: &dyn BaseBytes) -> Result<Self, Error> {
        const TAIL_LEN: u64 = 64 * 1024;
        let (size, mut hasher, mut piece) = (base.size(), crc32fast::Hasher::new(), [0; 4096]);
        for offset in (size.saturating_sub(TAIL_LEN)..size).step_by(piece.len()) {
            let piece = &mut piece[..(size - offset).min(4096) as usize];
            base.read(piece, offset)?;
            hasher.update(piece);
        }
        Ok(Self { size, tail_crc: hasher.finalize() })
    }
}

impl fmt::Display for BaseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes, whose last 64 KiB have the CRC-32 {:08x}", self.size, self.tail_crc)
    }
}

/// Bytes in a row of a block, and where their likes begin in the base, if they have any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stretch {
    pub len: u64,
    pub from: Option<u64>,
}

/// The format's limit on a link's stretches, and the bytes of the two fields of each.
pub(super) const MAX_STRETCHES: usize = u8::MAX as usize;
const LEN_LEN: usize = 3;
const FROM_LEN: usize = 8;
const UNPAIRED: u64 = u64::MAX;

/// The bytes before a link's stretches.
const LINK_HEAD_LEN: usize = 8 + 4 + 1;
pub(super) const MAX_LINK_LEN: usize = LINK_HEAD_LEN + MAX_STRETCHES * (LEN_LEN + FROM_LEN);

#[derive(Clone, Copy)]
pub(in crate::frame) struct Link<'a> {
    pub id: BaseId,
    stretches: &'a [[u8; LEN_LEN + FROM_LEN]],
}

impl<'a> Link<'a> {
    pub(super) fn write(
        id: BaseId,
        stretches: impl Iterator<Item = Stretch> + Clone,
        dst: &mut Writer<'_>,
    ) {
        dst.put(id.size, 8);
        dst.put(id.tail_crc.into(), 4);
        dst.put(stretches.clone().count() as u64, 1);
        for Stretch { len, from } in stretches {
            dst.put(len, LEN_LEN);
            dst.put(from.unwrap_or(UNPAIRED), FROM_LEN);
        }
    }

    /// Takes the link of a block of `len` bytes from the front of `src`.
    pub fn read(src: &mut &'a [u8], len: usize) -> Result<Self, Fault> {
        let id = BaseId { size: get(src, 8)?, tail_crc: get(src, 4)? as u32 };
        let count = get(src, 1)? as usize;
        let stretches =
            src.split_off(..count * (LEN_LEN + FROM_LEN)).ok_or(Fault::Invalid)?.as_chunks().0;
        let link = Self { id, stretches };
        let is_within = |Stretch { len, from }| {
            len > 0 && from.is_none_or(|from| len <= id.size.saturating_sub(from))
        };
        let is_whole = link.stretches().map(|stretch| stretch.len).sum::<u64>() == len as u64;
        if is_whole && link.stretches().all(is_within) { Ok(link) } else { Err(Fault::Invalid) }
    }

    fn stretches(self) -> impl Iterator<Item = Stretch> {
        self.stretches.iter().map(|&[a, b, c, from @ ..]| Stretch {
            len: u32::from_le_bytes([a, b, c, 0]).into(),
            from: Some(u64::from_le_bytes(from)).filter(|&from| from != UNPAIRED),
        })
    }

    /// Whether `base` may be the one. Only the block's checksum can tell that it is.
    pub(super) fn fits(self, base: &dyn BaseBytes) -> bool {
        base.size() == self.id.size
    }

    /// Fills `dst` with what `base` has for each byte of the block, or zero.
    pub(super) fn gather(self, base: &dyn BaseBytes, mut dst: &mut [u8]) -> Result<(), Error> {
        self.stretches().try_for_each(|Stretch { len, from }| {
            let place = dst.split_off_mut(..len as usize).expect("the stretches make up the block");
            match from {
                Some(from) => return base.read(place, from),
                None => place.fill(0),
            }
            Ok(())
        })
    }
}
