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
}

impl RankTable {
    pub(crate) fn around(common: u8) -> Self {
        Self { flip: common & !63, ranks: [0; 256] }
    }

    #[inline(always)]
    pub(crate) fn set(&mut self, value: u8, rank: u8) {
        self.ranks[usize::from(value ^ self.flip)] = rank;
    }

    /// How many rows of 16 entries will do for `steps`: 4, 8 or 16.
    #[inline(always)]
    fn rows_for<const STEP: usize, S: Simd<STEP>>(&self, simd: S, steps: &[[u8; STEP]]) -> usize {
        if S::WHOLE_TABLES_ARE_QUICK {
            return 16;
        }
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
        let batch_len = if S::WHOLE_TABLES_ARE_QUICK { usize::MAX } else { ASCII_BATCH };
        let tables = (
            simd.table::<4>(&self.ranks),
            simd.table::<8>(&self.ranks),
            simd.table::<16>(&self.ranks),
        );
        for batch in steps.chunks(batch_len) {
            match self.rows_for(simd, batch) {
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
        for step in batch {
            let indices = simd.xor(simd.load(step), flip);
            sink.put(
                present,
                #[inline(always)]
                |ranks| simd.lookup::<ROWS>(table, indices, ranks),
            );
        }
    }
}

/// Where steps of ranks go.
pub(super) trait Sink<const STEP: usize> {
    /// Has `look_up` write the next step. `present` is the mask of the ranks that stand for bytes, and is
    /// full in all but the last step.
    fn put(&mut self, present: u64, look_up: impl FnOnce(&mut [u8; STEP]));
}

impl<const STEP: usize> Sink<STEP> for core::slice::IterMut<'_, [u8; STEP]> {
    #[inline(always)]
    fn put(&mut self, _: u64, look_up: impl FnOnce(&mut [u8; STEP])) {
        look_up(self.next().expect("there is a step of room"));
    }
}

/// Writes the rank of each byte of `src` to `out`, which has a step of room after them.
pub(crate) fn translate(backend: Backend, table: &RankTable, src: &[u8], out: &mut [u8]) {
    dispatch!(backend, |simd| table.feed(simd, src, &mut out.as_chunks_mut().0.iter_mut()));
}
