//! Filling an output that need not end with a whole step.

/// Outputs are made this many bytes at a time, a multiple of every CPU's step.
const LINE: usize = 64;

/// Has `make` fill the steps of each [`LINE`] bytes that `len` touches, and stores what fits in `out`.
#[inline(always)]
pub(crate) fn fill_steps<const STEP: usize>(
    out: &mut [u8],
    len: usize,
    mut make: impl FnMut(&mut [[u8; STEP]]),
) {
    assert!(len <= out.len());
    let touched = len.next_multiple_of(LINE).min(out.len());
    let (whole, rest) = out[..touched].as_chunks_mut::<LINE>();
    for to in whole {
        make(to.as_chunks_mut().0);
    }
    if !rest.is_empty() {
        let mut last = [0; LINE];
        make(last.as_chunks_mut().0);
        rest.copy_from_slice(&last[..rest.len()]);
    }
}

/// How many bytes of a long output to make apart, so that no later store straddles two halves of a
/// cache line. It is a multiple of 8, so they take whole bytes of a bitmap.
#[inline(always)]
pub(crate) fn unaligned_head(out: &[u8]) -> usize {
    const WORTHWHILE_LEN: usize = 8192;
    let head = out.as_ptr().addr().wrapping_neg() % LINE;
    if out.len() >= WORTHWHILE_LEN && head.is_multiple_of(8) { head } else { 0 }
}
