//! The steps of the passes that a CPU may do in a way of its own.

use super::element::Element;
use super::mapping::combine;
use crate::kernel::cpu::{self, NARROW_STEP, Simd};
use crate::kernel::support::const_bytes;
use bytemuck::cast;

/// The bytes in a run that is compared with another.
pub(crate) const RUN_LEN: usize = 64;

/// The gap between two bytes scores eight times over up to the first of these, and once up to the
/// second. That is a rough logarithm, and four of them fit in a byte.
pub(super) const GAP_LIMITS: [u8; 2] = [3, 39];

#[inline(always)]
pub(super) fn gap_score(one: u8, other: u8) -> u8 {
    let gap = (one.wrapping_sub(other) as i8).unsigned_abs();
    gap.min(GAP_LIMITS[0]) * 8 + gap.min(GAP_LIMITS[1])
}

/// The bytes within which every CPU can shuffle.
pub(super) const LANE: usize = 16;

/// Each round of a sum in registers waits for the last, and a core does not look far enough ahead to find
/// other work. So this many steps go through the rounds side by side.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(super) const ABREAST: usize = 4;

/// For each distance: the shuffle that gives each place of a vector of `N` bytes the last sum of its channel in
/// one that ends `gap` bytes before it.
pub(super) const fn last_of_channel<const N: usize, const DISTANCES: usize>(
    gap: usize,
) -> [[u8; N]; DISTANCES] {
    let (mut shuffles, mut distance) = ([[0; N]; DISTANCES], 1);
    while distance < DISTANCES {
        shuffles[distance] = const_bytes!(N, |i| N - distance + (gap + i) % distance);
        distance += 1;
    }
    shuffles
}

pub(super) static FROM_LAST_LANE: [[u8; LANE]; LANE + 1] = last_of_channel(0);

/// The shuffle that moves a lane up by some bytes. Before the lane, it gives zeros.
#[inline(always)]
pub(super) fn moving_up(bytes: usize) -> [u8; LANE] {
    static PLACES: [u8; 2 * LANE] =
        const_bytes!(2 * LANE, |i| if i < LANE { 0x80 } else { i - LANE });
    *PLACES[LANE - bytes.min(LANE)..].first_chunk().expect("it lies within the table")
}

/// For widths of 2, 4 and 8: each bit of the index, repeated that many times.
pub(super) static REPEATED: [[u64; 256]; 3] = {
    let (mut repeated, mut case) = ([[0; 256]; 3], 0);
    while case < 3 * 256 * 8 {
        let (table, bits, bit) = (case / 2048, case / 8 % 256, case % 8);
        let width = 2 << table;
        repeated[table][bits] |= ((bits as u64 >> bit & 1) * ((1 << width) - 1)) << (bit * width);
        case += 1;
    }
    repeated
};

pub(super) trait Shortcuts<const STEP: usize>: Simd<STEP> {
    /// Whether [`unzip`](Self::unzip) and [`zip`](Self::zip) are there, and beat what the compiler finds.
    const ZIPS: bool = false;

    /// The even bytes of two steps, and the odd ones.
    #[inline(always)]
    fn unzip(self, _steps: [Self::Bytes; 2]) -> [Self::Bytes; 2] {
        unreachable!("this CPU takes the shared loop")
    }

    /// Undoes [`unzip`](Self::unzip).
    #[inline(always)]
    fn zip(self, _even_and_odd: [Self::Bytes; 2]) -> [Self::Bytes; 2] {
        unreachable!("this CPU takes the shared loop")
    }

    /// Adds to each element the sum that lies `distance` bytes before it, for as many whole steps as it
    /// likes. Returns the bytes done.
    #[inline(always)]
    fn sum_in_registers<T: Element>(self, _distance: usize, _bytes: &mut [u8]) -> usize {
        0
    }

    /// Restores as many whole lines of masked `elements` as it likes. `kept` has a margin after it. Returns the
    /// bytes that it made, and those that it took.
    #[inline(always)]
    fn expand_front<T: Element>(
        self,
        _fills: &[u8; STEP],
        _bitmap: &[u8],
        _kept: &[u8],
        _elements: &mut [u8],
    ) -> (usize, usize) {
        (0, 0)
    }

    /// Each bit of `bits`, once for every byte of an element. They make a whole word.
    #[inline(always)]
    fn repeat_bits<T: Element>(self, bits: &[u8]) -> u64 {
        let mut mask = 0;
        for (nth, &bits) in bits.iter().enumerate() {
            let repeated = match T::WIDTH {
                1 => bits.into(),
                width => REPEATED[width.ilog2() as usize - 1][usize::from(bits)],
            };
            mask |= repeated << (8 * T::WIDTH * nth);
        }
        mask
    }

    /// The sum of the scores of the gaps between the bytes of four pairs of runs.
    #[inline(always)]
    fn unlikeness(self, own: &[[u8; RUN_LEN]; 4], others: [&[u8; RUN_LEN]; 4]) -> u32 {
        let mut scores = [0u8; RUN_LEN];
        for (own, other) in own.iter().zip(others) {
            for at in 0..RUN_LEN {
                scores[at] += gap_score(own[at], other[at]);
            }
        }
        scores.iter().map(|&score| u16::from(score)).sum::<u16>().into()
    }
}

impl Shortcuts<NARROW_STEP> for cpu::Scalar {}

impl<L: cpu::Lanes> Shortcuts<NARROW_STEP> for L {
    #[inline(always)]
    fn sum_in_registers<T: Element>(self, distance: usize, bytes: &mut [u8]) -> usize {
        let lanes = bytes.as_chunks_mut().0;
        match distance {
            1 => sum_lanes::<T, 4>(self, distance, lanes),
            2..4 => sum_lanes::<T, 3>(self, distance, lanes),
            4..8 => sum_lanes::<T, 2>(self, distance, lanes),
            8..LANE => sum_lanes::<T, 1>(self, distance, lanes),
            _ => return 0,
        }
        LANE * lanes.len()
    }
}

/// Sums each lane by adding it to itself, moved up by 1, 2, 4… times the distance. Then each element gets the
/// last sum of its channel in the lane before.
#[inline(always)]
fn sum_lanes<T: Element, const ROUNDS: usize>(
    cpu: impl cpu::Lanes,
    distance: usize,
    lanes: &mut [[u8; LANE]],
) {
    let add_shuffled = core::convert::identity(
        #[inline(always)]
        |mut sums: [u8; LANE], from: [u8; LANE], places: [u8; LANE]| {
            let shuffled: [u8; LANE] = cast(cpu.shuffle(cast(from), cast(places)));
            combine(&mut sums, &shuffled, T::plus);
            sums
        },
    );
    let moves: [_; ROUNDS] = core::array::from_fn(|round| moving_up(distance << round));
    let (last_of_channel, mut before) = (FROM_LAST_LANE[distance], [0; LANE]);
    for lane in lanes {
        let mut sums = *lane;
        for places in moves {
            sums = add_shuffled(sums, sums, places);
        }
        before = add_shuffled(sums, before, last_of_channel);
        *lane = before;
    }
}
