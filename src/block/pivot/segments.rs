//! The pieces in which a block goes through its tree.

use crate::block::byte_code::Profile;

/// A block goes through the tree this many bytes at a time, so that its levels stay in the cache.
/// Half as many would decode 5% slower, as each node has a fixed cost. More would pass 512 KiB of scratch.
pub(super) const SEGMENT_LEN: usize = 64 * 1024;

/// What padding adds to `len` bytes in a code with this profile: about three bits for each
/// node, and there are two nodes for each leaf.
pub(in crate::block) fn padding_bits(profile: &Profile, len: usize) -> usize {
    let leaves: u32 = profile[1..].iter().map(|count| count.count_ones()).sum();
    6 * leaves as usize * len.div_ceil(SEGMENT_LEN)
}
