//! How many bits one call takes.

/// The most bits that one call reads or writes.
pub const MAX_COUNT: u32 = 32;

#[inline(always)]
#[track_caller]
pub(super) fn check_count(count: u32) {
    assert!(count <= MAX_COUNT, "one call takes at most 32 bits");
}
