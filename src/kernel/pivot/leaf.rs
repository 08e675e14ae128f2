//! The leaves of a pivot tree: each byte is a field of a fixed width that indexes the leaf's symbols.
//!
//! Fields lie in tiles of 512, stacked so that one shift and one mask move a whole step. With a width
//! of 3, the eight rows of fields `a` to `h` make three rows of bytes. This is one of their 64 columns:
//!
//! ```text
//!  bit   7  6  5  4  3  2  1  0
//! row 0  c1 c0 b2 b1 b0 a2 a1 a0     b = row 0 >> 3 & 7, in all columns at once
//! row 1  f0 e2 e1 e0 d2 d1 d0 c2     c = row 0 >> 6 | row 1 << 2 & 7
//! row 2  h2 h1 h0 g2 g1 g0 f2 f1
//! ```
//!
//! The fields after
//! the last whole tile are packed end to end, which wastes no space but needs shuffles. Fields of
//! one bit are all packed end to end: as a bitmap, they can go straight into their parent's merge.

use super::merge::MARGIN;
use crate::kernel::cpu::{Backend, Simd, dispatch};
use crate::kernel::support::fill_steps;

/// The bytes in a row of a tile.
const ROW: usize = 64;

/// The rows of fields in a tile. Packed, it has as many rows as a field has bits.
const TILE: usize = 8;

/// Fills the first `len` bytes of `out` with the `symbols` that the fields of `packed` select. They
/// are `width` bits wide, 1 to 8, and a [`MARGIN`] follows them.
// Unoptimised, it would swell each level of a recursion through the tree.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unpack(
    backend: Backend,
    packed: &[u8],
    width: usize,
    symbols: &[u8; 256],
    out: &mut [u8],
    len: usize,
) {
    // A function for each width, or an unoptimised build would give them one huge stack frame.
    fn of_width<const WIDTH: usize, const ROWS: usize>(
        backend: Backend,
        packed: &[u8],
        symbols: &[u8; 256],
        out: &mut [u8],
        len: usize,
    ) {
        dispatch!(backend, |simd| unpack_all::<_, _, WIDTH, ROWS>(simd, packed, symbols, out, len));
    }
    fn bitmap(backend: Backend, packed: &[u8], symbols: &[u8; 256], out: &mut [u8], len: usize) {
        let pair = [symbols[0], symbols[1]];
        dispatch!(backend, |simd| unpack_bits(simd, packed, pair, out, len));
    }
    let unpack = match width {
        1 => bitmap,
        2 => of_width::<2, 1>,
        3 => of_width::<3, 1>,
        4 => of_width::<4, 1>,
        5 => of_width::<5, 2>,
        6 => of_width::<6, 4>,
        7 => of_width::<7, 8>,
        _ => of_width::<8, 16>,
    };
    unpack(backend, packed, symbols, out, len);
}

#[inline(always)]
fn unpack_all<const STEP: usize, S: Simd<STEP>, const WIDTH: usize, const ROWS: usize>(
    simd: S,
    packed: &[u8],
    symbols: &[u8; 256],
    out: &mut [u8],
    len: usize,
) {
    let symbols = simd.table::<ROWS>(symbols);
    let tiles = len / (TILE * ROW);
    let (packed, mut rest) = packed[..len / 8 * WIDTH + MARGIN].split_at(tiles * WIDTH * ROW);
    let (whole, out) = out.split_at_mut(tiles * TILE * ROW);
    for (from, to) in groups::<WIDTH>(packed).iter().zip(groups_mut::<TILE>(whole)) {
        for part in 0..ROW / STEP {
            for_each_row!(|nth| {
                let (row, bit) = (nth * WIDTH / 8, (nth * WIDTH % 8) as i32);
                let field = u8::MAX >> (8 - WIDTH);
                let lower = simd.load(&from[row].as_chunks().0[part]);
                let mut indices = simd.shift(lower, -bit, field & u8::MAX >> bit);
                if bit as usize + WIDTH > 8 {
                    let upper = simd.load(&from[row + 1].as_chunks().0[part]);
                    let upper = simd.shift(upper, 8 - bit, field & u8::MAX << (8 - bit));
                    indices = simd.or(indices, upper);
                }
                simd.lookup::<ROWS>(&symbols, indices, &mut to[nth].as_chunks_mut().0[part]);
            });
        }
    }
    fill_steps(
        out,
        len % (TILE * ROW),
        #[inline(always)]
        |steps| {
            for unpacked in steps {
                let fields = rest.first_chunk().expect("the margin holds two steps");
                simd.lookup::<ROWS>(&symbols, simd.unpack(fields, WIDTH), unpacked);
                rest = &rest[STEP / 8 * WIDTH..];
            }
        },
    );
}

#[inline(always)]
fn unpack_bits<const STEP: usize>(
    simd: impl Simd<STEP>,
    bitmap: &[u8],
    pair: [u8; 2],
    out: &mut [u8],
    len: usize,
) {
    let mut words = bitmap.as_chunks().0.iter();
    fill_steps(
        out,
        len,
        #[inline(always)]
        |steps| {
            let bits = u64::from_le_bytes(*words.next().expect("the margin holds a word"));
            for (nth, unpacked) in steps.iter_mut().enumerate() {
                *unpacked = simd.store(simd.either(bits >> (STEP * nth), pair));
            }
        },
    );
}

/// Packs each of the first `len` ranks, less `base`, into `width` bits, 1 to 8. Both buffers have a
/// step of room after their data. The ranks in that room may be packed too, up to a whole step.
#[inline]
pub(crate) fn pack(
    backend: Backend,
    ranks: &[u8],
    len: usize,
    base: u8,
    width: usize,
    packed: &mut [u8],
) {
    fn of_width<const WIDTH: usize>(
        backend: Backend,
        ranks: &[u8],
        base: u8,
        packed: &mut [u8],
        len: usize,
    ) {
        dispatch!(backend, |simd| pack_all::<_, _, WIDTH>(simd, ranks, base, packed, len));
    }
    // Whole bytes lie in order in a tile too. They save nothing, so their speed does not matter.
    fn whole_bytes(_: Backend, ranks: &[u8], base: u8, packed: &mut [u8], len: usize) {
        packed.iter_mut().zip(&ranks[..len]).for_each(|(to, rank)| *to = rank.wrapping_sub(base));
    }
    fn bitmap(backend: Backend, ranks: &[u8], base: u8, packed: &mut [u8], len: usize) {
        dispatch!(backend, |simd| pack_bits(simd, ranks, base.wrapping_add(1), packed, len));
    }
    let pack = match width {
        1 => bitmap,
        2 => of_width::<2>,
        3 => of_width::<3>,
        4 => of_width::<4>,
        5 => of_width::<5>,
        6 => of_width::<6>,
        7 => of_width::<7>,
        _ => whole_bytes,
    };
    pack(backend, ranks, base, packed, len);
}

#[inline(always)]
fn pack_all<const STEP: usize, S: Simd<STEP>, const WIDTH: usize>(
    simd: S,
    ranks: &[u8],
    base: u8,
    packed: &mut [u8],
    len: usize,
) {
    let (tiled, rest) = ranks[..len.next_multiple_of(STEP)].split_at(len - len % (TILE * ROW));
    for (from, to) in groups::<TILE>(tiled).iter().zip(groups_mut::<WIDTH>(packed)) {
        for part in 0..ROW / STEP {
            let mut rows = [simd.splat(0); WIDTH];
            for_each_row!(|nth| {
                let (row, bit) = (nth * WIDTH / 8, (nth * WIDTH % 8) as i32);
                let fields = simd.less(simd.load(&from[nth].as_chunks().0[part]), base);
                let lower = if bit as usize + WIDTH > 8 { u8::MAX << bit } else { u8::MAX };
                rows[row] = simd.or(rows[row], simd.shift(fields, bit, lower));
                if bit as usize + WIDTH > 8 {
                    rows[row + 1] = simd.shift(fields, bit - 8, u8::MAX >> (8 - bit));
                }
            });
            for (to, row) in to.iter_mut().zip(rows) {
                to.as_chunks_mut().0[part] = simd.store(row);
            }
        }
    }
    let mut at = tiled.len() / 8 * WIDTH;
    for ranks in rest.as_chunks().0 {
        let to = packed[at..].first_chunk_mut().expect("there is a step of room");
        simd.pack(simd.less(simd.load(ranks), base), WIDTH, to);
        at += STEP / 8 * WIDTH;
    }
}

#[inline(always)]
fn pack_bits<const STEP: usize>(
    simd: impl Simd<STEP>,
    ranks: &[u8],
    one: u8,
    bitmap: &mut [u8],
    len: usize,
) {
    let steps = ranks[..len.next_multiple_of(STEP)].as_chunks().0;
    for (step, to) in steps.iter().zip(bitmap.chunks_exact_mut(STEP / 8)) {
        to.copy_from_slice(&simd.equal(simd.load(step), one).to_le_bytes()[..STEP / 8]);
    }
}

/// Repeats `$body` for each row of a tile, so that its shifts are constants whatever LLVM unrolls.
macro_rules! for_each_row {
    (|$row:ident| $body:block) => {
        for_each_row!($row in [0, 1, 2, 3, 4, 5, 6, 7] $body)
    };
    ($row:ident in [$($value:literal),*] $body:block) => {
        $({ let $row: usize = core::convert::identity($value); $body })*
    };
}
use for_each_row;

#[inline(always)]
fn groups<const N: usize>(bytes: &[u8]) -> &[[[u8; ROW]; N]] {
    bytes.as_chunks().0.as_chunks().0
}

#[inline(always)]
fn groups_mut<const N: usize>(bytes: &mut [u8]) -> &mut [[[u8; ROW]; N]] {
    bytes.as_chunks_mut().0.as_chunks_mut().0
}
