//! Cuts a plane into parts where its statistics change, so that each part gets a code that fits it.
//!
//! It is divided into cells, whose bytes are counted. Then the two neighbours that gain most
//! from sharing a code are merged, again and again, until no merge gains.

use alloc::vec::Vec;
use core::fmt;

use crate::block::estimate::{self, Counts, Estimate};
use crate::block::{Goal, Layout, only_value};
use crate::frame::header::BLOCK_LEN;
use crate::frame::options::Options;
use crate::{Error, kernel};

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

const QUICK: Effort = Effort { cell_len: 32 * 1024, stride: 127, part_charge: 20_000 };
const NUMERIC: Effort = Effort { cell_len: 16 * 1024, stride: 61, part_charge: 3000 };
const THOROUGH: Effort = Effort { cell_len: 512, stride: 1, part_charge: 200 };

/// Sampled bytes come in clusters: near enough to share a cache line, and far enough apart to differ.
const CLUSTER: [usize; 3] = [0, 13, 26];

/// How the counts of a run become its bits.
#[derive(Clone, Copy)]
struct Pricing {
    scale: u32,
    has_tuples: bool,
}

impl Pricing {
    #[inline(always)]
    fn bits(self, counts: &Counts) -> u32 {
        let estimate = Estimate::of(counts, self.scale);
        if self.has_tuples { estimate.least } else { estimate.bytewise }
    }
}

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
    /// The lengths of the parts of `plane`.
    pub fn find(
        &mut self,
        options: &Options,
        numeric: bool,
        plane: &[u8],
    ) -> Result<&[usize], Error> {
        let effort = &match options.goal {
            Goal::Speed if numeric => NUMERIC,
            Goal::Speed => QUICK,
            Goal::Size => THOROUGH,
        };
        // Room for any plane, so that the data does not decide whether a call allocates.
        let cells =
            BLOCK_LEN / if options.goal == Goal::Size { MIN_PART_LEN } else { NUMERIC.cell_len };
        clear_for(&mut self.lens, cells)?;
        clear_for(&mut self.counts, cells)?;
        clear_for(&mut self.runs, cells)?;
        if plane.len() < 2 * effort.cell_len || only_value(plane).is_some() {
            self.lens.push(plane.len());
            return Ok(&self.lens);
        }
        self.count_cells(effort, plane);
        let has_tuples = options.layout == Layout::Auto && options.compatibility.allows_tuples();
        let pricing = Pricing { scale: effort.stride as u32, has_tuples };
        options.backend.vectorize_widely(
            #[inline(always)]
            || self.merge_runs(effort, pricing),
        );
        self.lens.extend(self.runs.iter().map(|run| run.len));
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
    fn merge_runs(&mut self, effort: &Effort, pricing: Pricing) {
        for left in 0..self.runs.len() {
            self.runs[left].bits = pricing.bits(&self.counts[left]);
            self.price_merge(pricing, left);
        }
        while let Some(left) = self.best_merge(effort) {
            let right = self.runs.remove(left + 1);
            let run = &mut self.runs[left];
            (run.len, run.bits) = (run.len + right.len, run.merged_bits);
            let (front, back) = self.counts.split_at_mut(right.cell);
            estimate::add(&mut front[run.cell], &back[0]);
            for neighbour in left.saturating_sub(1)..left + 1 {
                self.price_merge(pricing, neighbour);
            }
        }
    }

    #[inline(always)]
    fn price_merge(&mut self, pricing: Pricing, left: usize) {
        if let [run, next, ..] = &mut self.runs[left..] {
            let mut merged = self.counts[run.cell];
            estimate::add(&mut merged, &self.counts[next.cell]);
            run.merged_bits = pricing.bits(&merged);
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

/// Whether two bytes of a sample are hardly more often equal than those of noise are. A code would
/// then save less than one part in 200, and finding that out takes longer than storing them.
pub(super) fn is_noise(bytes: &[u8]) -> bool {
    const CLUSTERS: usize = 128;
    const SAMPLED: u32 = 8 * CLUSTERS as u32;
    let (mut counts, mut equal_pairs) = ([0u16; 256], 0);
    if bytes.len() < 4 * SAMPLED as usize {
        return false;
    }
    for group in bytes.chunks_exact(bytes.len() / CLUSTERS).take(CLUSTERS) {
        for &byte in &group[..8] {
            equal_pairs += u32::from(counts[usize::from(byte)]);
            counts[usize::from(byte)] += 1;
        }
        if equal_pairs > SAMPLED * SAMPLED / 2 / 256 * 17 / 16 {
            return false;
        }
    }
    true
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
