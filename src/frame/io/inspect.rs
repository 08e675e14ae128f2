//! What the fronts of blocks say, without decoding them.

use std::io;

use super::segments::{Entry, Finder, Segments};
use super::source::Source;
use crate::frame::header::HEADER_LEN;
use crate::frame::single::{BaseId, MAX_PREAMBLE_LEN};
use crate::numbers::{Passes, Plan};

/// The passes of the block that holds `position`.
pub(super) fn passes_at(
    finder: &mut Finder,
    segments: &Segments,
    source: &mut impl Source,
    position: u64,
) -> io::Result<Option<Passes>> {
    let Some(entry) = finder.find(segments, source, position)? else { return Ok(None) };
    let mut plan = Plan::default();
    read_front(source, entry, &mut plan)?;
    Ok(Some(Passes::of(&plan)))
}

/// The base of the first block that needs one.
pub(super) fn needed_base(
    segments: &Segments,
    source: &mut impl Source,
) -> io::Result<Option<BaseId>> {
    let (mut finder, mut plan, mut position) = (Finder::default(), Plan::default(), 0);
    while segments.summary.may_need_base
        && let Some(entry) = finder.find(segments, source, position)?
    {
        if entry.block.frame.base
            && let Some(id) = read_front(source, entry, &mut plan)?
        {
            return Ok(Some(id));
        }
        position = entry.end();
    }
    Ok(None)
}

fn read_front(
    source: &mut impl Source,
    entry: Entry,
    plan: &mut Plan,
) -> io::Result<Option<BaseId>> {
    let len = entry.block.header.size.min(MAX_PREAMBLE_LEN);
    let front = source.read_at(entry.position + HEADER_LEN as u64, len)?;
    Ok(entry.block.preamble(front, plan)?.link.map(|link| link.id))
}
