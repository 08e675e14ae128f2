//! Letting Ctrl-C into a long call.

use std::cell::Cell;
use std::io::{self, BufRead, Write};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::error::guarded;
use crate::interpreter::reattach;

/// Each look takes the interpreter's lock, for which a busy thread makes us wait 5 ms.
const INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    /// Set only while this thread is detached, in [`watch`].
    static NEXT_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
    static RAISED: Cell<Option<PyErr>> = const { Cell::new(None) };
}

/// Runs `work` detached, and lets it ask [`is_interrupted`] between its blocks. The exception of a
/// signal handler takes the place of its result.
pub fn watch<T: Send>(py: Python<'_>, work: impl FnOnce() -> io::Result<T> + Send) -> PyResult<T> {
    py.detach(|| {
        NEXT_LOOK.set(Some(Instant::now() + INTERVAL));
        let result = guarded(work);
        NEXT_LOOK.set(None);
        RAISED.take().map_or(result, Err)
    })
}

/// Within [`watch`], runs Python's signal handlers now and then, and tells whether one raised.
pub fn is_interrupted() -> bool {
    if NEXT_LOOK.get().is_none_or(|next| Instant::now() < next) {
        return false;
    }
    // A handler may start a short call, which stays attached.
    NEXT_LOOK.set(None);
    // SAFETY: there was a next look, so the thread is detached.
    let result = unsafe { reattach(|py| py.check_signals()) };
    NEXT_LOOK.set(Some(Instant::now() + INTERVAL));
    result.map_err(|error| RAISED.set(Some(error))).is_err()
}

/// Copies all of `src` unless it is interrupted, and returns its length.
pub fn copy(mut src: impl BufRead, mut dst: impl Write) -> io::Result<usize> {
    let mut len = 0usize;
    while !is_interrupted() {
        let piece = src.fill_buf()?;
        let piece_len = piece.len();
        if piece_len == 0 {
            return Ok(len);
        }
        dst.write_all(piece)?;
        src.consume(piece_len);
        len = len.saturating_add(piece_len);
    }
    Err(huffkraft::Error::Cancelled.into())
}
