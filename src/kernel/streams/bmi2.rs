//! A lookup in as few instructions as x86-64 allows.
//!
//! Six streams, the table and its bits leave one register free. Given the same steps in Rust, LLVM
//! takes two, and spills.

use super::entries::{Entry, Table};
use super::stepping::{Stepping, plain_step};
use crate::kernel::cpu::Avx2;
use core::arch::asm;

impl Stepping for Avx2 {
    #[inline(always)]
    unsafe fn step<E: Entry, const NTH: usize>(
        self,
        table: Table<'_, E>,
        word: &mut u64,
        output: &mut *mut u8,
    ) {
        /// The steps for several symbols, given those that load an entry and store it.
        macro_rules! several {
            ($load:literal, $store:literal) => {
                asm!(
                    "bzhi {entry:e}, {word:e}, {bits:e}",
                    $load,
                    "shrx {word}, {word}, {entry}",
                    $store,
                    "movzx {entry:e}, {entry:h}",
                    "add {output}, {entry}",
                    entry = out(reg_abcd) _,
                    word = inout(reg) *word,
                    output = inout(reg) *output,
                    entries = in(reg) table.entries.as_ptr(),
                    bits = in(reg) table.bits,
                    options(nostack),
                )
            };
        }
        // SAFETY: `detect` found BMI2 and MOVBE. The caller vouches for the index and the store, and
        // `Entry` for the count in the second byte.
        unsafe {
            match (E::CAPACITY, size_of::<E>()) {
                _ if cfg!(any(miri, target_pointer_width = "32")) => {
                    plain_step::<E, NTH>(self, table, word, output)
                }
                (1, 2) => asm!(
                    "bzhi {entry:e}, {word:e}, {bits:e}",
                    "movzx {entry:e}, word ptr [{entries} + 2 * {entry}]",
                    "shrx {word}, {word}, {entry}",
                    "movbe [{output} + {nth}], {entry:x}",
                    entry = out(reg) _,
                    word = inout(reg) *word,
                    output = in(reg) *output,
                    nth = const NTH,
                    entries = in(reg) table.entries.as_ptr(),
                    bits = in(reg) table.bits,
                    options(nostack),
                ),
                (2.., 4) => several!(
                    "mov {entry:e}, [{entries} + 4 * {entry}]",
                    "movbe [{output}], {entry:e}"
                ),
                (2.., 8) => {
                    several!("mov {entry}, [{entries} + 8 * {entry}]", "movbe [{output}], {entry}")
                }
                _ => plain_step::<E, NTH>(self, table, word, output),
            }
        }
    }
}
