//! Choosing a block's form and code, and writing it.

use super::byte_code::{ByteCode, MAX_LENGTH, Profile};
use super::ranking::Ranking;
use super::{Form, Goal, Layout, check_len, grown, header, pivot, streams};
use crate::code::Limiter;
use crate::kernel::estimate_counts;
use crate::{Backend, Error};
use alloc::vec::Vec;
use core::fmt;

/// The kernels' writes stay within this many bytes past a finished block.
const OVERRUN: usize = 64;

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
    pivot: pivot::Encoder,
    limiter: Limiter,
    /// Takes the block when the caller's buffer leaves no room to overrun.
    spare: Vec<u8>,
}

/// A block's coded form, ready to write.
struct Plan {
    form: Form,
    lengths: [u8; 256],
    profile: Profile,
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
        let stride = if sampled { sample_stride(src.len()) } else { 1 };
        let counts = estimate_counts(self.backend, src, stride);
        let plan = { self.backend }.vectorize(
            #[inline(always)]
            || self.plan(&counts, src.len()),
        );
        match plan {
            Ok(plan) => match self.write_coded(&plan, src, dst) {
                Some(len) if len <= dst.len() => Ok(len),
                Some(_) => Err(Error::BufferTooSmall),
                None => write_plain(Form::Stored, src, dst),
            },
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
        let form = match self.layout {
            Layout::Auto if len >= PIVOT_MIN_MEAN_COUNT * ranking.len() => Form::Pivot,
            Layout::Pivot => Form::Pivot,
            _ => Form::Streams,
        };
        let limit = if form == Form::Pivot { MAX_LENGTH } else { streams::MAX_LENGTH };
        let profile = match (self.goal, form) {
            (Goal::Size, _) => ranking.optimal_profile(limit, &mut self.limiter),
            (Goal::Speed, Form::Pivot) => pivot::fast_profile(&ranking),
            (Goal::Speed, _) => ranking.quick_profile(limit),
        };
        let (lengths, bits) = ranking.lengths(&profile);
        if bits / 8 >= ranking.counts().sum::<u32>() as usize {
            return Err(Form::Stored);
        }
        Ok(Plan { form, lengths, profile })
    }

    /// The coded block's length, if it beats storing. The block is in `dst` if it fits there.
    fn write_coded(&mut self, plan: &Plan, src: &[u8], dst: &mut [u8]) -> Option<usize> {
        let room = src.len() + OVERRUN;
        let usable = room.min(dst.len());
        let mut len = self.write(plan, src, &mut dst[..usable]);
        if len.is_none() && usable < room {
            let mut spare = core::mem::take(&mut self.spare);
            len = self.write(plan, src, &mut grown(&mut spare, room)[..room]);
            if let Some(dst) = len.and_then(|len| dst.get_mut(..len)) {
                dst.copy_from_slice(&spare[..dst.len()]);
            }
            self.spare = spare;
        }
        len.filter(|&len| len <= src.len())
    }

    /// `None` if `dst` runs out, which may happen up to [`OVERRUN`] bytes early.
    fn write(&mut self, plan: &Plan, src: &[u8], dst: &mut [u8]) -> Option<usize> {
        let mut code = ByteCode::new();
        let position =
            header::write(self.backend, plan.form, (&plan.lengths, plan.profile), &mut code, dst)?;
        match plan.form {
            Form::Pivot => self.pivot.encode(self.backend, &code, src, dst, position),
            _ => self.streams.encode(self.backend, &code, src, dst, position),
        }
    }
}

/// Odd, so that records of a power-of-two size are sampled at every offset.
fn sample_stride(len: usize) -> usize {
    (len / SAMPLE_LEN).saturating_sub(1) | 1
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
