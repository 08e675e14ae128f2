//! The peers' entry points, which their Rust packages link but do not declare.

use std::ffi::{c_int, c_uint, c_void};

#[cfg(feature = "link")]
use {openzl_sys as _, zstd_sys as _};

pub type Compress =
    unsafe extern "C" fn(*mut u8, usize, *const u8, usize, *const usize, c_int) -> usize;
pub type Decompress =
    unsafe extern "C" fn(*mut u8, usize, *const u8, usize, *const u32, c_int) -> usize;
pub type ReadTable =
    unsafe extern "C" fn(*mut u32, *const u8, usize, *mut u64, usize, c_int) -> usize;

// From zstd's huf.h and hist.h, and OpenZL's PivCo kernels.
#[rustfmt::skip]
unsafe extern "C" {
    pub safe fn HUF_isError(code: usize) -> c_uint;
    pub fn HIST_countFast_wksp(counts: *mut u32, last_symbol: *mut c_uint, src: *const u8, src_len: usize, workspace: *mut u64, workspace_len: usize) -> usize;
    pub fn HUF_buildCTable_wksp(table: *mut usize, counts: *const u32, last_symbol: u32, max_length: u32, workspace: *mut u64, workspace_len: usize) -> usize;
    pub fn HUF_getNbBitsFromCTable(table: *const usize, symbol: u32) -> u32;
    pub fn HUF_writeCTable_wksp(dst: *mut u8, dst_len: usize, table: *const usize, last_symbol: c_uint, longest: c_uint, workspace: *mut u64, workspace_len: usize) -> usize;
    pub fn HUF_readDTableX1_wksp(table: *mut u32, src: *const u8, src_len: usize, workspace: *mut u64, workspace_len: usize, flags: c_int) -> usize;
    pub fn HUF_readDTableX2_wksp(table: *mut u32, src: *const u8, src_len: usize, workspace: *mut u64, workspace_len: usize, flags: c_int) -> usize;

    pub fn HUF_compress4X_repeat(dst: *mut u8, dst_len: usize, src: *const u8, src_len: usize, last_symbol: c_uint, max_length: c_uint, workspace: *mut u64, workspace_len: usize, old_table: *mut usize, repeat: *mut c_int, flags: c_int) -> usize;
    pub fn HUF_decompress4X_hufOnly_wksp(table: *mut u32, dst: *mut u8, dst_len: usize, src: *const u8, src_len: usize, workspace: *mut u64, workspace_len: usize, flags: c_int) -> usize;

    pub fn HUF_compress1X_usingCTable(dst: *mut u8, dst_len: usize, src: *const u8, src_len: usize, table: *const usize, flags: c_int) -> usize;
    pub fn HUF_compress4X_usingCTable(dst: *mut u8, dst_len: usize, src: *const u8, src_len: usize, table: *const usize, flags: c_int) -> usize;
    pub fn HUF_decompress1X_usingDTable(dst: *mut u8, dst_len: usize, src: *const u8, src_len: usize, table: *const u32, flags: c_int) -> usize;
    pub fn HUF_decompress4X_usingDTable(dst: *mut u8, dst_len: usize, src: *const u8, src_len: usize, table: *const u32, flags: c_int) -> usize;

    pub static ZL_PivCoHuffmanEncode_avx2: c_void;
    pub static ZL_PivCoHuffmanDecode_avx2: c_void;
    pub fn ZL_PivCoHuffmanEncode_select(cpu: *const c_void) -> *const c_void;
    pub fn ZL_PivCoHuffmanDecode_select(cpu: *const c_void) -> *const c_void;
    pub fn ZL_PivCoHuffman_encode(dst: *mut u8, dst_len: usize, scratch: *mut u8, scratch_len: usize, weights: *const u8, weights_len: usize, longest: c_int, src: *const u8, src_len: usize, step: usize, kernels: *const c_void) -> usize;
    pub fn ZL_PivCoHuffman_decode(dst: *mut u8, dst_len: usize, scratch: *mut u8, scratch_len: usize, weights: *const u8, weights_len: usize, src: *const u8, src_len: usize, step: usize, kernels: *const c_void) -> bool;
}
