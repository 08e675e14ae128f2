//! Frames: data of any size, with its length and checksums.

use std::ffi::c_int;

use huffkraft::frame;

use super::boundary::{buffers, deliver, input};

/// The most bytes that `huffkraft_compress` makes of `src_len` bytes. It saturates at `SIZE_MAX`.
#[unsafe(no_mangle)]
pub extern "C" fn huffkraft_compress_bound(src_len: usize) -> usize {
    frame::max_encoded_len(src_len)
}

/// Writes `src` as one checksummed frame, which is what a `.hk` file holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_compress(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        deliver(written, || {
            let (src, dst) = buffers(src, src_len, dst, dst_cap)?;
            dst.fill(|dst| frame::Encoder::new().encode(src, dst))
        })
    }
}

/// Restores the bytes of `src`, which is one frame or several in a row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decompress(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe {
        deliver(written, || {
            let (src, dst) = buffers(src, src_len, dst, dst_cap)?;
            dst.fill(|dst| frame::Decoder::new().decode(src, dst))
        })
    }
}

/// Finds the number of bytes that `huffkraft_decompress` makes of `src`, without decoding it.
///
/// The result is the input's own claim. If you do not trust the input, compare it with a limit
/// before you allocate that much.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decompressed_len(
    src: *const u8,
    src_len: usize,
    len: *mut u64,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null.
    unsafe { deliver(len, || Ok(frame::decoded_len(input(src, src_len)?)?)) }
}
