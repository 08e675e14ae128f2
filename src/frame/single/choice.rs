//! Which plan a block is written with, for each goal.

use super::body::Body;
use super::lead::Lead;
use crate::Error;
use crate::block::Goal;
use crate::frame::header::BlockHeader;
use crate::frame::options::Options;
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::{Effort, Plan, search};

/// Takes the lead's plan if the block looks like it and comes out about as long, and otherwise searches.
pub(super) fn write_quickly(
    body: &mut Body<'_>,
    options: &Options,
    lead: &Lead,
) -> Result<Option<BlockHeader>, Error> {
    /// How far above the expected size may be: one part in so many of itself, and of the original.
    const DOUBT_SHARES: (usize, usize) = (5, 128);
    /// Coding the block again must promise to save one part in this many.
    const RETRY_SHARE: usize = 32;
    let mut first_try = None;
    if let Some(found) = lead.lend(options, body.block, body.plan) {
        first_try = body.write(options, found.numeric)?;
        let expected = found.bits as usize / 8;
        let doubt = expected / DOUBT_SHARES.0 + body.block.bytes.len() / DOUBT_SHARES.1;
        let is_lead = lead.offset == Some(body.block.offset);
        if is_lead
            || found.bits == 0
            || first_try
                .is_some_and(|header| (expected / 2..=expected + doubt).contains(&header.size))
        {
            return Ok(first_try);
        }
    }
    let found = search(&options.request(&Effort::QUICK), body.block, body.plan, body.spare);
    match first_try {
        Some(header) if header.size - header.size / RETRY_SHARE <= found.bits as usize / 8 => {
            Ok(first_try)
        }
        _ => body.write(options, found.numeric),
    }
}

/// Takes whichever plan a quick try finds smallest. Among them are those that [`write_quickly`] chooses from.
/// `best` and `latest` are room for two plans.
pub(super) fn write_smallest(
    body: &mut Body<'_>,
    options: &Options,
    lead: &Lead,
    [best, latest]: &mut [Plan; 2],
) -> Result<Option<BlockHeader>, Error> {
    let (quick, len) = (Options { goal: Goal::Speed, ..*options }, body.block.bytes.len());
    best.reserve().and(latest.reserve())?;
    let (mut least, mut numeric) = (None, false);
    let mut try_plan = |body: &mut Body<'_>, is_numeric: bool| {
        if least.is_some() && body.plan == latest {
            return Ok(());
        }
        latest.set(body.plan);
        let size = body.write(&quick, is_numeric)?.map_or(usize::MAX, |header| header.size);
        if least.is_none_or(|least| size < least) {
            best.set(latest);
            (least, numeric) = (Some(size), is_numeric);
        }
        Ok::<_, Error>(())
    };
    let mut has_numbers =
        lead.lend(options, body.block, body.plan).is_some() && !body.plan.is_plain();
    if has_numbers {
        try_plan(body, true)?;
    }
    let mut is_smooth = false;
    for (nth, effort) in Effort::RIVALS.iter().enumerate() {
        // If the full searches find nothing, neither will the others.
        if nth < Effort::FULL_RIVALS || has_numbers {
            is_smooth |=
                search(&options.request(effort), body.block, body.plan, body.spare).numeric;
            if !body.plan.is_plain() {
                has_numbers = true;
                try_plan(body, true)?;
            }
        }
    }
    body.plan.set_planes(options.told_width().filter(|_| len >= MAX_WIDTH).unwrap_or(1), len);
    if !has_numbers {
        return body.write(options, is_smooth);
    }
    try_plan(body, is_smooth)?;
    body.plan.set(best);
    match body.write(options, numeric)? {
        Some(header) if least.is_none_or(|least| header.size <= least) => Ok(Some(header)),
        // Estimates can cut a skewed plane into too many parts.
        _ => body.write(&quick, numeric),
    }
}
