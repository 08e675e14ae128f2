//! Frame decoders: options, reused memory and streams.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;

use huffkraft::frame::{DecodeWriter, Decoder};

use super::boundary::{NULL, buffers, create, deliver, free, input, object, status_of};
use super::coder::{Coder, cancellation, huffkraft_cancel_fn};
use super::option::{Configure, HUFFKRAFT_OPTION_SINGLE_FRAME};
use super::stream::{Room, huffkraft_input, huffkraft_output};

/// Reads frames, for one calling thread at a time.
#[derive(Debug)]
pub struct huffkraft_decoder(pub(super) Coder<Decoder, DecodeWriter<Room>>);

/// Makes a decoder with the default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_new(decoder: *mut *mut huffkraft_decoder) -> c_int {
    // SAFETY: the caller vouches for `decoder` if it is not null.
    unsafe { create(decoder, || Ok(huffkraft_decoder(Coder::new()))) }
}

/// Frees the decoder, and any stream that it has under way. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_free(decoder: *mut huffkraft_decoder) {
    // SAFETY: the caller gives up an object that this library made.
    unsafe { free(decoder) }
}

/// Sets a `HUFFKRAFT_OPTION_*` for all later calls. No stream may be under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_set(
    decoder: *mut huffkraft_decoder,
    option: c_int,
    value: u64,
) -> c_int {
    status_of(|| {
        // SAFETY: the caller has `decoder` to itself.
        let coder = &mut unsafe { object(decoder) }?.0;
        coder.set(option, value)?;
        if option == HUFFKRAFT_OPTION_SINGLE_FRAME {
            coder.stream.single_frame = value != 0;
        }
        Ok(())
    })
}

/// Lets `is_cancelled` stop `huffkraft_decode`. Null takes that back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_set_cancel(
    decoder: *mut huffkraft_decoder,
    is_cancelled: huffkraft_cancel_fn,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the caller has `decoder` to itself, and vouches for the function while it is set.
    status_of(|| unsafe {
        let check = cancellation(is_cancelled, context);
        object(decoder)?.0.warm.update(Decoder::with_cancellation, check);
        Ok(())
    })
}

/// Abandons any stream that is under way, or has failed. The options stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_reset(decoder: *mut huffkraft_decoder) -> c_int {
    // SAFETY: the caller has `decoder` to itself.
    status_of(|| unsafe { object(decoder) }.map(|decoder| decoder.0.stream.reset()))
}

/// Like `huffkraft_decompress`, with the decoder's options and memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decode(
    decoder: *mut huffkraft_decoder,
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    written: *mut usize,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `decoder` to itself.
    unsafe {
        deliver(written, || {
            let (src, dst) = buffers(src, src_len, dst, dst_cap)?;
            let coder = &mut object(decoder)?.0.warm;
            dst.fill(|dst| coder.decode(src, dst))
        })
    }
}

/// Like `huffkraft_decompressed_len`, with the decoder's options.
///
/// It also finds how many bytes of `src` the frames take, which with `HUFFKRAFT_OPTION_SINGLE_FRAME`
/// is where the rest begins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_measure(
    decoder: *mut huffkraft_decoder,
    src: *const u8,
    src_len: usize,
    encoded_len: *mut usize,
    decoded_len: *mut u64,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `decoder` to itself.
    unsafe {
        let mut decoded = 0;
        let status = deliver(encoded_len, || {
            NonNull::new(decoded_len).ok_or(NULL)?;
            let lengths = object(decoder)?.0.warm.measure(input(src, src_len)?)?;
            decoded = lengths.decoded_len();
            Ok(lengths.encoded_len())
        });
        deliver(decoded_len, || Ok(decoded));
        status
    }
}

/// Restores frames from pieces of any size, in constant memory.
///
/// `action` is a `HUFFKRAFT_ACTION_*`, and `*state` becomes a `HUFFKRAFT_STREAM_*`. Only
/// `HUFFKRAFT_ACTION_END` can tell that the input was cut short. With `HUFFKRAFT_OPTION_SINGLE_FRAME`,
/// the stream finishes by itself, and `input->pos` is then just past the frame.
///
/// A fault in the input comes after the blocks before it, which `output->pos` counts. Every later call
/// gives it again, until `huffkraft_decoder_reset`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decode_stream(
    decoder: *mut huffkraft_decoder,
    input: *mut huffkraft_input,
    output: *mut huffkraft_output,
    action: c_int,
    state: *mut c_int,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `decoder` to itself.
    unsafe {
        deliver(state, || {
            let Coder { blank, stream, .. } = &mut object(decoder)?.0;
            stream.run(|room| blank.clone().into_writer(room), input, output, action)
        })
    }
}
