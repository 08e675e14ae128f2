//! Running the passes, and undoing them.

use super::passes::{Fault, Passes};
use crate::Backend;
use crate::kernel::numbers::{self as kernel, MASK_MARGIN, MAX_WIDTH, Mapping};

/// This many bytes are restored at a time where they can be, and are then still in the first-level cache.
const PIECE_LEN: usize = 8192;

/// The room in which the streams of `len` bytes fit, and also their elements between two passes.
pub(crate) const fn room_len(len: usize) -> usize {
    len + len / 8 + 3 * MASK_MARGIN
}

/// The lengths of what the passes make of some elements: the planes, and then a bitmap.
#[derive(Clone, Copy)]
pub(crate) struct Streams {
    pub(crate) planes: usize,
    pub(crate) plane_len: usize,
    pub(crate) bitmap_len: usize,
}

impl Streams {
    pub(crate) fn of(passes: &Passes, elements_len: usize) -> Self {
        let count = elements_len / passes.width;
        Self {
            planes: passes.width,
            plane_len: passes.mask.map_or(count, |mask| mask.kept),
            bitmap_len: passes.mask.map_or(0, |_| count.div_ceil(8)),
        }
    }

    pub(crate) fn planes_len(self) -> usize {
        self.planes * self.plane_len
    }

    pub(crate) fn len(self) -> usize {
        self.planes_len() + self.bitmap_len
    }
}

/// Without a prediction, rotation costs no pass of its own.
fn mapping(passes: &Passes) -> Mapping {
    passes
        .prediction
        .map_or(Mapping::Rotate(passes.rotation), |prediction| Mapping::Zigzag(prediction.centre))
}

/// Writes the streams of `elements` to `streams`, and fills in what `passes` take from all the elements.
/// Both buffers have [`room_len`] bytes.
pub(crate) fn transform(
    backend: Backend,
    passes: &mut Passes,
    elements: &[u8],
    work: &mut [u8],
    streams: &mut [u8],
) {
    let (width, mut len) = (passes.width, elements.len());
    // The elements, for as long as no pass has brought them to `work`.
    let mut untouched = Some(elements);
    if let Some(mask) = &mut passes.mask {
        kernel::mark(backend, width, mask.fill, elements, streams);
        len = kernel::compact(backend, width, streams, elements, work);
        (mask.kept, untouched) = (len / width, None);
        streams.copy_within(..(elements.len() / width).div_ceil(8), len);
    }
    let work = &mut work[..len];
    if let Some(prediction) = &mut passes.prediction {
        if passes.rotation != 0 {
            if let Some(elements) = untouched.take() {
                work.copy_from_slice(elements);
            }
            kernel::rotate(backend, width, passes.rotation, work);
        }
        for (nth, lag) in prediction.lags().enumerate() {
            match untouched.take() {
                Some(elements) => kernel::difference_into(backend, width, lag, elements, work),
                None => kernel::difference(backend, width, lag, work),
            }
            if nth == 0 {
                // Left whole, the first element would spoil planes that are otherwise constant.
                let first =
                    work.iter().take(width).rfold(0, |value, &byte| value << 8 | u64::from(byte));
                prediction.base = first.wrapping_sub(prediction.centre);
                kernel::add(
                    width,
                    prediction.base.wrapping_neg(),
                    &mut work[..len.min(lag * width)],
                );
            }
        }
    }
    kernel::split(backend, width, mapping(passes), untouched.unwrap_or(work), streams);
}

/// Undoes [`transform`]. `bitmap` has eight bytes of zeros after it, and `work` has [`room_len`] bytes if
/// there is a mask. `finished` is given all the elements in order, each piece as soon as it is whole.
pub(crate) fn restore(
    backend: Backend,
    passes: &Passes,
    planes: &[&[u8]; MAX_WIDTH],
    bitmap: &[u8],
    work: &mut [u8],
    elements: &mut [u8],
    mut finished: impl FnMut(&[u8]),
) -> Result<(), Fault> {
    let Some(mask) = passes.mask else {
        // Without lags, no piece depends on another.
        let piece_len = if passes.lags().count() == 0 { PIECE_LEN } else { elements.len() };
        for (nth, piece) in elements.chunks_mut(piece_len).enumerate() {
            let rest =
                planes.map(|plane| plane.get(nth * piece_len / passes.width..).unwrap_or_default());
            unpredict(backend, passes, &rest, piece);
            finished(piece);
        }
        return Ok(());
    };
    let count = elements.len() / passes.width;
    let ones = backend.vectorize(
        #[inline(always)]
        || {
            bitmap
                .as_chunks()
                .0
                .iter()
                .map(|&word| u64::from_le_bytes(word).count_ones() as usize)
                .sum::<usize>()
        },
    );
    if ones != mask.kept || bitmap[count / 8] >> (count % 8) != 0 {
        return Err(Fault::Invalid);
    }
    unpredict(backend, passes, planes, &mut work[MASK_MARGIN..][..mask.kept * passes.width]);
    kernel::expand(backend, passes.width, mask.fill, bitmap, work, elements);
    finished(elements);
    Ok(())
}

fn unpredict(backend: Backend, passes: &Passes, planes: &[&[u8]; MAX_WIDTH], elements: &mut [u8]) {
    let (width, len) = (passes.width, elements.len());
    kernel::join(backend, &planes[..width], mapping(passes), elements);
    let Some(prediction) = passes.prediction else { return };
    for (nth, lag) in prediction.lags().enumerate().rev() {
        if nth == 0 {
            kernel::add(width, prediction.base, &mut elements[..len.min(lag * width)]);
        }
        kernel::accumulate(backend, width, lag, elements);
    }
    if passes.rotation != 0 {
        kernel::rotate(backend, width, passes.rotation.wrapping_neg(), elements);
    }
}
