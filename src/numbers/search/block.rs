//! The search of a whole block. Its likeliest reading gets a full search, and a few others a short one.

use super::chooser::{Chooser, Known, Lineage};
use super::glance::Glance;
use super::original::{Original, Reading};
use super::records::Clues;
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::column::{Origin, Shape, Unfit};
use crate::numbers::lags::{self, Period};
use crate::numbers::passes::{Pass, fields::Fields};
use crate::numbers::plan::Plan;
use crate::numbers::price::Price;
use crate::numbers::request::Request;
use crate::numbers::survey::Leads;
use crate::version::Plans;

/// Passes cannot repay their fields in fewer bytes.
const MIN_LEN: usize = 256;
const _: () = assert!(MIN_LEN >= lags::MIN_LEN);

/// Files of big-endian numbers, such as netCDF's, align even eight bytes only to this many.
const FILE_ALIGNMENT: usize = 4;

/// What a search learns, besides the plan.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Found {
    /// About what the block will take, or 0 if there was nothing to choose.
    pub(crate) bits: u32,
    /// Whether the bytes are numbers, even if no pass suits them.
    pub(crate) numeric: bool,
    /// The distance at which they are most alike.
    pub(super) period: usize,
}

/// Makes `plan` the one for `block`.
pub(crate) fn search(
    request: &Request<'_>,
    block: Original<'_>,
    plan: &mut Plan,
    spare: &mut [u8],
) -> Found {
    let (len, only_planes) = (block.bytes.len(), request.version.allows().plans == Plans::None);
    let request = &Request { effort: &request.effort.for_block(len), ..*request };
    let has_no_choice = match request.width {
        Some(1) => only_planes || request.channels == 0 && block.base.is_empty(),
        told => only_planes && told.is_some(),
    };
    let glance = if has_no_choice || len < MIN_LEN {
        Err(Unfit)
    } else {
        Glance::new(request, block, spare)
    };
    let Ok(glance) = glance else {
        plan.set_planes(request.width.filter(|_| len >= MAX_WIDTH).unwrap_or(1), len);
        return Found::default();
    };
    if only_planes {
        let width = glance.by_places.width;
        plan.set_planes(width, len);
        return Found { bits: glance.places.bits(width), numeric: false, period: width };
    }

    let (likeliest, period) = glance.likeliest(spare);
    let best = likeliest.and_then(|likeliest| {
        Search { glance: &glance, period, plan, best: None, work: 0, spare }.run(likeliest)
    });
    match best.filter(|&best| !plan.is_plain() && (glance.beats_plain(best) || plan.needs_base())) {
        Some(best) => Found { bits: best.bits, numeric: true, period: period.bytes },
        None => {
            let width = request.width.unwrap_or(1);
            plan.set_planes(width, len);
            Found {
                bits: glance.plain_bits.unwrap_or_else(|| glance.places.bits(width)),
                numeric: glance.places.smooth,
                period: period.bytes,
            }
        }
    }
}

struct Search<'a> {
    glance: &'a Glance<'a>,
    period: Period,
    /// The best so far, and its price.
    plan: &'a mut Plan,
    best: Option<Price>,
    /// As the [`Chooser`] counts it.
    work: usize,
    spare: &'a mut [u8],
}

impl Search<'_> {
    fn run(mut self, likeliest: Reading) -> Option<Price> {
        let Glance { request, block, by_places, .. } = *self.glance;
        self.plan.nodes.clear();
        self.try_reading(likeliest, true);
        // What a base leaves is much the same in any reading, and chance would decide.
        if self.best.is_some() && self.plan.needs_base() && likeliest.width > 1 {
            return self.best;
        }
        if let Some(best) = self.best.as_mut().filter(|_| self.plan.is_plain()) {
            best.bits =
                best.bits.min(self.glance.to_beat(self.glance.planes(by_places.width).is_noisy()));
        }

        let told = request.hint.width();
        let aligned = block.aligned(by_places.width);
        // Big-endian numbers, and floats that end in zeros, seem to start elsewhere than they do.
        let in_a_file =
            Reading { skip: (aligned.skip + FILE_ALIGNMENT) % aligned.width, ..aligned };
        // With two common values, only the period may show the width.
        let by_period = Some(self.period.bytes)
            .filter(|&bytes| self.period.stands_out() && bytes > likeliest.width);
        let in_full = [told, by_period].map(|width| {
            width.filter(|&wanted| wanted > 1 && request.widths().any(|width| width == wanted))
        });
        let [told, by_period] = in_full.map(|width| width.map(|width| block.aligned(width)));
        let others = [
            told,
            by_period.filter(|_| self.plan.is_plain()),
            Some(aligned),
            (by_places != aligned).then_some(in_a_file),
            Some(by_places),
        ];
        for (nth, other) in others.into_iter().enumerate() {
            if let Some(other) =
                other.filter(|&other| other != likeliest && !others[..nth].contains(&Some(other)))
            {
                self.try_reading(other, nth < in_full.len());
            }
        }
        let (period, bits, is_reshaped) = (self.period, self.best?.bits, self.plan.nodes.len() > 2);
        let clues = Clues { request, block, width: likeliest.width, period, bits, is_reshaped };
        clues
            .candidates()
            .into_iter()
            .flatten()
            .for_each(|(skip, fields)| self.try_fields(skip, fields));
        self.best
    }

    /// Unless it is searched `in_full`, only a proposal can make it the best.
    fn try_reading(&mut self, reading: Reading, in_full: bool) {
        let (&Glance { request, block, .. }, width) = (self.glance, reading.width);
        let in_elements =
            |bytes: usize| if bytes.is_multiple_of(width) { bytes / width } else { 0 };
        let period =
            if width > 1 || self.period.stands_out() { in_elements(self.period.bytes) } else { 0 };
        let mut told = request.hint.strides().map(in_elements);
        told[0] = if request.channels == 0 { told[0] } else { request.channels };
        // Readings share their time, but each may try one pass.
        let most_work = (request.effort.sweeps * block.bytes.len()).max(self.work + 1);
        let leads = Leads { period: Some(period), told, is_change: false };
        let lineage = Lineage::of_block(leads, most_work);
        let least = self.best.map(|best| best.bits);
        let known =
            Known { planes: Some(self.glance.planes(width)), rival: least.filter(|_| !in_full) };

        let (column, rival) =
            (block.column(request.backend, width, reading.skip), self.plan.nodes.len());
        let shape = Shape { origin: Origin::Block, width, count: column.count() };
        let mut chooser = Chooser { request, nodes: &mut self.plan.nodes, work: &mut self.work };
        let price = chooser.choose(column, shape, lineage, known, self.spare).ok();

        // Of two readings whose passes do about as well, the aligned one is the true one.
        let has_passes = self.plan.nodes.len() > rival + 1;
        let is_truer =
            has_passes && reading == block.aligned(width) && self.plan.skip != reading.skip;
        let enough = least.map_or(u32::MAX, |least| {
            let margin = least / request.effort.pass_margin;
            if is_truer { least + margin } else { least - margin }
        });
        self.keep(rival, reading.skip, price.filter(|price| price.bits < enough));
    }

    fn try_fields(&mut self, skip: usize, fields: Fields) {
        let Glance { request, block, .. } = *self.glance;
        let (column, rival) =
            (block.column(request.backend, fields.record_len(), skip), self.plan.nodes.len());
        let shape = Shape { origin: Origin::Records, width: column.width, count: column.count() };
        let mut chooser = Chooser { request, nodes: &mut self.plan.nodes, work: &mut self.work };
        let price =
            chooser.run(Pass::Fields(fields), column, shape, Lineage::default(), self.spare).ok();
        let edges_bits = u8::BITS * (block.bytes.len() - column.bytes.len()) as u32;
        let price = price.map(|price| Price { bits: price.bits + edges_bits, ..price });
        self.keep(
            rival,
            skip,
            price.filter(|price| self.best.is_none_or(|best| price.bits < best.bits)),
        );
    }

    /// Makes the nodes from `rival` on the plan, if they have a `winning` price. Otherwise drops them.
    fn keep(&mut self, rival: usize, skip: usize, winning: Option<Price>) {
        if winning.is_some() {
            self.plan.nodes.drain(..rival);
            (self.plan.skip, self.best) = (skip, winning);
        } else {
            self.plan.nodes.truncate(rival);
        }
    }
}
