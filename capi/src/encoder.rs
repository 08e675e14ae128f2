//! Frame encoders: options, reused memory and streams.

use std::ffi::{c_int, c_void};

use huffkraft::frame::{EncodeWriter, Encoder, Hint};

use super::boundary::{buffers, create, deliver, free, input, object, status_of};
use super::coder::{Coder, cancellation, huffkraft_cancel_fn};
use super::option::Configure;
use super::stream::{Room, huffkraft_input, huffkraft_output};

/// Writes frames, for one calling thread at a time.
#[derive(Debug)]
pub struct huffkraft_encoder(pub(super) Coder<Encoder, EncodeWriter<Room>>);

/// Makes an encoder with the default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_new(encoder: *mut *mut huffkraft_encoder) -> c_int {
    // SAFETY: the caller vouches for `encoder` if it is not null.
    unsafe { create(encoder, || Ok(huffkraft_encoder(Coder::new()))) }
}

/// Frees the encoder, and any stream that it has under way. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_free(encoder: *mut huffkraft_encoder) {
    // SAFETY: the caller gives up an object that this library made.
    unsafe { free(encoder) }
}

/// Sets a `HUFFKRAFT_OPTION_*` for all later calls. No stream may be under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_set(
    encoder: *mut huffkraft_encoder,
    option: c_int,
    value: u64,
) -> c_int {
    // SAFETY: the caller has `encoder` to itself.
    status_of(|| unsafe { object(encoder) }?.0.set(option, value))
}

/// Says what is known of the arrays to come. A wrong hint costs only time. No stream may be under way.
///
/// `field_lens` has the bytes in each field of an item, padding too: {4} for `float`, or {8, 4, 4} for a
/// structure of a `double` and an `int32_t`. `shape` has the dimensions, the fastest last. Either may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_set_hint(
    encoder: *mut huffkraft_encoder,
    field_lens: *const usize,
    field_count: usize,
    shape: *const usize,
    rank: usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `encoder` to itself.
    status_of(|| unsafe {
        let hint = match *input(field_lens, field_count)? {
            [len] => Hint::item(len),
            ref lens => Hint::record(lens.iter().copied()),
        };
        let hint = hint.with_shape(input(shape, rank)?.iter().copied());
        object(encoder)?.0.update(Encoder::with_hint, &hint)
    })
}

/// Lets `is_cancelled` stop `huffkraft_encode`. Null takes that back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_set_cancel(
    encoder: *mut huffkraft_encoder,
    is_cancelled: huffkraft_cancel_fn,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the caller has `encoder` to itself, and vouches for the function while it is set.
    status_of(|| unsafe {
        let check = cancellation(is_cancelled, context);
        object(encoder)?.0.warm.update(Encoder::with_cancellation, check);
        Ok(())
    })
}

/// Abandons any stream that is under way, or has failed. The options stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_reset(encoder: *mut huffkraft_encoder) -> c_int {
    // SAFETY: the caller has `encoder` to itself.
    status_of(|| unsafe { object(encoder) }.map(|encoder| encoder.0.stream.reset()))
}

/// Like `huffkraft_compress`, with the encoder's options and memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encode(
    encoder: *mut huffkraft_encoder,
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
            let coder = &mut object(encoder)?.0.warm;
            dst.fill(|dst| coder.encode(src, dst))
        })
    }
}

/// Writes one frame from pieces of any size, in constant memory.
///
/// `action` is a `HUFFKRAFT_ACTION_*`, and `*state` becomes a `HUFFKRAFT_STREAM_*`. A flush ends the
/// current block. Without flushes, the bytes are those of `huffkraft_encode`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encode_stream(
    encoder: *mut huffkraft_encoder,
    input: *mut huffkraft_input,
    output: *mut huffkraft_output,
    action: c_int,
    state: *mut c_int,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `encoder` to itself.
    unsafe {
        deliver(state, || {
            let Coder { blank, stream, .. } = &mut object(encoder)?.0;
            stream.run(|room| blank.clone().into_writer(room), input, output, action)
        })
    }
}
