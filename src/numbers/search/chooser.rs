//! Chooses the passes of one column, and of all that come of it.
//!
//! First each pass may offer to be the column's last, at a price that it finds on a sample. Then each may
//! propose itself. A proposal is run on the whole column, and costs what is chosen for the columns that it makes.

use alloc::vec::Vec;

use crate::kernel::numbers::Mapping;
use crate::numbers::column::{Column, Origin, Shape, Unfit};
use crate::numbers::forward::settled;
use crate::numbers::hint::MAX_FIELDS;
use crate::numbers::passes::{KINDS, Kind, Pass, Priced, Proposal};
use crate::numbers::plan::{MAX_COLUMNS, MAX_DEPTH, Node};
use crate::numbers::price::Price;
use crate::numbers::request::Request;
use crate::numbers::survey::{Leads, Survey};
use crate::version::Plans;

/// A pass cannot repay its fields in fewer bytes.
const MIN_LEN: usize = 64;

/// Refining takes long, and seldom saves more than one part in this many.
const REFINED_SHARE: u32 = 3;

/// What a refined offer must save, beside a likely proposal: one part in this many.
const SETTLED_SHARE: u32 = 16;

/// Past this, columns get no pass, so that all those still to come have room.
const CROWDED: usize = MAX_COLUMNS - MAX_FIELDS - 4 * MAX_DEPTH;

/// How a column came about.
#[derive(Clone, Copy, Default)]
pub(super) struct Lineage {
    depth: usize,
    /// Passes come in the order of `KINDS`, unless they recur. This is the first that is left.
    next_kind: usize,
    /// The number of the pass that made it, and how many such came in a row.
    maker: (u8, usize),
    /// Once the work has reached this, slow passes are not asked, and none is asked to fall back.
    most_work: usize,
    pub(super) leads: Leads,
}

impl Lineage {
    pub(super) fn of_block(leads: Leads, most_work: usize) -> Self {
        Self { leads, most_work, ..Self::default() }
    }

    /// That of a column that `pass` makes.
    fn after(self, pass: &Pass) -> Self {
        let number = pass.kind().number;
        Self {
            depth: self.depth + 1,
            next_kind: self.next_kind.max(pass.position() + 1),
            maker: (number, if self.maker.0 == number { self.maker.1 + 1 } else { 1 }),
            most_work: self.most_work,
            leads: Leads {
                period: None,
                is_change: self.leads.is_change || pass.kind().needs_base,
                ..self.leads
            },
        }
    }
}

/// What a caller has found out about a column already.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    /// Its price with no pass.
    pub(super) planes: Option<Price>,
    /// The price of another reading of the same bytes. Only a proposal can beat that.
    pub(super) rival: Option<u32>,
}

pub(super) struct Chooser<'a> {
    pub(super) request: &'a Request<'a>,
    /// Each method appends those of what it chooses.
    pub(super) nodes: &'a mut Vec<Node>,
    /// The bytes that passes have been run on, each counted once for each margin that the pass must save.
    pub(super) work: &'a mut usize,
}

impl Chooser<'_> {
    pub(super) fn choose(
        &mut self,
        column: Column<'_>,
        shape: Shape,
        lineage: Lineage,
        known: Known,
        spare: &mut [u8],
    ) -> Result<Price, Unfit> {
        let (start, request) = (self.nodes.len(), self.request);
        let effort = &if lineage.depth == 0 {
            *request.effort
        } else {
            request.effort.for_len(column.bytes.len())
        };
        let mut survey = Survey::new(column, effort, lineage.leads, known.planes, spare)?;
        self.nodes.push(Node::leaf(shape));
        let mut best = Best { start, shape, price: survey.planes, is_sampled: true };
        if column.bytes.len() < MIN_LEN
            || start > CROWDED
            || shape.origin == Origin::Bitmap
            || is_zero(column)
        {
            return Ok(best.price);
        }
        let kinds = || allowed(request, lineage, shape);
        survey.least = survey.least.min(known.rival.unwrap_or(u32::MAX));

        let mut last: Option<Priced<Pass>> = None;
        // The last in order gains the most, and spares the others their trouble.
        for kind in kinds().rev().filter(|_| known.rival.is_none()) {
            let Some(offer) = (kind.finish)(&mut survey) else { continue };
            let bits = if offer.is_trusted {
                0
            } else {
                self.charged(&offer.pass, shape, offer.price).bits
            };
            if bits < survey.least {
                (survey.least, last) = (offer.price.bits, Some(offer));
            }
        }
        if let Some(offer) = last {
            self.finish(offer, lineage, &mut survey, &mut best);
        }

        let mut is_settled = false;
        for kind in kinds() {
            if *self.work >= lineage.most_work && kind.margins > 1 {
                continue;
            }
            let Some(proposal) = (kind.propose)(&mut survey) else { continue };
            let is_sure = matches!(proposal, Proposal::Sure(_)) && best.is_sampled;
            let wins = self.try_out(proposal.pass(), lineage, &mut survey, &mut best, is_sure);
            is_settled = wins && !matches!(proposal, Proposal::Rival(_));
            if is_settled {
                break;
            }
        }
        let has_time = *self.work < lineage.most_work;
        for kind in kinds().filter(|_| has_time && !is_settled) {
            if let Some(pass) = (kind.fall_back)(&mut survey) {
                self.try_out(pass, lineage, &mut survey, &mut best, false);
            }
        }

        // A likely proposal rests on what the column is, and so is the safer plan for the blocks that follow.
        let enough = best.price.bits - if is_settled { best.price.bits / SETTLED_SHARE } else { 0 };
        if let Some(offer) =
            last.filter(|offer| offer.price.bits - offer.price.bits / REFINED_SHARE <= enough)
            && let Some(refined) = offer.pass.refine(offer.price, &mut survey)
            && self.charged(&refined.pass, shape, refined.price).bits < enough
        {
            self.finish(refined, lineage, &mut survey, &mut best);
        }
        Ok(best.price)
    }

    /// Appends `pass`, with what is chosen for each column that it makes of `column`.
    pub(super) fn run(
        &mut self,
        mut pass: Pass,
        column: Column<'_>,
        shape: Shape,
        lineage: Lineage,
        spare: &mut [u8],
    ) -> Result<Price, Unfit> {
        let (start, proposed) = (self.nodes.len(), pass);
        self.nodes.push(Node::leaf(shape));
        let (mut total, mut nth, is_records) =
            (Price::default(), 0, shape.origin == Origin::Records);
        *self.work += column.bytes.len() * pass.kind().margins as usize;
        pass.forward(column, spare, &mut |made, mut spare| {
            let origin = proposed.column(shape, nth).ok_or(Unfit)?.origin;
            let shape = Shape { origin, width: made.width, count: made.count() };
            let mut lineage = lineage.after(&proposed);
            if is_records {
                // Each field has its own share, so that the last is served as well as the first.
                lineage.most_work = *self.work + self.request.effort.sweeps * made.bytes.len();
            }
            let price =
                self.choose(settled(made, &mut spare)?, shape, lineage, Known::default(), spare)?;
            (total.bits, total.densest, nth) =
                (total.bits + price.bits, total.densest.max(price.densest), nth + 1);
            Ok(())
        })?;
        self.nodes[start] =
            Node { shape, pass: Some(pass), descendants: self.nodes.len() - start - 1 };
        Ok(self.charged(&pass, shape, total))
    }

    /// The `price` of the columns of `pass`, with its fields and with what its time is worth.
    fn charged(&self, pass: &Pass, shape: Shape, price: Price) -> Price {
        let for_time = price.bits / self.request.effort.pass_margin * pass.kind().margins;
        Price { bits: price.bits + for_time + pass.stored_bits(shape.width), ..price }
    }

    /// Makes `offer` the best.
    fn finish(
        &mut self,
        offer: Priced<Pass>,
        lineage: Lineage,
        survey: &mut Survey<'_>,
        best: &mut Best,
    ) {
        let (Priced { pass, price, is_trusted }, shape) = (offer, best.shape);
        self.nodes.truncate(best.start);
        self.nodes
            .extend([Node { shape, pass: Some(pass), descendants: 1 }, Node::leaf(shape.alike())]);
        (best.price, best.is_sampled) =
            (if is_trusted { price } else { self.charged(&pass, shape, price) }, true);
        survey.fewest_planes = survey.fewest_planes.min(price.coded_planes);
        // A sample misses most of what lies among many zeros, and a further pass may take those out.
        if price.sparse
            && allowed(self.request, lineage.after(&pass), shape.alike()).next().is_some()
        {
            self.try_out(pass, lineage, survey, best, true);
        }
        survey.least = best.price.bits;
    }

    /// Makes `pass` the best if it is cheaper or `is_sure`, and says whether it did.
    fn try_out(
        &mut self,
        pass: Pass,
        lineage: Lineage,
        survey: &mut Survey<'_>,
        best: &mut Best,
        is_sure: bool,
    ) -> bool {
        let rival = self.nodes.len();
        let price = self.run(pass, survey.column, best.shape, lineage, survey.spare).ok();
        let price = price.filter(|price| is_sure || price.bits < best.price.bits);
        self.nodes.drain(if price.is_some() { best.start..rival } else { rival..self.nodes.len() });
        if let Some(price) = price {
            (best.price, best.is_sampled, survey.least) = (price, false, price.bits);
        }
        price.is_some()
    }
}

/// The cheapest plan so far for a column.
#[derive(Clone, Copy)]
struct Best {
    /// Where its nodes begin. They are the last.
    start: usize,
    shape: Shape,
    price: Price,
    /// Whether the price rests on one sample alone.
    is_sampled: bool,
}

/// The kinds of pass that a column may take.
fn allowed(
    request: &Request<'_>,
    lineage: Lineage,
    shape: Shape,
) -> impl DoubleEndedIterator<Item = &'static Kind> + use<> {
    let (version, (maker, in_a_row)) = (request.version, lineage.maker);
    let kinds = KINDS.iter().enumerate().filter(move |&(position, kind)| {
        let is_due =
            position >= lineage.next_kind || kind.recurs && (maker != kind.number || in_a_row < 2);
        let is_in_order = version.allows().plans == Plans::AnyOrder || kind.number > maker;
        is_due
            && is_in_order
            && (kind.suits_changes || !lineage.leads.is_change)
            && kind.since <= version
            && lineage.depth < MAX_DEPTH
            && (kind.takes)(shape)
    });
    kinds.map(|(_, kind)| kind)
}

fn is_zero(column: Column<'_>) -> bool {
    debug_assert_eq!(column.mapping, Mapping::NONE);
    crate::block::only_value(column.bytes) == Some(0)
}
