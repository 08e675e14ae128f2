//! Byte planes: byte `p` of every element is gathered in plane `p`, and the planes follow one another.
//! Bytes after the last whole element keep their place.
//!
//! The loops are plain on purpose. With the width constant, the compiler turns them into the packs and
//! unpacks of whichever backend they are compiled for.

use core::array;

use super::Backend;

/// Writes the planes of `elements`, which are `WIDTH` bytes each, to `planes`, which is as long.
pub(crate) fn split<const WIDTH: usize>(backend: Backend, elements: &[u8], planes: &mut [u8]) {
    backend.vectorize(
        #[inline(always)]
        || {
            let (elements, leftover) = elements.as_chunks::<WIDTH>();
            let mut rest = planes;
            let mut planes: [&mut [u8]; WIDTH] = array::from_fn(|_| {
                rest.split_off_mut(..elements.len()).expect("the buffers are equally long")
            });
            rest.copy_from_slice(leftover);
            for (i, element) in elements.iter().enumerate() {
                for (plane, &byte) in planes.iter_mut().zip(element) {
                    plane[i] = byte;
                }
            }
        },
    );
}

/// Undoes [`split`].
pub(crate) fn join<const WIDTH: usize>(backend: Backend, planes: &[u8], elements: &mut [u8]) {
    backend.vectorize(
        #[inline(always)]
        || {
            let (elements, leftover) = elements.as_chunks_mut::<WIDTH>();
            let count = elements.len();
            leftover.copy_from_slice(&planes[count * WIDTH..]);
            let planes: [&[u8]; WIDTH] = array::from_fn(|p| &planes[p * count..][..count]);
            for (i, element) in elements.iter_mut().enumerate() {
                for (byte, plane) in element.iter_mut().zip(planes) {
                    *byte = plane[i];
                }
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;

    fn check<const WIDTH: usize>(backend: Backend, elements: &[u8]) {
        let (whole, leftover) = elements.split_at(elements.len() / WIDTH * WIDTH);
        let expected = (0..WIDTH).flat_map(|p| whole.iter().skip(p).step_by(WIDTH)).chain(leftover);
        let mut planes = vec![0; elements.len()];
        split::<WIDTH>(backend, elements, &mut planes);
        assert!(planes.iter().eq(expected), "{} bytes of width {WIDTH}", elements.len());
        let mut joined = vec![0; elements.len()];
        join::<WIDTH>(backend, &planes, &mut joined);
        assert_eq!(joined, elements);
    }

    #[test]
    fn every_length_splits_and_joins() {
        let mut rng = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = (0..1100).map(|_| rng.u8(..)).collect();
        for backend in Backend::available() {
            for len in 0..bytes.len() {
                check::<2>(backend, &bytes[..len]);
                check::<4>(backend, &bytes[..len]);
                check::<8>(backend, &bytes[..len]);
            }
        }
    }
}
