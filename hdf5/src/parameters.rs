//! The filter's parameters, which HDF5 stores with each dataset as `cd_values`.

use std::ffi::c_int;
use std::num::NonZero;

use huffkraft::block::Goal;
use huffkraft::frame::{Encoder, Hint};

use crate::FILTER_ID;
use crate::host::{Filter, Host, Id};

/// The same as the command's.
const LEAST_BEST_LEVEL: u32 = 9;
const H5Z_FILTER_SHUFFLE: c_int = 2;
const H5Z_FILTER_FLETCHER32: c_int = 3;
const FLETCHER32_LEN: u64 = 4;

/// Only the level is the user's. A zero in the others stands for what is not known.
#[derive(Default)]
pub struct Parameters {
    level: u32,
    chunk_len: u32,
    item_len: u32,
    /// Those after the first that is not 1, and at most two.
    last_dimensions: [u32; 2],
}

impl Parameters {
    pub fn read(values: &[u32]) -> Self {
        let [level, chunk_len, item_len, last_dimensions @ ..]: [u32; 5] =
            std::array::from_fn(|place| values.get(place).copied().unwrap_or(0));
        Self { level, chunk_len, item_len, last_dimensions }
    }

    /// Stores what is known of the chunks that reach this filter in a dataset's `properties`.
    pub fn note(host: &Host, properties: Id, item_type: Id) -> Option<()> {
        let filters = host.filters(properties)?;
        let place = filters.iter().position(|filter| filter.id == FILTER_ID)?;
        let (earlier, ours, later) = (&filters[..place], &filters[place], &filters[place + 1..]);
        let (shape, item_len) = (host.chunk_shape(properties)?, host.item_len(item_type)?);
        let narrow = |number: u64| u32::try_from(number).unwrap_or(0);

        let mut noted = Self { level: ours.first_value, ..Self::default() };
        if later.iter().all(|filter| filter.id != FILTER_ID) {
            let len = shape.iter().copied().fold(item_len, u64::saturating_mul);
            noted.chunk_len = earlier.iter().try_fold(len, len_after).map_or(0, narrow);
        }
        if earlier.iter().all(|filter| filter.id == H5Z_FILTER_FLETCHER32) {
            noted.item_len = narrow(item_len);
            let later = shape.into_iter().filter(|&len| len != 1).skip(1);
            noted.last_dimensions = later.fold([0; 2], |[_, last], len| [last, narrow(len)]);
        }
        let Self { level, chunk_len, item_len, last_dimensions: [rows, columns] } = noted;
        host.set_values(properties, ours, &[level, chunk_len, item_len, rows, columns])
    }

    pub fn chunk_len(&self) -> Option<u32> {
        NonZero::new(self.chunk_len).map(NonZero::get)
    }

    pub fn apply(&self, encoder: Encoder) -> Encoder {
        let goal = if self.level >= LEAST_BEST_LEVEL { Goal::Size } else { Goal::Speed };
        // The first dimension does not count.
        let shape = [u32::MAX].into_iter().chain(self.last_dimensions).filter(|&len| len > 0);
        let hint = Hint::item(self.item_len as usize).with_shape(shape.map(|len| len as usize));
        encoder.with_goal(goal).with_hint(hint)
    }
}

/// What `filter` makes of `len` bytes, unless that depends on them.
fn len_after(len: u64, filter: &Filter) -> Option<u64> {
    match filter.id {
        H5Z_FILTER_SHUFFLE => Some(len),
        H5Z_FILTER_FLETCHER32 => len.checked_add(FLETCHER32_LEN),
        _ => None,
    }
}
