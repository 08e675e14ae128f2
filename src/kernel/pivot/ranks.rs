//! Turning bytes into their ranks among the leaves of a pivot tree.

use crate::kernel::cpu::{ASCII_BATCH, Backend, Simd, dispatch};

/// The rank of each byte value.
///
/// Most CPUs take time for each 16 entries that a lookup must cover. So the table starts with the 64 values
/// around a common one, which are all that a plane of exponents or of small residuals needs.
pub(crate) struct RankTable {
    /// The bits in which a value differs from its index.
    flip: u8,
    ranks: [u8; 256],
    /// The bits of all indices in use, and of those that nearly every batch has.
    used: u8,
    usual: u8,
}

/// A value whose codeword has at most this many bits is in nearly every batch.
const USUAL_LENGTH: usize = 8;

impl RankTable {
    pub(crate) fn around(common: u8) -> Self {
        Self { flip: common & !63, ranks: [0; 256], used: 0, usual: 0 }
    }

    /// Ranks `values`, whose codewords have `length` bits, from `first` on.
    #[inline(always)]
    pub(crate) fn set(&mut self, values: &[u8], length: usize, first: u8) {
        let (flip, mut union) = (self.flip, 0);
        for (nth, value) in values.iter().enumerate() {
            self.ranks[usize::from(value ^ flip)] = first.wrapping_add(nth as u8);
            union |= value ^ flip;
        }
        self.used |= union;
        self.usual |= if length <= USUAL_LENGTH { union } else { 0 };
    }

    /// How many rows of 16 entries do for all bytes, if it is no use to look for batches that need fewer.
    #[inline(always)]
    fn fixed_rows<const STEP: usize, S: Simd<STEP>>(&self) -> Option<usize> {
        let rows = |bits: u8| (usize::from(bits | 63) + 1).next_power_of_two() / 16;
        match S::WHOLE_TABLES_ARE_QUICK {
            true => Some(16),
            false => (rows(self.used) == rows(self.usual)).then(|| rows(self.used)),
        }
    }

    /// How many rows will do for `steps`: 4, 8 or 16.
    #[inline(always)]
    fn rows_for<const STEP: usize>(&self, simd: impl Simd<STEP>, steps: &[[u8; STEP]]) -> usize {
        let mut union = simd.splat(0);
        for step in steps {
            union = simd.or(union, simd.xor(simd.load(step), simd.splat(self.flip)));
        }
        match simd.greater(union, u8::MAX) == u64::MAX >> (64 - STEP) {
            true if simd.greater(union, 63) == 0 => 4,
            true => 8,
            false => 16,
        }
    }

    /// Gives `sink` the ranks of each step that `src` touches, in order.
    #[inline(always)]
    pub(super) fn feed<const STEP: usize, S: Simd<STEP>>(
        &self,
        simd: S,
        src: &[u8],
        sink: &mut impl Sink<STEP>,
    ) {
        let (steps, rest) = src.as_chunks();
        let fixed_rows = self.fixed_rows::<STEP, S>();
        let batch_len = if fixed_rows.is_some() { usize::MAX } else { ASCII_BATCH };
        let tables = (
            simd.table::<4>(&self.ranks),
            simd.table::<8>(&self.ranks),
            simd.table::<16>(&self.ranks),
        );
        for batch in steps.chunks(batch_len) {
            let rows = if let Some(rows) = fixed_rows { rows } else { self.rows_for(simd, batch) };
            match rows {
                4 => self.feed_batch::<STEP, S, 4>(simd, &tables.0, batch, u64::MAX, sink),
                8 => self.feed_batch::<STEP, S, 8>(simd, &tables.1, batch, u64::MAX, sink),
                _ => self.feed_batch::<STEP, S, 16>(simd, &tables.2, batch, u64::MAX, sink),
            }
        }
        if !rest.is_empty() {
            let mut last = [0; STEP];
            last[..rest.len()].copy_from_slice(rest);
            self.feed_batch::<STEP, S, 16>(simd, &tables.2, &[last], (1 << rest.len()) - 1, sink);
        }
    }

    #[inline(always)]
    fn feed_batch<const STEP: usize, S: Simd<STEP>, const ROWS: usize>(
        &self,
        simd: S,
        table: &S::Table<'_, ROWS>,
        batch: &[[u8; STEP]],
        present: u64,
        sink: &mut impl Sink<STEP>,
    ) {
        let flip = simd.splat(self.flip);
        let look_up = core::convert::identity(
            #[inline(always)]
            |step: &_, ranks: &mut _| {
                simd.lookup::<ROWS>(table, simd.xor(simd.load(step), flip), ranks)
            },
        );
        simd.apart_if_unoptimised(
            #[inline(always)]
            || sink.put(batch, present, look_up),
        );
    }
}

/// Where steps of ranks go.
pub(super) trait Sink<const STEP: usize> {
    /// Has `look_up` write the ranks of each of the next `steps`. `present` is the mask of the ranks that stand
    /// for bytes, and is full in all but the last step.
    fn put(
        &mut self,
        steps: &[[u8; STEP]],
        present: u64,
        look_up: impl Fn(&[u8; STEP], &mut [u8; STEP]),
    );
}

impl<const STEP: usize> Sink<STEP> for core::slice::IterMut<'_, [u8; STEP]> {
    #[inline(always)]
    fn put(
        &mut self,
        steps: &[[u8; STEP]],
        _: u64,
        look_up: impl Fn(&[u8; STEP], &mut [u8; STEP]),
    ) {
        for step in steps {
            look_up(step, self.next().expect("there is a step of room"));
        }
    }
}

/// Writes the rank of each byte of `src` to `out`, which has a step of room after them.
pub(crate) fn translate(backend: Backend, table: &RankTable, src: &[u8], out: &mut [u8]) {
    dispatch!(backend, |simd| table.feed(simd, src, &mut out.as_chunks_mut().0.iter_mut()));
}
