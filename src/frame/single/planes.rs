//! Splits columns into planes, and writes those as parts.

use super::boundaries::{Boundaries, is_noise};
use super::digest::Digest;
use super::parts::{PartWriter, STORED_PREFIX_LEN};
use crate::Error;
use crate::block::{self, Goal};
use crate::frame::options::Options;
use crate::kernel::numbers::{self as kernel, MAX_WIDTH, Mapping};
use crate::numbers::{Column, take};

/// The checksum fetches this much of the input, which the split then finds in the first-level cache.
const SWEEP_LEN: usize = 4096;

/// The memory for coding planes.
#[derive(Clone, Debug, Default)]
pub(super) struct PlaneCoder {
    pub codec: block::Encoder,
    boundaries: Boundaries,
    /// How many planes of noise the latest column began with. The next likely has as many, so those are
    /// split straight into their parts. A wrong guess costs a copy, and changes no byte.
    noise_planes: usize,
}

/// The parts of one block, while they are written.
pub(super) struct PlaneWriter<'a> {
    coder: &'a mut PlaneCoder,
    options: &'a Options,
    numeric: bool,
    parts: PartWriter<'a>,
}

impl PlaneCoder {
    /// With `numeric`, size counts for more than it does for other bytes.
    pub fn set(&mut self, options: &Options, numeric: bool) {
        let &Options { backend, goal, layout, compatibility, .. } = options;
        self.codec.set(block::Options { backend, layout, goal, compatibility, thrifty: numeric });
    }

    /// Starts on parts at the front of `dst`.
    pub fn writer<'a>(
        &'a mut self,
        options: &'a Options,
        numeric: bool,
        dst: &'a mut [u8],
    ) -> PlaneWriter<'a> {
        self.set(options, numeric);
        PlaneWriter { coder: self, options, numeric, parts: PartWriter::new(dst) }
    }

    /// Writes `src` as parts. If there are several, they start `gap` bytes into `dst`. Returns where they end,
    /// and whether there are.
    pub fn write_plain(
        &mut self,
        options: &Options,
        numeric: bool,
        src: &[u8],
        gap: usize,
        dst: &mut [u8],
    ) -> Result<(usize, bool), Error> {
        self.set(options, numeric);
        if stores_noise(options, numeric) && is_noise(src) {
            return block::store(src, dst).map(|size| (size, false));
        }
        let lens = self.boundaries.find(options, numeric, src)?;
        let gap = if lens.len() > 1 { gap } else { 0 };
        let mut parts = PartWriter::new(&mut dst[gap..]);
        write_cut(&mut self.codec, lens, src, true, &mut parts)?;
        let (size, several) = parts.finish()?;
        Ok((gap + size, several))
    }
}

impl PlaneWriter<'_> {
    /// Writes the planes of `column`, the last of them followed by `tail`. A `digest` is given its bytes.
    pub fn column(
        &mut self,
        column: Column<'_>,
        tail: &[u8],
        is_last: bool,
        digest: Option<&mut Digest>,
        mut spare: &mut [u8],
    ) -> Result<(), Error> {
        let (Column { backend, width, bytes, mapping, .. }, count) = (column, column.count());
        if count == 0 {
            return Ok(());
        } else if width == 1 && mapping == Mapping::NONE {
            digest.into_iter().for_each(|digest| digest.add(bytes));
            return self.plane(bytes, is_last).map(drop);
        }
        let live = if tail.is_empty() {
            kernel::live_planes(backend, width, mapping, bytes)
        } else {
            width
        };
        let mut planes: [&mut [u8]; MAX_WIDTH] = Default::default();
        for plane in &mut planes[..live] {
            *plane = &mut take(&mut spare, count).map_err(|_| Error::BufferTooSmall)?[..count];
        }
        let stored = self.split(column, digest, &mut planes[..live])?;
        let mut noise_planes = stored;
        for (nth, plane) in planes[..live].iter().enumerate().skip(stored) {
            let is_top = nth + 1 == width;
            let plane =
                if is_top && !tail.is_empty() { joined(plane, tail, spare)? } else { plane };
            let was_noise = self.plane(plane, is_last && is_top)?;
            noise_planes += usize::from(was_noise && noise_planes == nth);
        }
        self.coder.noise_planes = noise_planes;
        (live..width).try_for_each(|_| self.parts.push_run(0, count))?;
        Ok(())
    }

    /// Returns the size of all the parts, and whether there are several.
    pub fn finish(self) -> Result<(usize, bool), Error> {
        self.parts.finish()
    }

    /// Splits `column`. Returns how many of its first planes were noise and are parts already. The others
    /// are in `planes`.
    fn split(
        &mut self,
        column: Column<'_>,
        digest: Option<&mut Digest>,
        planes: &mut [&mut [u8]],
    ) -> Result<usize, Error> {
        let (count, live) = (column.count(), planes.len());
        let (part_size, room) = (STORED_PREFIX_LEN + count, self.parts.room()?);
        let guess =
            if stores_noise(self.options, self.numeric) { self.coder.noise_planes } else { 0 };
        // The top plane might be the last part, which has no header.
        let guess = guess.min(live - 1).min(room.len() / part_size);
        let mut targets: [&mut [u8]; MAX_WIDTH] = Default::default();
        let in_parts =
            room.chunks_mut(part_size).take(guess).map(|part| &mut part[STORED_PREFIX_LEN..]);
        let elsewhere = planes[guess..].iter_mut().map(|plane| &mut **plane);
        targets
            .iter_mut()
            .zip(in_parts.chain(elsewhere))
            .for_each(|(target, plane)| *target = plane);
        sweep(column, digest, &mut targets[..live]);

        let placed = |nth: usize| &room[nth * part_size + STORED_PREFIX_LEN..][..count];
        let stored = (0..guess).take_while(|&nth| is_noise(placed(nth))).count();
        (stored..guess).for_each(|nth| planes[nth].copy_from_slice(placed(nth)));
        for _ in 0..stored {
            self.parts.push(count, false, |dst| block::store(&[], dst).map(|form| form + count))?;
        }
        Ok(stored)
    }

    /// Returns whether it is noise.
    fn plane(&mut self, plane: &[u8], is_last: bool) -> Result<bool, Error> {
        if let Some(byte) = block::only_value(plane) {
            return self.parts.push_run(byte, plane.len()).map(|()| false);
        } else if stores_noise(self.options, self.numeric) && is_noise(plane) {
            return self
                .parts
                .push(plane.len(), is_last, |dst| block::store(plane, dst))
                .map(|()| true);
        }
        let lens = self.coder.boundaries.find(self.options, self.numeric, plane)?;
        write_cut(&mut self.coder.codec, lens, plane, is_last, &mut self.parts).map(|()| false)
    }
}

/// Whether planes of noise are stored without being counted.
fn stores_noise(options: &Options, numeric: bool) -> bool {
    numeric && options.goal == Goal::Speed
}

/// Splits `column` into `planes`, and takes its checksum on the way.
fn sweep(column: Column<'_>, digest: Option<&mut Digest>, planes: &mut [&mut [u8]]) {
    let Column { backend, width, bytes, mapping, .. } = column;
    let Some(digest) = digest else { return kernel::split(backend, width, mapping, bytes, planes) };
    for piece in bytes.chunks(SWEEP_LEN) {
        digest.add_piece(piece);
        kernel::split(backend, width, mapping, piece, planes);
        planes.iter_mut().for_each(|plane| drop(plane.split_off_mut(..piece.len() / width)));
    }
}

fn joined<'a>(plane: &[u8], tail: &[u8], spare: &'a mut [u8]) -> Result<&'a [u8], Error> {
    let both = spare.get_mut(..plane.len() + tail.len()).ok_or(Error::BufferTooSmall)?;
    both[..plane.len()].copy_from_slice(plane);
    both[plane.len()..].copy_from_slice(tail);
    Ok(both)
}

/// Codes `plane` as parts of these lengths.
fn write_cut(
    codec: &mut block::Encoder,
    lens: &[usize],
    mut plane: &[u8],
    is_last: bool,
    parts: &mut PartWriter<'_>,
) -> Result<(), Error> {
    lens.iter().try_for_each(|&len| {
        let bytes = plane.split_off(..len).unwrap_or_default();
        parts.push(len, is_last && plane.is_empty(), |dst| codec.encode(bytes, dst))
    })
}
