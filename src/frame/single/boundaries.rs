//! Cuts a block into parts where its statistics change, so that each part gets a code that fits it.
//!
//! Each plane is divided into cells, whose bytes are counted. Then the two neighbours that gain most
//! from sharing a code are merged, again and again, until no merge gains.

use alloc::vec::Vec;
use core::fmt;

use crate::block::Goal;
use crate::block::estimate::{self, Counts, Estimate};
use crate::{Backend, Error, kernel};

/// No part is shorter, unless its whole plane is.
pub(super) const MIN_PART_LEN: usize = THOROUGH.cell_len;

/// How hard to search.
struct Effort {
    cell_len: usize,
    /// One byte in this many is counted. A prime keeps out of step with most records.
    stride: usize,
    /// The bits that a part must save to be worth the time that its code takes to build.
    part_charge: u32,
}

const QUICK: Effort = Effort { cell_len: 32 * 1024, stride: 127, part_charge: 10_000 };
const THOROUGH: Effort = Effort { cell_len: 512, stride: 1, part_charge: 200 };

/// Sampled bytes come in clusters: near enough to share a cache line, and far enough apart to differ.
const CLUSTER: [usize; 3] = [0, 13, 26];

/// One or more cells in a row.
#[derive(Clone, Copy)]
struct Run {
    /// The number of its first cell, whose counts have become those of the whole run.
    cell: usize,
    len: usize,
    bits: u32,
    /// The bits that this run and the next would take as one.
    merged_bits: u32,
}

#[derive(Default)]
pub(super) struct Boundaries {
    counts: Vec<Counts>,
    runs: Vec<Run>,
    lens: Vec<usize>,
}

impl Boundaries {
    /// The lengths of the parts of `planes`, of which there are `width`.
    pub fn part_lens(
        &mut self,
        backend: Backend,
        goal: Goal,
        planes: &[u8],
        width: usize,
    ) -> Result<&[usize], Error> {
        let effort = match goal {
            Goal::Speed => &QUICK,
            Goal::Size => &THOROUGH,
        };
        // Room for any width, so that the data does not decide whether a call allocates.
        let cells = planes.len() / effort.cell_len;
        clear_for(&mut self.lens, cells + super::width::MAX)?;
        clear_for(&mut self.counts, cells)?;
        clear_for(&mut self.runs, cells)?;
        for plane in pieces(planes, planes.len() / width, width) {
            if plane.len() < 2 * effort.cell_len {
                self.lens.push(plane.len());
                continue;
            }
            self.count_cells(effort, plane);
            backend.vectorize(
                #[inline(always)]
                || self.merge_runs(effort),
            );
            self.lens.extend(self.runs.iter().map(|run| run.len));
        }
        Ok(&self.lens)
    }

    fn count_cells(&mut self, effort: &Effort, plane: &[u8]) {
        let cells = plane.len() / effort.cell_len;
        self.counts.clear();
        self.runs.clear();
        self.counts.resize(cells, [0; 256]);
        for (cell, bytes) in pieces(plane, effort.cell_len, cells).enumerate() {
            let counts = &mut self.counts[cell];
            if effort.stride == 1 {
                kernel::count_bytes(bytes, counts);
            } else {
                for run in bytes.chunks_exact(CLUSTER.len() * effort.stride) {
                    CLUSTER.into_iter().for_each(|at| counts[usize::from(run[at])] += 1);
                }
            }
            self.runs.push(Run { cell, len: bytes.len(), bits: 0, merged_bits: 0 });
        }
    }

    #[inline(always)]
    fn merge_runs(&mut self, effort: &Effort) {
        for left in 0..self.runs.len() {
            self.runs[left].bits = Estimate::of(&self.counts[left], effort.stride as u32).bytewise;
            self.price_merge(effort, left);
        }
        while let Some(left) = self.best_merge(effort) {
            let right = self.runs.remove(left + 1);
            let run = &mut self.runs[left];
            (run.len, run.bits) = (run.len + right.len, run.merged_bits);
            let (front, back) = self.counts.split_at_mut(right.cell);
            estimate::add(&mut front[run.cell], &back[0]);
            for neighbour in left.saturating_sub(1)..left + 1 {
                self.price_merge(effort, neighbour);
            }
        }
    }

    #[inline(always)]
    fn price_merge(&mut self, effort: &Effort, left: usize) {
        if let [run, next, ..] = &mut self.runs[left..] {
            let mut merged = self.counts[run.cell];
            estimate::add(&mut merged, &self.counts[next.cell]);
            run.merged_bits = Estimate::of(&merged, effort.stride as u32).bytewise;
        }
    }

    /// The run that gains most by taking in the next one, if any gains.
    #[inline(always)]
    fn best_merge(&self, effort: &Effort) -> Option<usize> {
        let (mut best, mut best_gain) = (None, 0);
        for (left, pair) in self.runs.windows(2).enumerate() {
            let apart = pair[0].bits + pair[1].bits + effort.part_charge;
            let gain = apart.saturating_sub(pair[0].merged_bits);
            if gain > best_gain {
                (best, best_gain) = (Some(left), gain);
            }
        }
        best
    }
}

/// There is nothing but scratch space to copy.
impl Clone for Boundaries {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl fmt::Debug for Boundaries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundaries").finish_non_exhaustive()
    }
}

/// `count` pieces of `len` bytes, the last of which also takes what is left over.
fn pieces(bytes: &[u8], len: usize, count: usize) -> impl Iterator<Item = &[u8]> {
    let (even, last) = bytes.split_at(len * (count - 1));
    even.chunks_exact(len).chain([last])
}

fn clear_for<T>(items: &mut Vec<T>, count: usize) -> Result<(), Error> {
    items.clear();
    items.try_reserve(count).map_err(|_| Error::OutOfMemory)
}
