//! Lookup tables for any prefix code.
//!
//! The first table is indexed by a stream's next few bits. Longer codewords continue in further
//! tables, each sized from the codewords that are in it, so that memory stays in proportion to the
//! number of symbols however deep or incomplete the code is.

use alloc::vec::Vec;

use crate::bits::Order;

/// The bits that index the first table.
pub(super) const ROOT_BITS: u32 = 10;

pub(super) const ROOT_LEN: usize = 1 << ROOT_BITS;

/// A further table has at most `2 << SPARE_BITS` entries for each of its codewords.
const SPARE_BITS: u32 = 2;

/// Longer than any reader's queue, so that one comparison sets every rare case aside.
const NOT_A_SYMBOL: u8 = u8::MAX;

/// A symbol, a link to a further table, or neither where no codeword matches.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub(super) struct Entry {
    /// The symbol, or where the linked table starts.
    pub(super) value: u32,
    /// The length of the symbol's whole codeword.
    pub(super) length: u8,
    /// The bits that index the linked table, or zero.
    pub(super) link_bits: u8,
}

impl Entry {
    const UNUSED: Self = Self { value: 0, length: NOT_A_SYMBOL, link_bits: 0 };

    pub(super) fn is_unused(self) -> bool {
        self.length == NOT_A_SYMBOL && self.link_bits == 0
    }
}

/// A symbol and its codeword.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    /// The codeword in the highest bits, and zeros.
    pub(super) path: u32,
    pub(super) length: u8,
    pub(super) symbol: u32,
}

/// One of the tables, which stand end to end.
#[derive(Clone, Copy)]
pub(super) struct Level {
    start: usize,
    /// How many bits of a codeword lead here.
    depth: u32,
    bits: u32,
}

impl Level {
    pub(super) const ROOT: Self = Self { start: 0, depth: 0, bits: ROOT_BITS };

    /// The table that an entry of this one links to, if it does.
    #[inline(always)]
    pub(super) fn follow(self, entry: Entry) -> Option<Self> {
        let (start, depth) = (entry.value as usize, self.depth + self.bits);
        (entry.link_bits > 0).then_some(Self { start, depth, bits: entry.link_bits.into() })
    }

    /// The entry for the codeword at the front of `queue`.
    #[inline(always)]
    pub(super) fn index<O: Order>(self, queue: u64) -> usize {
        self.start + O::front(O::advance(queue, self.depth), self.bits) as usize
    }

    /// The entries that agree with the first `known` bits of `queue`, whose other bits are zero.
    #[inline(always)]
    pub(super) fn matches<O: Order>(self, queue: u64, known: u32) -> impl Iterator<Item = usize> {
        let fixed = (known - self.depth).min(self.bits);
        let first = self.index::<O>(queue);
        let stride = if O::MSB_FIRST { 1 } else { 1 << fixed };
        (0..1 << (self.bits - fixed)).map(move |step| first + step * stride)
    }

    pub(super) fn end_depth(self) -> u32 {
        self.depth + self.bits
    }

    #[inline(always)]
    fn place<O: Order>(self, entries: &mut [Entry], leaf: Leaf) {
        let entry = Entry { value: leaf.symbol, length: leaf.length, link_bits: 0 };
        self.matches::<O>(leaf.queue::<O>(), leaf.length.into()).for_each(|at| entries[at] = entry);
    }
}

impl Leaf {
    fn queue<O: Order>(self) -> u64 {
        O::from_value(O::codeword_value(self.path, 32), 32)
    }
}

/// Makes `entries` the tables for a prefix-free set of codewords. `long` is scratch space, which
/// comes and is left empty.
pub(super) fn build<O: Order>(
    entries: &mut Vec<Entry>,
    long: &mut Vec<Leaf>,
    leaves: impl Iterator<Item = Leaf>,
) {
    entries.clear();
    entries.resize(ROOT_LEN, Entry::UNUSED);
    leaves.for_each(|leaf| {
        if u32::from(leaf.length) <= ROOT_BITS {
            Level::ROOT.place::<O>(entries, leaf);
        } else {
            long.push(leaf);
        }
    });
    long.sort_unstable_by_key(|leaf| leaf.path);
    fill::<O>(entries, Level::ROOT, long);
    long.clear();
}

/// Enters `leaves`, sorted by path, into `level` and the new tables that they need below it.
fn fill<O: Order>(entries: &mut Vec<Entry>, level: Level, leaves: &[Leaf]) {
    let depth = level.end_depth();
    for group in leaves.chunk_by(|a, b| (a.path ^ b.path) >> (32 - depth) == 0) {
        let longest = group.iter().map(|leaf| leaf.length.into()).max().unwrap_or(0u32);
        if longest <= depth {
            level.place::<O>(entries, group[0]);
            continue;
        }
        let bits = (longest - depth).min(group.len().ilog2() + 1 + SPARE_BITS);
        let start = entries.len();
        entries[level.index::<O>(group[0].queue::<O>())] =
            Entry { value: start as u32, length: NOT_A_SYMBOL, link_bits: bits as u8 };
        entries.resize(start + (1 << bits), Entry::UNUSED);
        fill::<O>(entries, Level { start, depth, bits }, group);
    }
}
