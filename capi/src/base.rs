//! Coding against a base: an earlier file, of which the new one is a changed copy.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use huffkraft::frame::{Base, Decoder, Encoder, ReadAt};

use super::boundary::{NULL, create, free, input, object, status_of};
use super::decoder::huffkraft_decoder;
use super::encoder::huffkraft_encoder;
use super::loan::{Loan, lend};
use super::range::{Source, huffkraft_read_fn};
use super::status::Failure;

/// An earlier file to code against. If its bytes are frames, it stands for their original bytes.
///
/// Any number of coders and threads may share it. Its bytes must stay readable and unchanged until it
/// has been freed, and every coder and reader that has it has been freed or given another. So no `dst`
/// may overlap them.
#[derive(Debug)]
pub struct huffkraft_base {
    base: Base,
    loan: Arc<Loan>,
}

impl huffkraft_base {
    fn new(bytes: impl ReadAt + Send + Sync + 'static) -> Result<Self, Failure> {
        let (lent, loan) = lend(bytes);
        Ok(Self { base: Base::new(lent)?, loan })
    }
}

/// Makes a base of the bytes at `src`, which are not copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_base_from_memory(
    src: *const u8,
    src_len: usize,
    base: *mut *mut huffkraft_base,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and for `src` until the loan ends.
    unsafe { create(base, || huffkraft_base::new(input(src, src_len)?)) }
}

/// Makes a base of a source of `source_len` bytes. `read` and `context` must last as its bytes do.
///
/// Threads that share the base, or a reader that has it, call `read` at once. With
/// `HUFFKRAFT_OPTION_THREADS` so do the library's own, also between the calls of a stream and after its
/// reset. Freeing the last object that has the base waits for those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffkraft_base_from_callback(
    read: huffkraft_read_fn,
    context: *mut c_void,
    source_len: u64,
    base: *mut *mut huffkraft_base,
) -> c_int {
    // SAFETY: the caller vouches for each pointer that is not null, and for `read` until the loan ends.
    unsafe { create(base, || huffkraft_base::new(Source::new(read, context, source_len)?)) }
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
        let huffkraft_base { base, loan } = base.as_ref().ok_or(NULL)?;
        object(encoder)?.0.set_base(Encoder::with_base, base, loan)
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
        let huffkraft_base { base, loan } = base.as_ref().ok_or(NULL)?;
        object(decoder)?.0.set_base(Decoder::with_base, base, loan)
    })
}
