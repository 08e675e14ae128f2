//! Choosing a block's form and code, and writing it.

use crate::block::byte_code::{ByteCode, MAX_LENGTH, Profile};
use crate::block::form::Form;
use crate::block::options::{Goal, Layout, Options};
use crate::block::pivot::{self, Prices};
use crate::block::plain::{repeat, store};
use crate::block::ranking::Ranking;
use crate::block::{header, streams};
use crate::code::Limiter;
use crate::{Backend, Error};

/// The pivot layout has a cost for each leaf, which it repays from this many bytes for each symbol.
const PIVOT_MIN_MEAN_COUNT: usize = 4;

/// Streams decode several times as slowly, so even for size they must save one part in this many.
const PIVOT_ALLOWANCE: usize = 512;

#[derive(Clone, Default)]
pub(in crate::block) struct Encoder {
    streams: streams::Encoder,
    pivot: pivot::Coder,
    limiter: Limiter,
}

/// A block's coded form, ready to write.
struct Plan {
    form: Form,
    lengths: [u8; 256],
    profile: Profile,
    /// What the counts cost in this code.
    bits: usize,
}

impl Plan {
    #[inline(always)]
    fn new(form: Form, ranking: &Ranking, profile: Profile) -> Self {
        let (lengths, bits) = ranking.lengths(&profile);
        Self { form, lengths, profile, bits }
    }
}

impl Encoder {
    /// Encodes `src`, all of whose byte values are in `ranking`. `prices` serve [`Goal::Speed`].
    pub(in crate::block) fn encode(
        &mut self,
        options: Options,
        prices: Prices,
        ranking: &Ranking,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<usize, Error> {
        let plan = options.backend.vectorize(
            #[inline(always)]
            || self.plan(options, prices, ranking, src.len()),
        );
        match plan {
            Ok(plan) => {
                if plan.form == Form::Pivot {
                    self.pivot.prepare(src.len())?;
                }
                // A coded block must be shorter than a stored one.
                let room = src.len().min(dst.len());
                let coded = self.write(options.backend, &plan, src, &mut dst[..room]);
                coded.map_or_else(|| store(src, dst), Ok)
            }
            Err(Form::Repeated) => repeat(src[0], dst),
            Err(_) => store(src, dst),
        }
    }

    /// The code for `ranking`, or the plain form that does better.
    #[inline(always)]
    fn plan(
        &mut self,
        options: Options,
        prices: Prices,
        ranking: &Ranking,
        len: usize,
    ) -> Result<Plan, Form> {
        match ranking.len() {
            0 => return Err(Form::Stored),
            1 => return Err(Form::Repeated),
            _ => {}
        }
        let mut optimal = |form, limit| {
            Plan::new(form, ranking, ranking.optimal_profile(limit, &mut self.limiter))
        };
        let plan = match (options.goal, options.layout) {
            (Goal::Size, Layout::Streams) => optimal(Form::Streams, streams::MAX_LENGTH),
            (Goal::Size, Layout::Pivot) => optimal(Form::Pivot, MAX_LENGTH),
            (Goal::Size, Layout::Auto) => {
                let pivot = optimal(Form::Pivot, MAX_LENGTH);
                let pivot_bits = pivot.bits + pivot::padding_bits(&pivot.profile, len);
                let beats_pivot = |code_bits: usize| {
                    let bits = code_bits + streams::sizes_bits(len);
                    bits + bits / PIVOT_ALLOWANCE < pivot_bits
                };
                // The code for streams has a tighter limit, so it is made only if the other one would win.
                let streams =
                    beats_pivot(pivot.bits).then(|| optimal(Form::Streams, streams::MAX_LENGTH));
                streams.filter(|streams| beats_pivot(streams.bits)).unwrap_or(pivot)
            }
            (Goal::Speed, layout) => {
                let long = len >= PIVOT_MIN_MEAN_COUNT * ranking.len();
                let (form, profile) = if layout == Layout::Pivot || layout == Layout::Auto && long {
                    (Form::Pivot, pivot::fast_profile(ranking, prices))
                } else {
                    (Form::Streams, ranking.quick_profile(streams::MAX_LENGTH))
                };
                Plan::new(form, ranking, profile)
            }
        };
        let compresses = plan.bits / 8 < ranking.counts().sum::<u32>() as usize;
        if compresses { Ok(plan) } else { Err(Form::Stored) }
    }

    /// The block's length, unless `dst` is too short.
    fn write(
        &mut self,
        backend: Backend,
        plan: &Plan,
        src: &[u8],
        dst: &mut [u8],
    ) -> Option<usize> {
        let mut code = ByteCode::new();
        let position =
            header::write(backend, plan.form, &plan.lengths, plan.profile, &mut code, dst)?;
        match plan.form {
            Form::Pivot => self.pivot.encode(backend, &code, src, dst, position),
            _ => self.streams.encode(backend, &code, src, dst, position),
        }
    }
}
