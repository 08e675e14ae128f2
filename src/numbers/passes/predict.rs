//! Subtracts from each element the one a *lag* before it, for up to three lags in turn, and then a
//! *centre*. The residuals are zigzagged, so that small ones have zeros for their high bytes.

use core::fmt;

use super::transform::{Emit, Pull, Tile, Transform};
use crate::Backend;
use crate::kernel::numbers::{self as kernel, Mapping};
use crate::numbers::column::{Column, Shape, Unfit, take};
use crate::numbers::wire::{Fault, Writer, get};
use crate::version::Version;

/// The most differences that the format allows, and the longest lag of each.
pub(in crate::numbers) const MAX_LAGS: usize = 3;
pub(in crate::numbers) const MAX_LAG: usize = 32 * 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::numbers) struct Predict {
    lags: [u16; MAX_LAGS],
    pub(in crate::numbers) order: usize,
    /// What the first difference takes for the elements before the first.
    seed: u64,
    /// The residual that becomes zero.
    pub(in crate::numbers) centre: u64,
}

impl Predict {
    /// With one more difference, if the format allows that.
    pub(in crate::numbers) fn then(mut self, lag: usize) -> Option<Self> {
        *self.lags.get_mut(self.order)? = (1..=MAX_LAG).contains(&lag).then_some(lag as u16)?;
        self.order += 1;
        Some(self)
    }

    /// The bytes that each difference looks back over, but no more than the column has.
    fn distances(
        &self,
        shape: Shape,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        self.lags().iter().map(move |&lag| shape.width * shape.count.min(lag.into()))
    }
}

impl Transform for Predict {
    const NUMBER: u8 = 5;
    const SINCE: Version = Version::Two;

    fn read(shape: Shape, src: &mut &[u8]) -> Result<Self, Fault> {
        let mut pass = Self::default();
        for _ in 0..get(src, 1)? {
            pass = pass.then(get(src, 2)? as usize).ok_or(Fault::Invalid)?;
        }
        pass.seed = get(src, if pass.order == 0 { 0 } else { shape.width })?;
        pass.centre = get(src, shape.width)?;
        Ok(pass)
    }

    fn write(&self, width: usize, dst: &mut Writer<'_>) {
        dst.put(self.order as u64, 1);
        self.lags().iter().for_each(|&lag| dst.put(lag.into(), 2));
        dst.put(self.seed, if self.order == 0 { 0 } else { width });
        dst.put(self.centre, width);
    }

    fn forward(
        &mut self,
        input: Column<'_>,
        mut spare: &mut [u8],
        emit: &mut Emit<'_>,
    ) -> Result<(), Unfit> {
        let (Column { backend, width, bytes, .. }, mapping) = (input, Mapping::Zigzag(self.centre));
        let Some(&first) = self.lags().first() else { return emit(input.mapped(mapping), spare) };
        let residuals = &mut take(&mut spare, bytes.len())?[..bytes.len()];
        // Left whole, the first element would spoil planes that are otherwise constant.
        self.seed = if bytes.is_empty() { 0 } else { input.get(0) }.wrapping_sub(self.centre);
        kernel::difference_into(backend, width, first.into(), bytes, residuals);
        let unpredicted = bytes.len().min(width * usize::from(first));
        kernel::add(width, self.seed.wrapping_neg(), &mut residuals[..unpredicted]);
        for &lag in &self.lags()[1..] {
            kernel::difference(backend, width, lag.into(), residuals);
        }
        emit(input.with(residuals).mapped(mapping), spare)
    }

    fn only_maps(&self) -> bool {
        self.order == 0
    }

    /// For each lag, a ring of the latest sums.
    fn memory_len(&self, shape: Shape) -> usize {
        self.distances(shape).sum()
    }

    fn backward(&self, tile: Tile<'_>, columns: &mut dyn Pull) -> Result<(), Fault> {
        let Tile { backend, shape, start, out, mut memory, spare } = tile;
        columns.pull(0, Mapping::Zigzag(self.centre), out, spare)?;
        for (nth, distance) in self.distances(shape).enumerate().rev() {
            let ring = memory.split_off_mut(..distance).expect("each lag has its ring");
            if start == 0 {
                ring.fill(0);
                kernel::add(shape.width, if nth == 0 { self.seed } else { 0 }, ring);
            }
            sum_tile(backend, shape.width, ring, start * shape.width, out);
        }
        Ok(())
    }

    fn lags(&self) -> &[u16] {
        &self.lags[..self.order]
    }
}

/// Carries a running sum on over `tile`, which begins `offset` bytes into its column. Its lag is the
/// length of `ring`, in which each of the latest sums lies at its own offset, modulo that length.
fn sum_tile(backend: Backend, width: usize, ring: &mut [u8], offset: usize, tile: &mut [u8]) {
    let reached = ring.len().min(tile.len());
    let wrapping = |offset: usize, ring_len: usize| {
        let at = offset % ring_len;
        (at, reached.min(ring_len - at))
    };
    let (at, before_wrap) = wrapping(offset, ring.len());
    kernel::add_each(backend, width, &ring[at..], &mut tile[..before_wrap]);
    kernel::add_each(backend, width, ring, &mut tile[before_wrap..reached]);
    kernel::accumulate(backend, width, ring.len() / width, tile);

    let (at, before_wrap) = wrapping(offset + tile.len() - reached, ring.len());
    let (first, second) = tile[tile.len() - reached..].split_at(before_wrap);
    ring[at..][..first.len()].copy_from_slice(first);
    ring[..second.len()].copy_from_slice(second);
}

impl fmt::Display for Predict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, later)) = self.lags().split_first() else { return f.write_str("centre") };
        write!(f, "predict {first}")?;
        later.iter().try_for_each(|lag| write!(f, "+{lag}"))
    }
}
