//! Lengths on either side of each size at which the code changes its way.

use arbitrary::Arbitrary;
use huffkraft::block::MAX_LEN;

/// The widest step of any backend, and a row of a tile.
const STEP: usize = 64;
/// The fields in a tile of a pivot leaf.
const TILE: usize = 8 * STEP;
/// From here a record has four streams.
const STREAMS_RECORD: usize = 256;
/// From here a record has the pivot layout.
const PIVOT_RECORD: usize = 2048;
const RECORD_SEGMENT: usize = 4096;
pub const MAX_LAG: usize = 32 * 1024;
const SEGMENT: usize = MAX_LEN / 2;
/// The blocks in a full index.
pub const INDEX: usize = 1024;

/// The sizes that the formats name, and the powers of two between them.
const UNITS: [usize; 12] = [
    STEP,
    2 * STEP,
    STREAMS_RECORD,
    TILE,
    2 * TILE,
    PIVOT_RECORD,
    RECORD_SEGMENT,
    2 * RECORD_SEGMENT,
    MAX_LAG / 2,
    MAX_LAG,
    SEGMENT,
    MAX_LEN,
];

/// Tuples and planes divide a length by 2, 4 or 8, and streams by 4 or 6. Threads start at 4 and 8
/// blocks, and the encoders sample and search from 3, 5 or 15 times a unit.
const MULTIPLES: [usize; 16] = [1, 1, 1, 1, 1, 1, 1, 1, 2, 3, 3, 4, 5, 6, 8, 15];

#[derive(Arbitrary, Clone, Copy, Debug)]
pub enum Len {
    Any { len: u16, shift: u8 },
    Near { units: [u8; 2], multiple: u8, offset: i8 },
}

impl Len {
    pub fn get(self) -> usize {
        match self {
            Self::Any { len, shift } => (2 * usize::from(len) + 1) >> (shift % 16),
            Self::Near { units, multiple, offset } => {
                // The lesser of two, so that most inputs are short and many are tried.
                let [first, second] = units.map(|unit| UNITS[usize::from(unit) % UNITS.len()]);
                let size = first.min(second) * MULTIPLES[usize::from(multiple) % MULTIPLES.len()];
                // Half of them lie within two bytes of the size.
                let offset = if offset % 2 == 0 { offset % 3 } else { offset / 2 };
                size.saturating_add_signed(offset.into())
            }
        }
    }
}
