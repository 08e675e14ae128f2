//! A writer for callers that have no place to call `finish`.

use core::fmt;
use std::io::{self, Write};
use std::thread;

/// Finishes a writer when it is dropped, and hands the result to a function. Made by
/// `finish_on_drop` on an [`EncodeWriter`](crate::frame::EncodeWriter), a
/// [`DecodeWriter`](crate::frame::DecodeWriter) or a [`GzipWriter`](crate::deflate::GzipWriter).
///
/// If a panic drops it, the stream is left unfinished, so that it is never taken for a whole one, and
/// the function gets an error. A drop cannot wait, so `WouldBlock` is an error like any other.
///
/// ```
/// use std::{io::Write, sync::mpsc};
///
/// let (mut frame, (report, reports)) = (Vec::new(), mpsc::channel());
/// let writer = huffkraft::frame::Encoder::new().into_writer(&mut frame);
/// let mut boxed: Box<dyn Write> =
///     Box::new(writer.finish_on_drop(move |result| report.send(result).unwrap()));
/// boxed.write_all(b"banana")?;
/// drop(boxed);
/// reports.recv().unwrap()?;
/// assert_eq!(huffkraft::decompress(&frame)?, b"banana");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct FinishOnDrop<T, F: FnOnce(io::Result<()>) = fn(io::Result<()>)> {
    writer: T,
    finish: fn(&mut T) -> io::Result<()>,
    report: Option<F>,
    /// A writer that is made during a panic is not abandoned by it.
    made_in_panic: bool,
}

impl<T, F: FnOnce(io::Result<()>)> FinishOnDrop<T, F> {
    pub(crate) fn new(writer: T, finish: fn(&mut T) -> io::Result<()>, report: F) -> Self {
        Self { writer, finish, report: Some(report), made_in_panic: thread::panicking() }
    }

    /// The writer that will be finished.
    pub fn get_ref(&self) -> &T {
        &self.writer
    }

    /// The writer that will be finished. It may be finished sooner, with its `try_finish`.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.writer
    }
}

impl<T: Write, F: FnOnce(io::Result<()>)> Write for FinishOnDrop<T, F> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.writer.write(buf)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl<T, F: FnOnce(io::Result<()>)> Drop for FinishOnDrop<T, F> {
    fn drop(&mut self) {
        let result = if thread::panicking() && !self.made_in_panic {
            Err(io::Error::other("the writer was dropped by a panic"))
        } else {
            (self.finish)(&mut self.writer)
        };
        if let Some(report) = self.report.take() {
            report(result);
        }
    }
}

impl<T: fmt::Debug, F: FnOnce(io::Result<()>)> fmt::Debug for FinishOnDrop<T, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FinishOnDrop").field("writer", &self.writer).finish_non_exhaustive()
    }
}
