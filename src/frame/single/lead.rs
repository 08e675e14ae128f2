//! Choosing a plan once for a group of blocks.
//!
//! Groups are fixed by position, and a block's plan depends only on itself and on the first whole block of its
//! group, the *lead*. So any thread can encode any block, and the bytes stay the same.

use crate::frame::header::BLOCK_LEN;
use crate::frame::options::Options;
use crate::numbers::{Found, Look, Original, Plan};

/// A search takes about as long as coding a block, so this many leave it a small share.
pub(in crate::frame) const GROUP_LEN: usize = 16 * BLOCK_LEN;

/// What was chosen for the lead of a group.
#[derive(Clone, Debug, Default)]
pub(in crate::frame) struct Lead {
    /// Of that block in its frame, once there is one.
    pub(super) offset: Option<u64>,
    pub(super) plan: Plan,
    pub(super) found: Found,
    pub(super) look: Look,
}

impl Lead {
    /// For a new frame.
    pub fn forget(&mut self) {
        self.offset = None;
    }

    /// Whether a block of `len` bytes at `offset` becomes the lead, when this is the latest.
    pub fn gives_way_to(&self, offset: u64, len: usize) -> bool {
        len == BLOCK_LEN && !self.leads(offset)
    }

    fn leads(&self, offset: u64) -> bool {
        self.offset.is_some_and(|own| own / GROUP_LEN as u64 == offset / GROUP_LEN as u64)
    }

    /// Makes `plan` this one, if it is likely to suit `block`. Returns the bits that it should then take.
    pub(super) fn lend(
        &self,
        options: &Options,
        block: Original<'_>,
        plan: &mut Plan,
    ) -> Option<Found> {
        let distance =
            block.offset.checked_sub(self.offset.filter(|_| self.leads(block.offset))?)?;
        if distance != 0 && !self.look.matches(options.backend, block) {
            return None;
        }
        plan.set_later(&self.plan, distance);
        let mut found = self.found;
        found.bits = (u64::from(found.bits) * block.bytes.len() as u64 / BLOCK_LEN as u64) as u32;
        Some(found)
    }
}
