//! The loops for codewords that lie one after another: the streams layout, and DEFLATE.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod bmi2;
mod codewords;
mod decode;
mod encode;
mod entries;
mod joining;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod stepping;
mod tail;

pub(crate) use codewords::{Codewords, MAX_LENGTH};
pub(crate) use decode::{Cursor, decode};
pub(crate) use encode::{append_runs, put_codewords};
pub(crate) use entries::{Double, Entry, Multiple, Single, TABLE_BITS, TABLE_LEN, Table};
pub(crate) use tail::{OVERRUN, put_bits};
