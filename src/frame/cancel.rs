//! The caller's way to stop a long call on slices.

use core::fmt;
#[cfg(feature = "std")]
use {alloc::sync::Arc, core::panic::AssertUnwindSafe};

use crate::Error;

/// The default never cancels.
#[derive(Clone, Default)]
pub(super) struct Cancellation {
    /// Every call on slices starts afresh, so a panic in the check leaves nothing broken.
    #[cfg(feature = "std")]
    is_cancelled: Option<Arc<AssertUnwindSafe<Check>>>,
}

#[cfg(feature = "std")]
type Check = alloc::boxed::Box<dyn Fn() -> bool + Send + Sync>;

impl Cancellation {
    #[cfg(feature = "std")]
    pub fn new(is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        let check: Check = alloc::boxed::Box::new(is_cancelled);
        Self { is_cancelled: Some(Arc::new(AssertUnwindSafe(check))) }
    }

    pub fn check(&self) -> Result<(), Error> {
        #[cfg(feature = "std")]
        if self.is_cancelled.as_ref().is_some_and(|is_cancelled| is_cancelled.0()) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cancellation").finish_non_exhaustive()
    }
}
