//! Where each stretch of a frame has its like in a base.

use alloc::vec::Vec;
use core::ops::Range;

use super::link::{BaseId, Link, MAX_LINK_LEN, MAX_STRETCHES, SharedBase, Stretch};
use crate::Error;
use crate::frame::buffer::Buffer;
use crate::numbers::Writer;

/// Some bytes of a frame, and where as many begin in the base.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::frame) struct Pair {
    pub own: Range<u64>,
    pub from: u64,
}

#[derive(Clone, Debug)]
pub(in crate::frame) struct Pairing {
    pub base: SharedBase,
    pub id: BaseId,
    /// In order, none empty, and all within the base.
    pub pairs: Vec<Pair>,
}

impl Pairing {
    /// Puts in `room` the link of the block of `len` bytes at `offset`, and what the base has for each of its
    /// bytes. Both are empty if it has nothing.
    pub(super) fn fetch<'a>(
        &self,
        offset: u64,
        len: usize,
        room: &'a mut Buffer,
    ) -> Result<(&'a [u8], &'a [u8]), Error> {
        let stretches = self.stretches(offset..offset + len as u64);
        if stretches.clone().all(|stretch| stretch.from.is_none()) {
            return Ok((&[], &[]));
        }
        let (paired, link) = room.room(len + MAX_LINK_LEN)?.split_at_mut(len);
        let mut writer = Writer::new(link);
        Link::write(self.id, stretches, &mut writer);
        let link_len = writer.len;
        let link = &link[..link_len];
        Link::read(&mut &*link, len)
            .expect("pairs lie within the base")
            .gather(&*self.base, paired)?;
        Ok((link, paired))
    }

    /// Those that make up `block`. If they are too many for a link, the last is all the rest, unpaired.
    fn stretches(&self, mut block: Range<u64>) -> impl Iterator<Item = Stretch> + Clone {
        let mut pairs =
            &self.pairs[self.pairs.partition_point(|pair| pair.own.end <= block.start)..];
        (1..=MAX_STRETCHES).map_while(move |nth| {
            let (end, from) = match pairs.first().filter(|_| nth < MAX_STRETCHES) {
                Some(Pair { own, from }) if own.start <= block.start => {
                    pairs = &pairs[1..];
                    (own.end, Some(from + (block.start - own.start)))
                }
                Some(later) => (later.own.start, None),
                None => (block.end, None),
            };
            let len = end.min(block.end) - block.start;
            block.start += len;
            (len > 0).then_some(Stretch { len, from })
        })
    }
}
