//! Which bytes make a block's sample: one *piece* in each group of `stride` pieces.

use crate::kernel::support::with_scratch;

/// Neighbouring bytes are alike, so a sample in short pieces can be smaller, and be as good.
pub(super) const PIECE: usize = 16;

/// From this length on, pieces are twice as long. The block is then far from fitting in L1, and fetching
/// more lines would cost more than the better sample gains.
const LONG_LEN: usize = 96 * 1024;

/// A sample is copied and counted this many bytes at a time. They and their sorted copy stay in L1.
pub(super) const BATCH_LEN: usize = 62 * 64;

/// As a fraction of 2^32. Its multiples spread evenly, and never fall into a short cycle.
const GOLDEN_RATIO: u32 = 0x9E37_79B9;

/// Gives `visit` the sample of `bytes`, which are whole long pieces, up to [`BATCH_LEN`] at a time.
#[inline(always)]
pub(super) fn for_each_batch(bytes: &[u8], stride: usize, mut visit: impl FnMut(&[u8])) {
    with_scratch::<BATCH_LEN, _>(
        #[inline(always)]
        |room| {
            for (nth, batch) in bytes.chunks(BATCH_LEN * stride).enumerate() {
                visit(match stride {
                    1 => batch,
                    _ if bytes.len() < LONG_LEN => copy_batch::<PIECE>(batch, nth, stride, room),
                    _ => copy_batch::<{ 2 * PIECE }>(batch, nth, stride, room),
                });
            }
        },
    );
}

/// Copies the sample of the `nth` batch to `room`, and returns the part that this fills.
#[inline(always)]
fn copy_batch<'a, const LEN: usize>(
    bytes: &[u8],
    nth: usize,
    stride: usize,
    room: &'a mut [u8],
) -> &'a [u8] {
    let (room, mut group) = (room.as_chunks_mut::<LEN>().0, (nth * BATCH_LEN / LEN) as u32);
    let (groups, mut len) = (bytes.as_chunks().0.chunks_exact(stride), 0);
    let last = groups.remainder();
    for (to, pieces) in room.iter_mut().zip(groups) {
        *to = pieces[place(group, stride)];
        (group, len) = (group + 1, len + 1);
    }
    if !last.is_empty() {
        room[len] = last[place(group, last.len())];
        len += 1;
    }
    room[..len].as_flattened()
}

/// Copies half of the sample, its even pieces or its odd ones, to `room`. Returns the part that this fills.
pub(crate) fn copy_half_sample<'a>(
    bytes: &[u8],
    stride: usize,
    odd: bool,
    room: &'a mut [u8],
) -> &'a [u8] {
    fn copy<'a, const LEN: usize>(
        bytes: &[u8],
        stride: usize,
        odd: bool,
        room: &'a mut [u8],
    ) -> &'a [u8] {
        let (pieces, room) = (bytes.as_chunks::<LEN>().0, room.as_chunks_mut().0);
        let half = &mut room[..pieces.len() / stride / 2];
        for (pair, to) in half.iter_mut().enumerate() {
            let group = 2 * pair + usize::from(odd);
            *to = pieces[group * stride + place(group as u32, stride)];
        }
        half.as_flattened()
    }
    let copy = if bytes.len() < LONG_LEN { copy::<PIECE> } else { copy::<{ 2 * PIECE }> };
    copy(bytes, stride, odd, room)
}

/// Which piece is sampled in a `group` of `len`. A fixed place would see only some columns of a table whose
/// rows have the group's size.
#[inline(always)]
fn place(group: u32, len: usize) -> usize {
    ((u64::from(group.wrapping_mul(GOLDEN_RATIO)) * len as u64) >> 32) as usize
}
