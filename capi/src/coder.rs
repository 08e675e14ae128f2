//! What frame encoders and decoders have in common.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use huffkraft::frame::Base;

use super::loan::Loan;
use super::option::Configure;
use super::status::Failure;
use super::stream::{Stream, Writer};

/// Returns other than 0 to stop the call. It runs on the calling thread, between blocks, and must
/// neither use the coder nor throw.
pub type huffkraft_cancel_fn = Option<unsafe extern "C" fn(context: *mut c_void) -> c_int>;

/// `is_cancelled` must be safe to call with `context` for as long as the result is called.
pub(super) unsafe fn cancellation(
    is_cancelled: huffkraft_cancel_fn,
    context: *mut c_void,
) -> impl Fn() -> bool + Send + Sync + 'static {
    // Only the calling thread uses it, but a pointer cannot say so.
    let address = context.expose_provenance();
    move || {
        let context = std::ptr::with_exposed_provenance_mut(address);
        // SAFETY: the caller vouches for the two together.
        is_cancelled.is_some_and(|is_cancelled| unsafe { is_cancelled(context) } != 0)
    }
}

#[derive(Debug)]
pub(super) struct Coder<C, W> {
    /// Codes whole buffers, and keeps its scratch space.
    pub(super) warm: C,
    /// Has the same options and no memory, so that copying it for an adapter cannot fail.
    pub(super) blank: C,
    pub(super) stream: Stream<W>,
    /// That of its base. It ends after the stream, whose helpers then take no more blocks.
    pub(super) loan: Option<Arc<Loan>>,
}

impl<C: Configure, W: Writer> Coder<C, W> {
    pub(super) fn new() -> Self {
        Self { warm: C::default(), blank: C::default(), stream: Stream::default(), loan: None }
    }

    pub(super) fn set(&mut self, option: c_int, value: u64) -> Result<(), Failure> {
        self.stream.check_idle()?;
        self.warm.set(option, value)?;
        self.blank.set(option, value)
    }

    pub(super) fn set_base(
        &mut self,
        with: fn(C, Base) -> C,
        base: &Base,
        loan: &Arc<Loan>,
    ) -> Result<(), Failure> {
        self.update(with, base)?;
        self.loan = Some(loan.clone());
        Ok(())
    }

    /// Calls one of the coder's `with_*` methods, for all later calls.
    pub(super) fn update<T: Clone>(
        &mut self,
        with: fn(C, T) -> C,
        value: &T,
    ) -> Result<(), Failure> {
        self.stream.check_idle()?;
        self.warm.update(with, value.clone());
        self.blank.update(with, value.clone());
        Ok(())
    }
}
