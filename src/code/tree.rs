//! The Huffman tree itself.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use super::codebook::Codebook;
use super::codeword::Codeword;
use super::error::{Error, check_alphabet};
use super::huffman;
use super::leaves::{Leaves, joins};

/// The tree that comes of joining the two lightest nodes again and again, the lighter on bit 0.
///
/// Its codewords have the lengths of [`lengths_from_counts`](super::lengths_from_counts), and are
/// not canonical. Among equal weights a leaf counts as lighter than a joined node, and a greater
/// symbol as lighter than a smaller one. A lone symbol hangs from bit 0 of the root.
///
/// ```
/// use huffkraft::code::Tree;
///
/// let tree = Tree::from_counts(&[45, 13, 12, 16, 9, 5])?;
/// assert_eq!(tree.root().weight(), 100);
/// assert_eq!(tree.to_codebook()?.codeword(1).unwrap().to_string(), "101");
/// assert_eq!(tree.decode("0101100".chars().map(|bit| bit == '1'))?, [0, 1, 2]);
/// # Ok::<(), huffkraft::code::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree {
    /// The first nodes are the leaves, and have these symbols.
    symbols: Vec<u32>,
    /// Of every node. The root is the last.
    weights: Vec<u128>,
    /// Of the nodes after the leaves.
    children: Vec<[u32; 2]>,
}

const NO_CHILD: u32 = u32::MAX;

/// A leaf or an inner node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

impl Tree {
    /// The tree of the symbols whose count is not zero.
    ///
    /// # Errors
    /// If there are too many counts.
    pub fn from_counts(counts: &[u64]) -> Result<Self, Error> {
        check_alphabet(counts.len())?;
        let mut leaves = Leaves::<u128>::new(counts, 2, 0);
        let (unused, joins) = (leaves.unused(), joins(&leaves.weights, 2));
        let mut weights = leaves.weights[unused..][..leaves.symbols.len()].to_vec();
        let leaf_bits = huffman::join(&mut leaves.weights, 2);
        weights.extend(&leaves.weights[..joins]);

        // Both kinds of node were taken in order. Only a tree of one join has unused leaves.
        let first_joined = leaves.symbols.len() as u32;
        let (mut next_leaves, mut next_joined) = (0..first_joined, first_joined..);
        let mut child = |taken: usize| {
            let is_leaf = leaf_bits[taken / 64] >> (taken % 64) & 1 == 1;
            if is_leaf { next_leaves.next() } else { next_joined.next() }.unwrap_or(NO_CHILD)
        };
        let children = (0..joins).map(|join| [child(2 * join), child(2 * join + 1)]).collect();
        Ok(Self { symbols: leaves.symbols, weights, children })
    }

    /// The top of the tree, which is never a leaf.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.weights.len() - 1 }
    }

    /// Each symbol's path from the root.
    ///
    /// # Errors
    /// If one is longer than [`MAX_LENGTH`](super::MAX_LENGTH), which takes more than
    /// 2<sup>24</sup> symbols.
    pub fn to_codebook(&self) -> Result<Codebook, Error> {
        let mut entries = Vec::with_capacity(self.symbols.len());
        let mut pending = vec![(self.root(), 0u128, 0u8)];
        while let Some((node, path, depth)) = pending.pop() {
            if let Some(symbol) = node.symbol() {
                let codeword = Codeword::new(path, depth).map_err(|_| Error::TooLong { symbol })?;
                entries.push((symbol, codeword));
            }
            pending.extend([false, true].into_iter().filter_map(|bit| {
                Some((node.child(bit)?, path << 1 | u128::from(bit), depth + 1))
            }));
        }
        entries.sort_unstable();
        Ok(Codebook::from_sorted(entries))
    }

    /// Walks from the root to a leaf, again and again, until the bits run out.
    ///
    /// # Errors
    /// If they run out inside a codeword, or lead to no node.
    pub fn decode(&self, bits: impl IntoIterator<Item = bool>) -> Result<Vec<u32>, Error> {
        let (mut node, mut symbols) = (self.root(), Vec::new());
        for bit in bits {
            node = node.child(bit).ok_or(Error::InvalidCode)?;
            if let Some(symbol) = node.symbol() {
                symbols.push(symbol);
                node = self.root();
            }
        }
        if node.index == self.root().index { Ok(symbols) } else { Err(Error::Truncated) }
    }
}

impl Node<'_> {
    /// The sum of the counts at and below this node.
    pub fn weight(self) -> u128 {
        self.tree.weights[self.index]
    }

    /// The symbol, if this is a leaf.
    pub fn symbol(self) -> Option<u32> {
        self.tree.symbols.get(self.index).copied()
    }

    /// The node that `bit` leads to, if there is one.
    pub fn child(self, bit: bool) -> Option<Self> {
        let inner = self.index.checked_sub(self.tree.symbols.len())?;
        let index = self.tree.children[inner][usize::from(bit)];
        (index != NO_CHILD).then_some(Self { index: index as usize, ..self })
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (weight, symbol) = (self.weight(), self.symbol());
        f.debug_struct("Node").field("weight", &weight).field("symbol", &symbol).finish()
    }
}
