//! A quick look at a block, which tells whether the plan of a block before it is likely to suit it too.

use core::ops::Range;

use super::block::Found;
use super::original::Original;
use crate::Backend;
use crate::kernel::numbers::{MAX_WIDTH, RUN_LEN, TRAITS, traits};
use crate::numbers::lags;
use crate::numbers::plan::Plan;
use crate::numbers::request::Effort;
use crate::numbers::survey::Scatter;

/// The runs that are looked at.
const RUNS: usize = 32;

/// A bit of a gap scores about 8, so one that every byte at a place has adds this to its sum. Chance alone
/// moves a sum by up to a quarter of it.
const BIT: i32 = (8 * RUNS * RUN_LEN / MAX_WIDTH) as i32;

/// Numbers of one type grow louder and softer. That moves all their gaps alike, by up to this many bits, and
/// calls for no other plan. Residuals swing more than plain numbers do.
const SWING: i32 = 2 * BIT;
const WIDE_SWING: i32 = 4 * BIT;

/// The traits that come after the three near ones.
const FAR: usize = 3;
const ZERO: usize = 4;
const BASE: usize = 5;

/// For each place in eight bytes: how unlike its bytes are to their neighbours, to those a period and a
/// row before, to far ones, to zero and to the base.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Look {
    distances: [usize; 3],
    /// If its plan takes differences, only the gaps to near bytes matter.
    is_predicted: bool,
    /// The width at which to look for a far period too. Only a plan that takes long anyhow can afford that.
    far_width: Option<usize>,
    scores: [[u16; MAX_WIDTH]; TRAITS],
}

impl Look {
    /// The look of a whole block, for which a search has `found` this `plan`.
    pub(crate) fn of(backend: Backend, block: Original<'_>, plan: &Plan, found: Found) -> Self {
        let distances = [
            plan.header_width(),
            found.period.max(1),
            plan.width() * plan.lags().max().unwrap_or(1),
        ];
        let scores = scores(backend, block, distances).unwrap_or_default();
        let is_predicted = plan.has_lags();
        Self {
            distances,
            is_predicted,
            far_width: Some(plan.header_width())
                .filter(|&width| width > 1 && plan.is_slow() && !is_predicted),
            scores,
        }
    }

    /// Whether `block` looks much the same.
    pub(crate) fn matches(&self, backend: Backend, block: Original<'_>) -> bool {
        let Some(scores) = scores(backend, block, self.distances) else { return false };
        let far = |width| lags::far_period(backend, block.bytes, width, Effort::QUICK.far_channels);
        if self.far_width.and_then(far).is_some_and(|period| !self.distances.contains(&period)) {
            return false;
        }
        // The least and the most by which the scores of the first so many traits have moved at some places.
        let moves = |traits: usize, places: Range<usize>| {
            let pairs = scores[..traits].iter().zip(&self.scores);
            let moves = pairs.flat_map(|(new, old)| {
                places.clone().map(|at| i32::from(new[at]) - i32::from(old[at]))
            });
            moves.fold((i32::MAX, i32::MIN), |(least, most), moved| {
                (least.min(moved), most.max(moved))
            })
        };
        let holds = |(least, most): (i32, i32), apart: i32, swing: i32| {
            most - least <= apart && most.max(-least) <= swing
        };
        let stays = |nth: usize, swing: i32| {
            (0..MAX_WIDTH)
                .all(|at| i32::from(scores[nth][at].abs_diff(self.scores[nth][at])) <= swing)
        };
        let each_place_holds = |traits, swing| {
            (0..MAX_WIDTH).all(|at| holds(moves(traits, at..at + 1), swing / 2, swing))
        };
        stays(BASE, BIT)
            && match self.is_predicted {
                true => each_place_holds(FAR, WIDE_SWING),
                // Single bytes swing as widely, but all their places move together.
                false => {
                    each_place_holds(ZERO, SWING) && stays(ZERO, SWING)
                        || holds(moves(ZERO + 1, 0..MAX_WIDTH), SWING, WIDE_SWING)
                }
            }
    }
}

/// `None` if the block is too short.
fn scores(
    backend: Backend,
    block: Original<'_>,
    distances: [usize; 3],
) -> Option<[[u16; MAX_WIDTH]; TRAITS]> {
    // Places count from the start of the frame, so that they stay the same after a flush.
    let reach = distances.into_iter().max()?;
    let first = reach + ((block.offset + reach as u64).wrapping_neg() % RUN_LEN as u64) as usize;
    let lines = block.bytes.len().checked_sub(first)? / RUN_LEN;
    let places = Scatter::new(Some(lines).filter(|&lines| lines >= RUNS)?, RUNS);
    let runs: [usize; RUNS] = core::array::from_fn(|nth| first + RUN_LEN * places.get(nth));
    let base = if block.base.is_empty() { block.bytes } else { block.base };
    Some(traits(backend, block.bytes, base, &runs, distances))
}
