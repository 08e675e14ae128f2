//! The decoding table, and the loop that runs on it.
//!
//! In a canonical code read highest bit first, a codeword's first bits nearly always settle its
//! length, and the codewords of one length count up through a list of values. So a stream waits only
//! for a 4 KiB table of lengths, however large the alphabet; the value is fetched on the side. Several
//! streams are decoded in turn, which hides that wait, and each takes several codewords from one load.

use alloc::{boxed::Box, vec::Vec};

use crate::Backend;
use crate::bits::rare;

/// Value `i` is in stream `i % STREAMS`.
pub(super) const STREAMS: usize = 6;

/// The bits of an eight-byte load, less a marker and up to seven that were read before.
const WINDOW_BITS: u32 = 64 - 1 - 7;

/// The longest codewords with which a window holds five, four, three and two.
pub(super) const LENGTH_STEPS: [u32; 4] =
    [WINDOW_BITS / 5, WINDOW_BITS / 4, WINDOW_BITS / 3, WINDOW_BITS / 2];

/// The longest codeword.
pub(super) const MAX_LENGTH: usize = LENGTH_STEPS[3] as usize;

const PREFIX_BITS: u32 = 12;

/// In the table of lengths: the codewords with this prefix differ in length.
const MIXED: u8 = 0;

/// A complete canonical code, arranged for decoding.
pub(super) struct Table<T> {
    shape: Box<Shape>,
    /// In the order of their codewords, or by prefix if no codeword is longer than one.
    values: Vec<T>,
    longest: u32,
}

/// Kept together, and longer than any index, to need one register and no bounds checks.
struct Shape {
    /// By prefix: the length of the codewords that it starts, or that start it.
    lengths: [u8; 1 << PREFIX_BITS],
    /// By length: what to add to a codeword, wrapping, for its index in the values.
    offsets: [u32; 256],
    /// By length: the first 32-bit number that starts with no codeword of that length or less.
    ends: [u64; 32],
}

impl<T: Copy> Table<T> {
    /// `counts[length]` codewords have each length, and together make a complete code for `values`.
    pub(super) fn new(counts: &[u32; MAX_LENGTH + 1], mut values: Vec<T>) -> Self {
        let mut shape = Box::new(Shape { lengths: [MIXED; _], offsets: [0; _], ends: [0; _] });
        let Shape { lengths, offsets, ends } = &mut *shape;
        let (mut index, mut longest) = (0u32, 0);
        for length in 1..=MAX_LENGTH {
            let start = ends[length - 1];
            ends[length] = start + (u64::from(counts[length]) << (32 - length));
            offsets[length] = index.wrapping_sub((start >> (32 - length)) as u32);
            index += counts[length];
            let prefix_span = 1 << (32 - PREFIX_BITS);
            let prefixes =
                start.div_ceil(prefix_span) as usize..(ends[length] / prefix_span) as usize;
            lengths.get_mut(prefixes).unwrap_or_default().fill(length as u8);
            if counts[length] > 0 {
                longest = length as u32;
            }
        }
        if longest <= PREFIX_BITS {
            let value_of = |(prefix, &length): (u32, &u8)| {
                let codeword = prefix >> (PREFIX_BITS - u32::from(length));
                values[codeword.wrapping_add(offsets[usize::from(length)]) as usize]
            };
            values = (0..).zip(&*lengths).map(value_of).collect();
        }
        Self { shape, values, longest }
    }

    /// Fills `out` from the streams that start at the bit `positions` of `bytes`, and moves those on.
    ///
    /// A corrupt stream may run past its end: the caller checks where each stream stopped.
    pub(super) fn decode(
        &self,
        backend: Backend,
        bytes: &[u8],
        positions: &mut [u64; STREAMS],
        out: &mut [T],
    ) {
        let mut padded = [0; 8];
        let bytes = if bytes.len() < padded.len() {
            padded[..bytes.len()].copy_from_slice(bytes);
            &padded
        } else {
            bytes
        };
        let mut run = |rounds: Rounds<T>| rounds(self, backend, bytes, positions, out);
        match (WINDOW_BITS / self.longest, self.longest <= PREFIX_BITS) {
            (5.., _) => run(Self::decode_rounds::<5, true>),
            (_, true) => run(Self::decode_rounds::<4, true>),
            (4, _) => run(Self::decode_rounds::<4, false>),
            (3, _) => run(Self::decode_rounds::<3, false>),
            _ => run(Self::decode_rounds::<2, false>),
        }
    }

    /// Each round takes `STEPS` codewords from each stream.
    fn decode_rounds<const STEPS: usize, const BY_PREFIX: bool>(
        &self,
        backend: Backend,
        bytes: &[u8],
        positions: &mut [u64; STREAMS],
        out: &mut [T],
    ) {
        backend.vectorize(
            #[inline(always)]
            || {
                // These checks stand in for those that the loop would make.
                assert!(bytes.len() >= 8);
                let values =
                    if BY_PREFIX { &self.values[..1 << PREFIX_BITS] } else { &self.values };
                let shape = &*self.shape;
                let mut rounds = out.chunks_exact_mut(STEPS * STREAMS);
                for round in &mut rounds {
                    let mut windows = [0; STREAMS];
                    for (window, &position) in windows.iter_mut().zip(&*positions) {
                        *window = window_at(bytes, position);
                    }
                    for row in round.as_chunks_mut::<STREAMS>().0 {
                        for (value, window) in row.iter_mut().zip(&mut windows) {
                            *value = shape.take::<T, BY_PREFIX>(values, window);
                        }
                    }
                    for (position, window) in positions.iter_mut().zip(windows) {
                        catch_up(position, window);
                    }
                }
                for (index, value) in rounds.into_remainder().iter_mut().enumerate() {
                    let position = &mut positions[index % STREAMS];
                    let mut window = window_at(bytes, *position);
                    *value = shape.take::<T, BY_PREFIX>(values, &mut window);
                    catch_up(position, window);
                }
            },
        );
    }
}

type Rounds<T> = fn(&Table<T>, Backend, &[u8], &mut [u64; STREAMS], &mut [T]);

impl Shape {
    #[inline(always)]
    fn take<T: Copy, const BY_PREFIX: bool>(&self, values: &[T], window: &mut u64) -> T {
        let prefix = (*window >> (64 - PREFIX_BITS)) as usize;
        let mut length = self.lengths[prefix];
        let value = if BY_PREFIX {
            values[prefix]
        } else {
            if length == MIXED {
                rare();
                length = PREFIX_BITS as u8 + 1;
                while self.ends[usize::from(length % 32)] <= *window >> 32 {
                    length += 1;
                }
            }
            let codeword = window.wrapping_shr(u32::from(length).wrapping_neg()) as u32;
            values[codeword.wrapping_add(self.offsets[usize::from(length)]) as usize]
        };
        *window = window.wrapping_shl(length.into());
        value
    }
}

/// The bits from `position` on in at least eight `bytes`, and then a marker bit.
#[inline(always)]
fn window_at(bytes: &[u8], position: u64) -> u64 {
    let last = bytes.len() - 8;
    let word = if position / 8 <= last as u64 {
        load(bytes, (position / 8) as usize)
    } else {
        rare();
        load(bytes, last).wrapping_shl(8u32.wrapping_mul((position / 8 - last as u64) as u32))
    };
    (word | 1) << (position % 8)
}

#[inline(always)]
fn load(bytes: &[u8], start: usize) -> u64 {
    bytes[start..].first_chunk().map_or(0, |&word| u64::from_be_bytes(word))
}

/// Moves `position` past the bits that have left its window, which the marker has counted.
#[inline(always)]
fn catch_up(position: &mut u64, window: u64) {
    *position = (*position & !7) + u64::from(window.trailing_zeros());
}
