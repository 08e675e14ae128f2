//! The loops of the pivot layout: `partition` and `merge` for a branch, and `leaf` both ways.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
mod leaf;
mod merge;
mod partition;
mod ranks;
mod shortcuts;

pub(crate) use leaf::{pack, unpack};
pub(crate) use merge::{Children, MARGIN, PAIR_LEAD, Zeros, count_ones, merge, merges_pairs};
pub(crate) use partition::{Ranks, partition};
pub(crate) use ranks::{RankTable, translate};
