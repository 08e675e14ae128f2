//! Which errors last: a fault in the data and a panic do, and those of a source or a sink do not.

use core::panic::AssertUnwindSafe;
use std::io::{self, ErrorKind};

use crate::Error;

/// Why a call on an adapter did not get through.
pub(crate) enum Stop {
    /// The stream cannot go on.
    Fault(Error),
    /// The source or the sink failed, and every byte is still accounted for.
    Io(io::Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

#[derive(Debug, Default)]
pub(super) enum Fuse {
    #[default]
    Intact,
    Fault(Error),
    /// A call has not returned, so nobody knows how many bytes it moved.
    Panicked,
}

impl Fuse {
    /// Runs `call`, unless an earlier one has failed for good.
    pub fn guard<T>(&mut self, call: impl FnOnce() -> Result<T, Stop>) -> io::Result<T> {
        match self {
            Self::Intact => *self = Self::Panicked,
            Self::Fault(error) => return Err(error.clone().into()),
            Self::Panicked => return Err(io::Error::other("an earlier call panicked")),
        }
        let result = call();
        *self = Self::Intact;
        result.map_err(|stop| match stop {
            Stop::Io(error) => error,
            Stop::Fault(error) => {
                *self = Self::Fault(error.clone());
                error.into()
            }
        })
    }
}

/// An error that was met by a call that had progress to report, and so is left for a later one.
///
/// The wrapper keeps the adapters `UnwindSafe`.
#[derive(Default)]
pub(super) struct Deferred(Option<AssertUnwindSafe<io::Error>>);

impl Deferred {
    pub fn hold(&mut self, error: io::Error) {
        // That may be untrue by the next call, and an event loop would then wait for an event that has
        // passed. Asking again gives the truth.
        if error.kind() != ErrorKind::WouldBlock {
            self.0 = Some(AssertUnwindSafe(error));
        }
    }

    pub fn report(&mut self) -> io::Result<()> {
        self.0.take().map_or(Ok(()), |error| Err(error.0))
    }
}

/// Repeats `call` while it is interrupted.
pub(super) fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
