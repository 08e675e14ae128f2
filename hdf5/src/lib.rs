//! The HDF5 filter plugin, which stores each chunk as one frame. `docs/hdf5.md` is its manual.
//!
//! This file is the border that HDF5 calls. It links to no HDF5 library.

mod chunk;
mod host;
mod library;
mod memory;
mod parameters;

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::panic::catch_unwind;
use std::slice;

use chunk::Failure;
use host::{Host, Id};
use parameters::Parameters;

/// A private id, which The HDF Group has not registered. Files hold it for good.
const FILTER_ID: c_int = 35144;
const NAME: &CStr = c"huffkraft";
const H5PL_TYPE_FILTER: c_int = 0;
const H5Z_FLAG_REVERSE: c_uint = 0x100;

/// HDF5's `H5Z_class2_t`.
#[repr(C)]
struct Class {
    version: c_int,
    id: c_int,
    encoder_present: c_uint,
    decoder_present: c_uint,
    name: *const c_char,
    can_apply: Option<extern "C" fn(Id, Id, Id) -> c_int>,
    set_local: extern "C" fn(Id, Id, Id) -> c_int,
    filter: unsafe extern "C" fn(
        c_uint,
        usize,
        *const c_uint,
        usize,
        &mut usize,
        &mut *mut c_void,
    ) -> usize,
}

#[unsafe(no_mangle)]
extern "C" fn H5PLget_plugin_type() -> c_int {
    H5PL_TYPE_FILTER
}

#[unsafe(no_mangle)]
extern "C" fn H5PLget_plugin_info() -> &'static Class {
    &Class {
        version: 1,
        id: FILTER_ID,
        encoder_present: 1,
        decoder_present: 1,
        name: const { NAME.as_ptr() },
        can_apply: None,
        set_local,
        filter,
    }
}

/// Notes a new dataset's type and chunks in the filter's parameters. The filter works without them.
extern "C" fn set_local(properties: Id, item_type: Id, _space: Id) -> c_int {
    let note = || Parameters::note(&Host::calling()?, properties, item_type);
    if catch_unwind(note).is_ok() { 0 } else { -1 }
}

/// Replaces the `len` bytes in `buffer`, and returns their new length. A failure changes nothing, and
/// returns 0.
///
/// `values` must hold `count` numbers, and `buffer` must come from `malloc` and hold `len` bytes.
unsafe extern "C" fn filter(
    flags: c_uint,
    count: usize,
    values: *const c_uint,
    len: usize,
    capacity: &mut usize,
    buffer: &mut *mut c_void,
) -> usize {
    // SAFETY: HDF5 passes that many of each, and leaves them alone during the call.
    let (values, src) = unsafe { (items(values, count), items(buffer.cast::<u8>(), len)) };
    let code = if flags & H5Z_FLAG_REVERSE == 0 { chunk::encode } else { chunk::decode };
    match catch_unwind(|| code(&Parameters::read(values), src)).unwrap_or(Err(Failure::Panic)) {
        Ok((memory, len)) => {
            // SAFETY: it is from `malloc`, a filter that succeeds owns it, and `src` is done with.
            unsafe { libc::free(*buffer) };
            (*buffer, *capacity) = (memory.into_raw(), len);
            len
        }
        Err(failure) => {
            catch_unwind(|| Host::calling()?.report(&failure)).ok();
            0
        }
    }
}

/// `start` must point to `len` items that last for `'a`, unless there are none.
unsafe fn items<'a, T>(start: *const T, len: usize) -> &'a [T] {
    // SAFETY: the caller vouches for them.
    if len == 0 { &[] } else { unsafe { slice::from_raw_parts(start, len) } }
}
