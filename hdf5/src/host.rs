//! The HDF5 library that is calling.
//!
//! A process may hold several, as each Python wheel brings its own, and an id means something to one of
//! them alone. So its functions are looked up in the library that the call came from.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};
use std::fmt::Display;
use std::ptr;

use crate::NAME;
use crate::library::Library;

/// HDF5's `hid_t`, since its release 1.10.
pub type Id = i64;

const OLDEST_RELEASE: [c_uint; 2] = [1, 10];
const H5S_MAX_RANK: usize = 32;
const H5E_DEFAULT: Id = 0;

/// One of a dataset's filters.
pub struct Filter {
    pub id: c_int,
    flags: c_uint,
    /// Or 0, if it has no parameters.
    pub first_value: c_uint,
}

pub struct Host(Library);

/// Calls a function of HDF5, given with its C signature. Leaves the caller with `None` if there is none.
macro_rules! call {
    ($host:expr, $name:literal as $signature:ty, $($argument:expr),*) => {{
        let address = $host.0.symbol($name)?.as_ptr();
        std::mem::transmute::<*mut c_void, $signature>(address)($($argument),*)
    }};
}

impl Host {
    /// `None` if it is linked statically, is too old, or cannot be found on this system.
    pub fn calling() -> Option<Self> {
        type GetVersion = unsafe extern "C" fn(&mut c_uint, &mut c_uint, &mut c_uint) -> c_int;

        let host = Self(Library::calling()?);
        let [mut major, mut minor, mut patch] = [0; 3];
        // SAFETY: every release has this signature.
        unsafe {
            call!(host, c"H5get_libversion" as GetVersion, &mut major, &mut minor, &mut patch)
        };
        ([major, minor] >= OLDEST_RELEASE).then_some(host)
    }

    pub fn item_len(&self, item_type: Id) -> Option<u64> {
        // SAFETY: this is its signature, and HDF5 checks ids.
        Some(unsafe { call!(self, c"H5Tget_size" as unsafe extern "C" fn(Id) -> usize, item_type) }
            as u64)
    }

    pub fn chunk_shape(&self, properties: Id) -> Option<Vec<u64>> {
        type GetChunk = unsafe extern "C" fn(Id, c_int, *mut u64) -> c_int;

        let (mut shape, room) = ([0; H5S_MAX_RANK], H5S_MAX_RANK as c_int);
        // SAFETY: this is its signature, and it writes no more than there is room for.
        let rank = unsafe {
            call!(self, c"H5Pget_chunk" as GetChunk, properties, room, shape.as_mut_ptr())
        };
        Some(shape.get(..usize::try_from(rank).ok()?)?.into())
    }

    /// In the order in which they are applied on writing.
    pub fn filters(&self, properties: Id) -> Option<Vec<Filter>> {
        // SAFETY: this is its signature, and HDF5 checks ids.
        let count = unsafe {
            call!(self, c"H5Pget_nfilters" as unsafe extern "C" fn(Id) -> c_int, properties)
        };
        (0..c_uint::try_from(count).ok()?).map(|place| self.filter(properties, place)).collect()
    }

    fn filter(&self, properties: Id, place: c_uint) -> Option<Filter> {
        #[rustfmt::skip]
        type GetFilter = unsafe extern "C" fn(
            Id, c_uint, &mut c_uint, &mut usize, &mut c_uint, usize, *mut c_char, *mut c_uint,
        ) -> c_int;

        let (mut flags, mut count, mut first_value) = (0, 1, 0);
        // SAFETY: this is its signature. It writes one value, and takes null for the last two.
        let id = unsafe {
            call! {
                self, c"H5Pget_filter2" as GetFilter,
                properties, place, &mut flags, &mut count, &mut first_value, 0, ptr::null_mut(), ptr::null_mut()
            }
        };
        (id >= 0).then_some(Filter { id, flags, first_value })
    }

    pub fn set_values(&self, properties: Id, filter: &Filter, values: &[c_uint]) -> Option<()> {
        type Modify = unsafe extern "C" fn(Id, c_int, c_uint, usize, *const c_uint) -> c_int;

        let (&Filter { id, flags, .. }, count, values) = (filter, values.len(), values.as_ptr());
        // SAFETY: this is its signature, and it copies that many values.
        let status = unsafe {
            call!(self, c"H5Pmodify_filter" as Modify, properties, id, flags, count, values)
        };
        (status >= 0).then_some(())
    }

    /// Puts `cause` on HDF5's stack of errors. Its release 2.0 takes none from a filter.
    pub fn report(&self, cause: &impl Display) -> Option<()> {
        type Text = *const c_char;
        type Push = unsafe extern "C" fn(Id, Text, Text, c_uint, Id, Id, Id, Text, ...) -> c_int;

        // SAFETY: each of these variables is an id, which HDF5 sets before it calls any filter.
        let id = |name| Some(unsafe { self.0.symbol(name)?.cast::<Id>().read() });
        let (class, major, minor) =
            (id(c"H5E_ERR_CLS_g")?, id(c"H5E_PLINE_g")?, id(c"H5E_CANTFILTER_g")?);
        let (name, cause) = (NAME.as_ptr(), CString::new(cause.to_string()).ok()?);
        // SAFETY: this is its signature, and the format takes two strings. It copies them, and
        // the names that it may keep are static.
        unsafe {
            call! {
                self, c"H5Epush2" as Push,
                H5E_DEFAULT, name, name, 0, class, major, minor, c"%s: %s".as_ptr(), name, cause.as_ptr()
            }
        };
        Some(())
    }
}
