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
