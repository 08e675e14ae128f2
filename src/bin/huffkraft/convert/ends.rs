//! The two ends of a transfer, which count what passes through them.

use std::io::{self, Read, Seek, SeekFrom, Write};

use super::progress::Progress;
use crate::files::input::Input;
use crate::files::output::Output;
use crate::files::sparse::SparseWriter;

/// The input, with a count of what has been read.
pub struct Source<'a> {
    pub input: &'a Input<'a>,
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
        self.input.read(buf).inspect(|&len| self.progress.advance(len))
    }
}

impl Seek for Source<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        (&self.input.file).seek(target)
    }
}

/// The output, with a count of what has been written, and whether an error was its doing.
pub struct Sink<'a> {
    output: &'a Output,
    sparse: Option<SparseWriter<'a>>,
    pub len: u64,
    pub failed: bool,
}

impl<'a> Sink<'a> {
    pub fn new(output: &'a Output, makes_holes: bool) -> Self {
        let sparse = output.file().filter(|_| makes_holes).and_then(SparseWriter::new);
        Self { output, sparse, len: 0, failed: false }
    }
}

impl Write for Sink<'_> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let result = match &mut self.sparse {
            Some(sparse) => sparse.write_all(buf),
            None => self.output.write_all(buf),
        };
        result.inspect_err(|_| self.failed = true)?;
        self.len += buf.len() as u64;
        Ok(buf.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sparse.as_mut().map_or(Ok(()), Write::flush).inspect_err(|_| self.failed = true)
    }
}
