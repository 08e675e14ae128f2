//! zstd's Huffman coder: with a table in each block, and with prebuilt tables.

use std::ffi::c_int;
use std::ptr::null_mut;

use crate::ffi::*;
use crate::race::{Codec, Entrant};

/// zstd's own limit, and the greatest that its fastest loops take.
const MAX_LENGTH: u32 = 11;
const DECODE_TABLE_LEN: usize = 1 + (1 << 12);
/// The first word of an unfilled decode table, which states its capacity.
const DECODE_TABLE_HEADER: u32 = 12 << 24 | 12;
const FLAG_DISABLE_FAST: c_int = 1 << 5;

pub const WORKSPACE_LEN: usize = 16 * 1024;
pub type Workspace = [u64; WORKSPACE_LEN / 8];

pub fn workspace() -> Box<Workspace> {
    Box::new([0; WORKSPACE_LEN / 8])
}

/// Selects the BMI2 and assembly loops where the CPU runs them.
fn cpu_flags() -> c_int {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("bmi2") {
        return 1;
    }
    0
}

pub fn unless_error(code: usize) -> usize {
    assert_eq!(HUF_isError(code), 0, "huff0 failed with code {}", code.wrapping_neg());
    code
}

/// Stores `src` if the `len` bytes already in `dst` save nothing. A `len` of zero is a refusal.
/// The peers' stored form is free: it is known by its length.
pub fn or_stored(len: usize, src: &[u8], dst: &mut [u8]) -> usize {
    if (1..src.len()).contains(&len) {
        return len;
    }
    dst[..src.len()].copy_from_slice(src);
    src.len()
}

/// Restores stored and one-symbol blocks, and leaves the others to `decode`.
pub fn decode_block(src: &[u8], dst: &mut [u8], decode: impl FnOnce(&mut [u8])) {
    match src {
        _ if src.len() == dst.len() => dst.copy_from_slice(src),
        &[byte] => dst.fill(byte),
        _ => decode(dst),
    }
}

/// A code as huff0 builds it.
pub struct Code {
    table: [usize; 257],
    pub last_symbol: u32,
    pub longest: u32,
}

impl Code {
    /// At least two of the `counts` up to `last_symbol` are above zero.
    #[inline(always)]
    pub fn new(counts: &[u32; 256], last_symbol: u8, workspace: &mut Workspace) -> Self {
        let mut code = Self { table: [0; 257], last_symbol: last_symbol.into(), longest: 0 };
        // SAFETY: the table and the counts hold a full alphabet, and the workspace is as stated.
        code.longest = unless_error(unsafe {
            HUF_buildCTable_wksp(
                code.table.as_mut_ptr(),
                counts.as_ptr(),
                code.last_symbol,
                MAX_LENGTH,
                workspace.as_mut_ptr(),
                WORKSPACE_LEN,
            )
        }) as u32;
        code
    }

    pub fn length(&self, symbol: u8) -> u32 {
        // SAFETY: the table is built, and has an entry for every byte.
        unsafe { HUF_getNbBitsFromCTable(self.table.as_ptr(), symbol.into()) }
    }
}

/// Four streams and a table in each block. huff0 chooses between its decode tables itself.
pub struct Blocks {
    workspace: Box<Workspace>,
    decode_table: Vec<u32>,
    flags: c_int,
}

impl Blocks {
    pub fn new() -> Self {
        Self { workspace: workspace(), decode_table: vec![0; DECODE_TABLE_LEN], flags: cpu_flags() }
    }
}

impl Codec for Blocks {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        // SAFETY: each buffer goes with its length. Null says that there is no table to repeat.
        let len = unless_error(unsafe {
            HUF_compress4X_repeat(
                dst.as_mut_ptr(),
                dst.len(),
                src.as_ptr(),
                src.len(),
                255,
                MAX_LENGTH,
                self.workspace.as_mut_ptr(),
                WORKSPACE_LEN,
                null_mut(),
                null_mut(),
                self.flags,
            )
        });
        or_stored(len, src, dst)
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        decode_block(src, dst, |dst| {
            self.decode_table[0] = DECODE_TABLE_HEADER;
            // SAFETY: each buffer goes with its length, and the table is as long as its header says.
            unless_error(unsafe {
                HUF_decompress4X_hufOnly_wksp(
                    self.decode_table.as_mut_ptr(),
                    dst.as_mut_ptr(),
                    dst.len(),
                    src.as_ptr(),
                    src.len(),
                    self.workspace.as_mut_ptr(),
                    WORKSPACE_LEN,
                    self.flags,
                )
            });
        });
    }
}

/// Records of one stream or four, with tables built beforehand.
struct Prebuilt<const STREAMS: usize> {
    code: Code,
    /// None for the few codes that huff0's header cannot express, such as 256 equal lengths.
    /// Every record is then stored.
    decode_table: Option<Vec<u32>>,
    flags: c_int,
}

/// huff0 at its best on `records`: a code from their exact counts, with no room kept for other
/// bytes, and each of its decode tables and loops as a variant.
pub fn prebuilt(records: &[&[u8]]) -> [Entrant; 2] {
    let counts = count(records);
    let (mut one, mut four) = (Vec::<Box<dyn Codec>>::new(), Vec::<Box<dyn Codec>>::new());
    for read in [HUF_readDTableX1_wksp as ReadTable, HUF_readDTableX2_wksp] {
        one.push(Box::new(Prebuilt::<1>::new(&counts, read, cpu_flags())));
        // On short records, the assembly loop may not repay its setup.
        for flags in [cpu_flags(), cpu_flags() | FLAG_DISABLE_FAST] {
            four.push(Box::new(Prebuilt::<4>::new(&counts, read, flags)));
        }
    }
    [("huff0-1X", one), ("huff0-4X", four)].map(|(name, variants)| Entrant {
        name,
        variants,
        takes_whole_file: false,
    })
}

/// Counts that huff0 can build from: of two symbols or more, and with a sum below 2^30.
fn count(records: &[&[u8]]) -> [u32; 256] {
    let mut counts = [0u64; 256];
    records.iter().copied().flatten().for_each(|&byte| counts[usize::from(byte)] += 1);
    if counts.iter().filter(|&&count| count > 0).count() < 2 {
        counts[..2].iter_mut().for_each(|count| *count += 1);
    }
    let divisor = counts.iter().sum::<u64>().div_ceil(1 << 29);
    counts.map(|count| count.div_ceil(divisor) as u32)
}

impl<const STREAMS: usize> Prebuilt<STREAMS> {
    const CALLS: (Compress, Decompress) = match STREAMS {
        1 => (HUF_compress1X_usingCTable, HUF_decompress1X_usingDTable),
        _ => (HUF_compress4X_usingCTable, HUF_decompress4X_usingDTable),
    };

    fn new(counts: &[u32; 256], read: ReadTable, flags: c_int) -> Self {
        let last_symbol = counts.iter().rposition(|&count| count > 0).expect("there are symbols");
        let mut workspace = workspace();
        let code = Code::new(counts, last_symbol as u8, &mut workspace);

        // The only way to a decode table is through the code's header.
        let mut header = [0; 256];
        // SAFETY: the table is built, and each buffer goes with its length.
        let len = unsafe {
            HUF_writeCTable_wksp(
                header.as_mut_ptr(),
                header.len(),
                code.table.as_ptr(),
                code.last_symbol,
                code.longest,
                workspace.as_mut_ptr(),
                WORKSPACE_LEN,
            )
        };
        let decode_table = (HUF_isError(len) == 0).then(|| {
            let mut table = vec![0; DECODE_TABLE_LEN];
            table[0] = DECODE_TABLE_HEADER;
            // SAFETY: each buffer goes with its length, and the table is as long as its header says.
            unless_error(unsafe {
                read(
                    table.as_mut_ptr(),
                    header.as_ptr(),
                    len,
                    workspace.as_mut_ptr(),
                    WORKSPACE_LEN,
                    flags,
                )
            });
            table
        });
        Self { code, decode_table, flags }
    }
}

impl<const STREAMS: usize> Codec for Prebuilt<STREAMS> {
    fn encode(&mut self, src: &[u8], dst: &mut [u8]) -> usize {
        if self.decode_table.is_none() {
            return or_stored(0, src, dst);
        }
        // SAFETY: each buffer goes with its length, and the table has an entry for every byte.
        let len = unless_error(unsafe {
            Self::CALLS.0(
                dst.as_mut_ptr(),
                dst.len(),
                src.as_ptr(),
                src.len(),
                self.code.table.as_ptr(),
                self.flags,
            )
        });
        or_stored(len, src, dst)
    }

    fn decode(&mut self, src: &[u8], dst: &mut [u8]) {
        match &self.decode_table {
            Some(table) if src.len() < dst.len() => {
                // SAFETY: each buffer goes with its length, and the table is filled.
                unless_error(unsafe {
                    Self::CALLS.1(
                        dst.as_mut_ptr(),
                        dst.len(),
                        src.as_ptr(),
                        src.len(),
                        table.as_ptr(),
                        self.flags,
                    )
                });
            }
            _ => dst.copy_from_slice(src),
        }
    }
}
