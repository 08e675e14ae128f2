//! Choosing a block's form and code, and writing it.

use super::byte_code::{ByteCode, MAX_LENGTH, Profile};
use super::form::Form;
use super::input::check_len;
use super::options::{Goal, Layout};
use super::ranking::Ranking;
use super::{header, pivot, streams};
use crate::code::Limiter;
use crate::kernel::estimate_counts;
use crate::{Backend, Error};

use core::fmt;

/// The pivot layout has a cost for each leaf, which it repays from this many bytes for each symbol.
const PIVOT_MIN_MEAN_COUNT: usize = 8;

/// About how many bytes of a long block are counted for the pivot layout.
const SAMPLE_LEN: usize = 10 * 1024;

/// Encodes blocks. It owns its scratch space, under 512 KiB, so keep one for many blocks.
///
/// The output depends only on the input, the [`Layout`] and the [`Goal`].
///
/// ```
/// use huffkraft::block::Encoder;
///
/// let mut block = [0; 16];
/// assert_eq!(Encoder::new().encode(&[7; 1000], &mut block), Ok(2));
/// ```
#[derive(Clone, Default)]
pub struct Encoder {
    backend: Backend,
    layout: Layout,
    goal: Goal,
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
    /// An encoder with the default layout, goal and backend.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the layout of coded blocks.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// Sets what the choice of code favours.
    #[must_use]
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Forces a backend. The output stays the same.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Encodes `src` into the front of `dst`, and returns the block's length. The rest of `dst` may
    /// be overwritten too.
    ///
    /// # Errors
    ///
    /// [`Error::BlockTooLong`] if `src` is longer than [`MAX_LEN`](super::MAX_LEN), and
    /// [`Error::BufferTooSmall`] if the block does not fit, which it always does in
    /// [`max_encoded_len`](super::max_encoded_len) bytes.
    pub fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
        check_len(src.len())?;
        let sampled = self.layout != Layout::Streams && self.goal == Goal::Speed;
        // Counting half saves too little to pay for finding the bytes that it misses.
        let stride = match src.len() / SAMPLE_LEN {
            stride @ 3.. if sampled => stride,
            _ => 1,
        };
        let counts = estimate_counts(self.backend, src, stride);
        let backend = self.backend;
        let plan = backend.vectorize(
            #[inline(always)]
            || self.plan(&counts, src.len()),
        );
        match plan {
            Ok(plan) => {
                // A coded block must be shorter than a stored one.
                let room = src.len().min(dst.len());
                let coded = self.write(&plan, src, &mut dst[..room]);
                coded.map_or_else(|| write_plain(Form::Stored, src, dst), Ok)
            }
            Err(Form::Repeated) => write_plain(Form::Repeated, &src[..1], dst),
            Err(_) => write_plain(Form::Stored, src, dst),
        }
    }

    /// The code for `counts`, or the plain form that does better.
    #[inline(always)]
    fn plan(&mut self, counts: &[u32; 256], len: usize) -> Result<Plan, Form> {
        let ranking = Ranking::new(counts);
        match ranking.len() {
            0 => return Err(Form::Stored),
            1 => return Err(Form::Repeated),
            _ => {}
        }
        let mut optimal = |form, limit| {
            Plan::new(form, &ranking, ranking.optimal_profile(limit, &mut self.limiter))
        };
        let plan = match (self.goal, self.layout) {
            (Goal::Size, Layout::Streams) => optimal(Form::Streams, streams::MAX_LENGTH),
            (Goal::Size, Layout::Pivot) => optimal(Form::Pivot, MAX_LENGTH),
            (Goal::Size, Layout::Auto) => {
                let (pivot, streams) =
                    (optimal(Form::Pivot, MAX_LENGTH), optimal(Form::Streams, streams::MAX_LENGTH));
                let pivot_bits = pivot.bits + pivot::padding_bits(&pivot.profile, len);
                if pivot_bits <= streams.bits + streams::sizes_bits(len) { pivot } else { streams }
            }
            (Goal::Speed, layout) => {
                let long = len >= PIVOT_MIN_MEAN_COUNT * ranking.len();
                let (form, profile) = if layout == Layout::Pivot || layout == Layout::Auto && long {
                    (Form::Pivot, pivot::fast_profile(&ranking, pivot::Prices::BLOCK))
                } else {
                    (Form::Streams, ranking.quick_profile(streams::MAX_LENGTH))
                };
                Plan::new(form, &ranking, profile)
            }
        };
        let compresses = plan.bits / 8 < ranking.counts().sum::<u32>() as usize;
        if compresses { Ok(plan) } else { Err(Form::Stored) }
    }

    /// The block's length, unless `dst` is too short.
    fn write(&mut self, plan: &Plan, src: &[u8], dst: &mut [u8]) -> Option<usize> {
        let mut code = ByteCode::new();
        let position =
            header::write(self.backend, plan.form, &plan.lengths, plan.profile, &mut code, dst)?;
        match plan.form {
            Form::Pivot => self.pivot.encode(self.backend, &code, src, dst, position),
            _ => self.streams.encode(self.backend, &code, src, dst, position),
        }
    }
}

fn write_plain(form: Form, body: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
    let block = dst.get_mut(..=body.len()).ok_or(Error::BufferTooSmall)?;
    block[0] = form as u8;
    block[1..].copy_from_slice(body);
    Ok(block.len())
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("backend", &self.backend)
            .field("layout", &self.layout)
            .field("goal", &self.goal)
            .finish_non_exhaustive()
    }
}
