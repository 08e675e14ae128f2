//! Runs a plan backwards, a tile at a time. Each pass pulls from its columns what it needs for its own
//! tile, and they from theirs, down to the planes. So nothing between the planes and the block is ever whole.

use alloc::vec::Vec;

use super::column::{Origin, TILE_LEN, taken_len};
use super::passes::{Pull, Tile};
use super::plan::{MAX_COLUMNS, Node, Plan};
use super::wire::Fault;
use crate::kernel::numbers::{self as kernel, MAX_WIDTH, Mapping};
use crate::{Backend, Error};

/// Stands in for a plane of zeros.
static ZEROS: [u8; TILE_LEN] = [0; TILE_LEN];

/// Where a plane's bytes are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Place {
    /// Nowhere, as they are all zero.
    #[default]
    Zeros,
    /// From this offset of the block's body, where they are stored.
    Body(u32),
    /// From this offset of the decoded planes.
    Decoded(u32),
}

/// How far one column has been restored.
#[derive(Debug, Default)]
pub(crate) struct Progress {
    /// In elements.
    done: usize,
    /// Where its pass's memory begins. That of the passes below it follows.
    memory_at: usize,
    planes: [Place; MAX_WIDTH],
}

impl Progress {
    /// Takes the memory for any plan.
    pub(crate) fn reserve(all: &mut Vec<Self>) -> Result<(), Error> {
        all.clear();
        all.try_reserve_exact(MAX_COLUMNS).map_err(|_| Error::OutOfMemory)
    }
}

impl Plan {
    /// The length of all the planes together.
    pub(crate) fn planes_len(&self) -> usize {
        self.nodes.iter().filter(|node| node.pass.is_none()).map(|node| node.shape.len()).sum()
    }

    /// The memory that the passes keep from tile to tile.
    pub(crate) fn memory_len(&self) -> usize {
        self.nodes.iter().map(memory_len).sum()
    }

    /// The spare room that the passes need, for a block of `len` bytes.
    pub(crate) fn spare_len(&self, len: usize) -> usize {
        // Three bytes widen to four, and an index to two.
        let tile_len = (2 * len).min(TILE_LEN);
        // Each pass on the way to a plane takes a tile at most, and fields take up to three more to be joined.
        let for_fields = if self.nodes[0].shape.origin == Origin::Records { 3 } else { 0 };
        taken_len(tile_len) * (depth(&self.nodes) + for_fields)
    }

    /// The most of the block's bytes that [`Restorer::restore`] makes at a time.
    pub(crate) fn tile_len(&self) -> usize {
        self.nodes[0].shape.tile_len()
    }

    /// Fills `progress` for a new block. Returns the length of each plane that is not empty, in order, with
    /// the place to note where it is.
    pub(crate) fn begin<'a>(
        &'a self,
        progress: &'a mut Vec<Progress>,
    ) -> impl Iterator<Item = (usize, &'a mut Place)> {
        progress.clear();
        let mut memory_at = 0;
        for node in &self.nodes {
            progress.push(Progress { memory_at, ..Progress::default() });
            memory_at += memory_len(node);
        }
        let is_split = |(node, _): &(&Node, _)| node.pass.is_none() && node.shape.count > 0;
        self.nodes.iter().zip(progress).filter(is_split).flat_map(|(node, progress)| {
            progress.planes[..node.shape.width].iter_mut().map(|place| (node.shape.count, place))
        })
    }
}

/// The most passes between the first of `nodes` and a plane.
fn depth(nodes: &[Node]) -> usize {
    let (mut below, mut deepest) = (&nodes[1..=nodes[0].descendants], 0);
    while let Some(next) = below.first() {
        deepest = deepest.max(1 + depth(below));
        below = &below[1 + next.descendants..];
    }
    deepest
}

fn memory_len(node: &Node) -> usize {
    node.pass.as_ref().map_or(0, |pass| pass.memory_len(node.shape).next_multiple_of(64))
}

/// The planes of a block, once they are ready.
#[derive(Clone, Copy)]
pub(crate) struct Planes<'a> {
    pub(crate) backend: Backend,
    pub(crate) body: &'a [u8],
    pub(crate) decoded: &'a [u8],
    /// What a base has for each of the block's elements, if the plan needs that.
    pub(crate) base: &'a [u8],
}

impl Planes<'_> {
    fn join(&self, places: &[Place], start: usize, mapping: Mapping, out: &mut [u8]) {
        let live = places.iter().rposition(|&place| place != Place::Zeros).unwrap_or(0) + 1;
        let mut planes: [&[u8]; MAX_WIDTH] = [&ZEROS; _];
        for (plane, place) in planes.iter_mut().zip(places) {
            match *place {
                Place::Zeros => {}
                Place::Body(at) => *plane = &self.body[at as usize + start..],
                Place::Decoded(at) => *plane = &self.decoded[at as usize + start..],
            }
        }
        kernel::join(self.backend, places.len(), mapping, &planes[..live.next_power_of_two()], out);
    }
}

/// Restores the columns that one pass makes, or the block's own. Each slice begins with the first of them.
pub(crate) struct Restorer<'a> {
    planes: &'a Planes<'a>,
    nodes: &'a [Node],
    progress: &'a mut [Progress],
    memory: &'a mut [u8],
    /// The column that was pulled last, and its node's index. Most passes go on from there.
    latest: (usize, usize),
}

impl<'a> Restorer<'a> {
    /// `memory` has the length that the plan gives.
    pub(crate) fn new(
        planes: &'a Planes<'a>,
        plan: &'a Plan,
        progress: &'a mut [Progress],
        memory: &'a mut [u8],
    ) -> Self {
        Self { planes, nodes: &plan.nodes, progress, memory, latest: (0, 0) }
    }

    /// Fills `out` with the block's next elements. `spare` has the length that the plan gives.
    pub(crate) fn restore(&mut self, out: &mut [u8], spare: &mut [u8]) -> Result<(), Fault> {
        self.pull(0, Mapping::NONE, out, spare)
    }
}

impl Pull for Restorer<'_> {
    fn pull(
        &mut self,
        nth: usize,
        mapping: Mapping,
        out: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(), Fault> {
        let (known, index) = if self.latest.0 <= nth { self.latest } else { (0, 0) };
        let index = (known..nth).fold(index, |index, _| index + 1 + self.nodes[index].descendants);
        self.latest = (nth, index);
        let memory =
            &mut self.memory[self.progress[index].memory_at - self.progress[0].memory_at..];
        let (own, progress) = self.progress[index..].split_first_mut().expect("each node has one");
        let (planes, Node { shape, pass, .. }) = (self.planes, &self.nodes[index]);
        for out in out.chunks_mut(shape.tile_len()) {
            let start = own.done;
            own.done += out.len() / shape.width;
            let Some(pass) = pass else {
                planes.join(&own.planes[..shape.width], start, mapping, out);
                continue;
            };
            let (memory, below) = memory.split_at_mut(progress[0].memory_at - own.memory_at);
            let nodes = &self.nodes[index + 1..];
            let mut columns = Restorer { planes, nodes, progress, memory: below, latest: (0, 0) };
            let tile = Tile {
                backend: planes.backend,
                shape: *shape,
                start,
                out,
                memory,
                spare,
                base: planes.base,
            };
            pass.backward(tile, &mut columns)?;
            kernel::unmap(planes.backend, shape.width, mapping, out);
        }
        Ok(())
    }
}
