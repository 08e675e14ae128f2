//! The two ends of a transfer, which count what passes through them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::output::Output;
use crate::progress::Progress;

/// The input, with a count of what has been read.
pub struct Source<'a> {
    pub file: &'a File,
    pub progress: Progress,
}

impl Source<'_> {
    /// Clears the progress bar, and returns the count.
    pub fn into_len(self) -> u64 {
        self.progress.position()
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        self.file.read(buf).inspect(|&len| self.progress.advance(len))
    }
}

impl Seek for Source<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}

/// The output, with a count of what has been written, and whether an error was its doing.
pub struct Sink<'a> {
    pub output: &'a Output,
    pub len: u64,
    pub failed: bool,
}

impl Write for Sink<'_> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.output.write_all(buf).inspect_err(|_| self.failed = true)?;
        self.len += buf.len() as u64;
        Ok(buf.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
