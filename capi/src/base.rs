//! Coding against a base: an earlier file, of which the new one is a changed copy.

use std::ffi::{c_int, c_void};

use huffkraft::frame::{Base, Decoder, Encoder};

use super::boundary::{NULL, create, free, input, object, status_of};
use super::decoder::huffkraft_decoder;
use super::encoder::huffkraft_encoder;
use super::range::{Source, huffkraft_read_fn};

/// An earlier file to code against. If its bytes are frames, it stands for their original bytes.
///
/// Any number of coders and threads may share it. Its bytes must stay readable and unchanged until it
/// has been freed, and so has every coder and reader that was given it.
#[derive(Debug)]
pub struct huffkraft_base(Base);

/// Makes a base of the bytes at `src`, which are not copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_base_from_memory(
    src: *const u8,
    src_len: usize,
    base: *mut *mut huffkraft_base,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and for `src` while it is in use.
    unsafe { create(base, || Ok(huffkraft_base(Base::new(input(src, src_len)?)?))) }
}

/// Makes a base of a source of `source_len` bytes. With `HUFFKRAFT_OPTION_THREADS`, or if the base is
/// shared, `read` is called from several threads at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_base_from_callback(
    read: huffkraft_read_fn,
    context: *mut c_void,
    source_len: u64,
    base: *mut *mut huffkraft_base,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and for `read` while it is in use.
    unsafe {
        create(base, || Ok(huffkraft_base(Base::new(Source::new(read, context, source_len)?)?)))
    }
}

/// Frees a base. Coders that were given it go on using its bytes. Null is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_base_free(base: *mut huffkraft_base) {
    // SAFETY: the caller gives up a base that this library made.
    unsafe { free(base) }
}

/// Codes each later block against `base`, where that makes it smaller. No stream may be under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_encoder_set_base(
    encoder: *mut huffkraft_encoder,
    base: *const huffkraft_base,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `encoder` to itself.
    status_of(|| unsafe {
        object(encoder)?.0.update(Encoder::with_base, &base.as_ref().ok_or(NULL)?.0)
    })
}

/// Gives the base that frames were coded against, for all later calls and readers. Frames that need none
/// decode as before. No stream may be under way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_decoder_set_base(
    decoder: *mut huffkraft_decoder,
    base: *const huffkraft_base,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and has `decoder` to itself.
    status_of(|| unsafe {
        object(decoder)?.0.update(Decoder::with_base, &base.as_ref().ok_or(NULL)?.0)
    })
}
