//! Bare blocks, through encoders and decoders that keep their scratch space.

use std::ffi::c_int;

use huffkraft::block;

use super::boundary::{buffers, create, deliver, free, object, status_of};
use super::option::{self, Configure};

/// The most original bytes in a block or a record.
pub const HUFFKRAFT_BLOCK_MAX_LEN: usize = 131072;
const _: () = assert!(HUFFKRAFT_BLOCK_MAX_LEN == block::MAX_LEN);

/// Encodes blocks, for one thread at a time. Once warm, it allocates nothing.
#[derive(Debug)]
pub struct huffkraft_block_encoder(block::Encoder);

/// Decodes blocks of every layout, for one thread at a time. Once warm, it allocates nothing.
#[derive(Debug)]
pub struct huffkraft_block_decoder(block::Decoder);

/// The most bytes that `huffkraft_block_encode` makes of `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn huffkraft_block_bound(src_len: usize) -> usize {
    block::max_encoded_len(src_len)
}

/// Makes an encoder with a `HUFFKRAFT_LAYOUT_*` and a `HUFFKRAFT_GOAL_*`. Each defaults to 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_encoder_new(
    layout: c_int,
    goal: c_int,
    encoder: *mut *mut huffkraft_block_encoder,
) -> c_int {
    let make = || {
        let (layout, goal) = (option::layout(layout)?, option::goal(goal)?);
        Ok(huffkraft_block_encoder(block::Encoder::new().with_layout(layout).with_goal(goal)))
    };
    // SAFETY: the caller vouches for `encoder` if it is not null.
    unsafe { create(encoder, make) }
}

/// Frees an encoder. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_encoder_free(encoder: *mut huffkraft_block_encoder) {
    // SAFETY: the caller gives up an encoder that this library made.
    unsafe { free(encoder) }
}

/// Sets a `HUFFKRAFT_OPTION_*` for all later calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_encoder_set(
    encoder: *mut huffkraft_block_encoder,
    option: c_int,
    value: u64,
) -> c_int {
    // SAFETY: the caller has `encoder` to itself.
    status_of(|| unsafe { object(encoder) }?.0.set(option, value))
}

/// Writes `src` as one block. A block holds its code, but neither of its lengths and no checksum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_encode(
    encoder: *mut huffkraft_block_encoder,
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `encoder` to itself.
    unsafe {
        deliver(written, || {
            let (src, dst) = buffers(src, src_len, dst, dst_cap)?;
            let coder = &mut object(encoder)?.0;
            dst.fill(|dst| coder.encode(src, dst))
        })
    }
}

/// Makes a decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_decoder_new(
    decoder: *mut *mut huffkraft_block_decoder,
) -> c_int {
    // SAFETY: the caller vouches for `decoder` if it is not null.
    unsafe { create(decoder, || Ok(huffkraft_block_decoder(block::Decoder::new()))) }
}

/// Frees a decoder. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_decoder_free(decoder: *mut huffkraft_block_decoder) {
    // SAFETY: the caller gives up a decoder that this library made.
    unsafe { free(decoder) }
}

/// Sets a `HUFFKRAFT_OPTION_*` for all later calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_decoder_set(
    decoder: *mut huffkraft_block_decoder,
    option: c_int,
    value: u64,
) -> c_int {
    // SAFETY: the caller has `decoder` to itself.
    status_of(|| unsafe { object(decoder) }?.0.set(option, value))
}

/// Decodes `src`, which is exactly one block. `dst_len` is exactly the original length.
///
/// Damage that leaves the block well formed gives other bytes rather than an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_block_decode(
    decoder: *mut huffkraft_block_decoder,
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_len: usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `decoder` to itself.
    status_of(|| unsafe {
        let (src, dst) = buffers(src, src_len, dst, dst_len)?;
        let coder = &mut object(decoder)?.0;
        dst.fill_whole(|dst| coder.decode(src, dst))
    })
}
