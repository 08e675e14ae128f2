//! The primitives that each CPU supplies. Every algorithm is written once, on top of these.

/// The most bytes that one primitive works on. Buffers leave room for this many.
pub(crate) const MAX_STEP: usize = 64;

/// The step of every CPU but the widest, and of that too in loops that gain nothing from more.
pub(crate) const NARROW_STEP: usize = 32;

/// The bytes of a narrow step, in memory.
pub(crate) type Step = [u8; NARROW_STEP];

/// The steps to ask [`Simd::all_ascii`] about at once. With fewer, the answer is hard to predict.
pub(crate) const ASCII_BATCH: usize = 16;

/// The bits for one step, from the front of `bitmap`.
#[inline(always)]
pub(crate) fn first_bits<const STEP: usize>(bitmap: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..STEP / 8].copy_from_slice(&bitmap[..STEP / 8]);
    u64::from_le_bytes(word)
}

/// A set of byte values.
#[allow(dead_code, reason = "each CPU reads the form that suits it")]
pub(crate) struct ByteSet {
    /// For byte shuffles: `value` is bit `value >> 4 & 7` of byte `value >> 7 << 4 | value & 15`.
    pub(crate) columns: [u8; 32],
    pub(crate) absent: [bool; 256],
}

impl ByteSet {
    /// The values whose count is not zero.
    #[inline(always)]
    pub(crate) fn counted_in(counts: &[u32; 256]) -> Self {
        let mut set = Self { columns: [0; _], absent: [false; 256] };
        set.absent.iter_mut().zip(counts).for_each(|(absent, &count)| *absent = count == 0);
        // Eight flags at a time. Each is 0 or 1, so none is shifted out of its byte.
        let flags: [[[u64; 2]; 8]; 2] = bytemuck::cast(set.absent);
        let mut columns = [[u64::MAX; 2]; 2];
        for (columns, rows) in columns.iter_mut().zip(&flags) {
            for (row, [left, right]) in rows.iter().enumerate() {
                *columns = [columns[0] ^ left << row, columns[1] ^ right << row];
            }
        }
        set.columns = bytemuck::cast(columns);
        set
    }

    /// Whether all its values are below 128.
    #[inline(always)]
    pub(crate) fn is_ascii(&self) -> bool {
        self.columns[16..] == [0; 16]
    }
}

/// One CPU's instructions, for `STEP` bytes at a time. A value proves that this CPU runs them.
///
/// In every mask, bit `i` belongs to byte `i` of the step. Any bits above those are zeros in a result,
/// and ignored in an argument.
pub(crate) trait Simd<const STEP: usize>: Copy {
    /// The bytes of one step, in registers.
    type Bytes: bytemuck::Pod;
    type Table<'a, const ROWS: usize>;

    /// Where [`merge`](Self::merge) wants its inputs centred: 0, or the middle of the step.
    const CENTRE: usize = STEP / 2;

    /// Whether a [`lookup`](Self::lookup) in all 16 rows costs less than finding out that fewer will do.
    const WHOLE_TABLES_ARE_QUICK: bool = false;

    /// Whether that lookup makes its result in registers, and not byte by byte in memory.
    const LOOKS_UP_IN_REGISTERS: bool = true;

    /// How many steps early [`split`](Self::split) wants its bits to be found. Where they index tables, the
    /// way from a load to its stores is otherwise too long for the CPU to overlap enough steps.
    const SPLIT_LEAD: usize = 8;

    /// Runs `work` as a function of its own, compiled with this CPU's instructions.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;

    /// Inlined, every copy of a step would give an unoptimised build one huge stack frame. But a call
    /// takes a short record a third longer.
    #[inline(always)]
    fn apart_if_unoptimised<R>(self, work: impl FnOnce() -> R) -> R {
        if cfg!(debug_assertions) { self.vectorize(work) } else { work() }
    }

    fn load(self, from: &[u8; STEP]) -> Self::Bytes;

    fn store(self, bytes: Self::Bytes) -> [u8; STEP];

    fn splat(self, byte: u8) -> Self::Bytes;

    fn or(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;

    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;

    /// Each byte less `amount`, wrapping. The top bit of a result above 127 is unspecified.
    fn less(self, bytes: Self::Bytes, amount: u8) -> Self::Bytes;

    /// Shifts each byte left by -7 to 7 places, and keeps the bits of `mask`. Bits may cross into a
    /// neighbouring byte, so the mask must drop any that could.
    fn shift(self, bytes: Self::Bytes, left: i32, mask: u8) -> Self::Bytes;

    /// The byte of `pair` that each of `bits` indexes.
    fn either(self, bits: u64, pair: [u8; 2]) -> Self::Bytes;

    /// The mask of the bytes that equal `value`.
    fn equal(self, bytes: Self::Bytes, value: u8) -> u64;

    /// The mask of the bytes that exceed `bound`, with both taken as signed.
    fn greater(self, bytes: Self::Bytes, bound: u8) -> u64;

    /// Whether every byte is below 128, so that half a table will do.
    #[inline(always)]
    fn all_ascii(self, steps: &[[u8; STEP]]) -> bool {
        let mut union = self.splat(0);
        for step in steps {
            union = self.or(union, self.load(step));
        }
        self.greater(union, u8::MAX) == u64::MAX >> (64 - STEP)
    }

    /// The mask of the bytes that are not in `set`.
    fn outside(self, bytes: &[u8; STEP], set: &ByteSet) -> u64;

    /// The same for a set that [is ASCII](ByteSet::is_ascii).
    #[inline(always)]
    fn outside_ascii(self, bytes: &[u8; STEP], set: &ByteSet) -> u64 {
        self.outside(bytes, set)
    }

    /// Prepares the first `ROWS` rows of 16 `entries` for lookups.
    fn table<const ROWS: usize>(self, entries: &[u8; 256]) -> Self::Table<'_, ROWS>;

    /// Writes each index's entry in `table`. Indices from `16 * ROWS` up give unspecified bytes.
    fn lookup<const ROWS: usize>(
        self,
        table: &Self::Table<'_, ROWS>,
        indices: Self::Bytes,
        out: &mut [u8; STEP],
    );

    /// Interleaves two sequences: a zero in `bits` takes the next byte of `zeros`, a one the next of
    /// `ones`. In both, the bytes for the bits from `CENTRE` up start at index `CENTRE`, and those for
    /// the bits below end there. That way one load serves both halves of a register.
    fn merge(self, bits: u64, zeros: &[u8; STEP], ones: &[u8; STEP], out: &mut [u8; STEP]);

    /// As [`merge`](Self::merge), where every byte for a zero is `zero`.
    #[inline(always)]
    fn merge_constant(self, bits: u64, zero: u8, ones: &[u8; STEP], out: &mut [u8; STEP]) {
        self.merge(bits, &[zero; STEP], ones, out);
    }

    /// The inverse of merging: writes the bytes under the zeros of `bits` to the front of `zeros`
    /// (if `KEEP_ZEROS`), and the others to the front of `ones`. Unspecified bytes follow them.
    fn split<const KEEP_ZEROS: bool>(
        self,
        bits: u64,
        bytes: Self::Bytes,
        zeros: &mut [u8; STEP],
        ones: &mut [u8; STEP],
    );

    /// As [`split`](Self::split), by the bits at the front of a bitmap. Where their bytes index tables,
    /// loading each is quicker than shifting it out of a word.
    #[inline(always)]
    fn split_stored<const KEEP_ZEROS: bool>(
        self,
        bitmap: &[u8],
        bytes: Self::Bytes,
        zeros: &mut [u8; STEP],
        ones: &mut [u8; STEP],
    ) {
        self.split::<KEEP_ZEROS>(first_bits::<STEP>(bitmap), bytes, zeros, ones);
    }

    /// Reads fields of `width` bits, 1 to 8, from the front of `packed`, lowest bit first.
    fn unpack(self, packed: &[u8; STEP], width: usize) -> Self::Bytes;

    /// Writes the low `width` bits, 1 to 7, of each byte to the front of `packed`.
    fn pack(self, bytes: Self::Bytes, width: usize, packed: &mut [u8; STEP]);

    /// The lowest `count` bits of `word`, for a count up to 32.
    #[inline(always)]
    fn low_bits(self, word: u32, count: u32) -> u32 {
        word & ((1u64 << count) - 1) as u32
    }
}
