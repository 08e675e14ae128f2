//! A quick look at a block, which tells whether the plan of a block before it is likely to suit it too.

use super::elements::{Block, Found};
use crate::Backend;
use crate::kernel::numbers::{MAX_WIDTH, RUN_LEN, TRAITS, traits};
use crate::numbers::plan::Plan;
use crate::numbers::survey::Scatter;

/// The runs that are looked at.
const RUNS: usize = 32;

/// A bit of a gap scores about 8, so one that every byte at a place has adds this to its sum. Chance alone
/// moves a sum by up to a quarter of it.
const BIT: i32 = (8 * RUNS * RUN_LEN / MAX_WIDTH) as i32;

/// Numbers of one type grow louder and softer. That moves all their gaps alike, by up to this many bits, and
/// calls for no other plan. Residuals swing more than plain numbers do.
const SWING: i32 = 2 * BIT;
const PREDICTED_SWING: i32 = 4 * BIT;

/// For each place in eight bytes: how unlike its bytes are to their neighbours, to those a period and a
/// row before, to far ones, to zero and to the base.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Look {
    distances: [usize; 3],
    /// If its plan takes differences, only the gaps to near bytes matter.
    is_predicted: bool,
    scores: [[u16; MAX_WIDTH]; TRAITS],
}

impl Look {
    /// The look of a whole block, for which a search has `found` this `plan`.
    pub(crate) fn of(backend: Backend, block: Block<'_>, plan: &Plan, found: Found) -> Self {
        let distances = [
            plan.header_width(),
            found.period.max(1),
            plan.width() * plan.lags().max().unwrap_or(1),
        ];
        let scores = scores(backend, block, distances).unwrap_or_default();
        Self { distances, is_predicted: plan.has_lags(), scores }
    }

    /// Whether `block` looks much the same.
    pub(crate) fn matches(&self, backend: Backend, block: Block<'_>) -> bool {
        let Some(scores) = scores(backend, block, self.distances) else { return false };
        (0..MAX_WIDTH).all(|place| {
            let [first, second, third, far, zero, base] = core::array::from_fn(|nth| {
                i32::from(scores[nth][place]) - i32::from(self.scores[nth][place])
            });
            let (gaps, swing) = match self.is_predicted {
                true => ([first, second, third, third], PREDICTED_SWING),
                false => ([first, second, third, far], SWING),
            };
            let [least, most] =
                [gaps.into_iter().fold(first, i32::min), gaps.into_iter().fold(first, i32::max)];
            let levels_hold = self.is_predicted || zero.abs() <= SWING;
            most - least <= swing / 2
                && most.max(-least) <= swing
                && levels_hold
                && base.abs() <= BIT
        })
    }
}

/// `None` if the block is too short.
fn scores(
    backend: Backend,
    block: Block<'_>,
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
