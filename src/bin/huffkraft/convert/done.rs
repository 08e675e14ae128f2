//! Tells whether an earlier run has made a file's output already.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use super::transfer::{Transfer, pour};
use crate::args::{Args, Format};
use crate::files::input::Input;

/// Whether `output` stands for the same bytes as `input`. Only reading both can tell: times and
/// lengths may agree by chance.
pub fn is_done(args: &Args, transfer: &Transfer<'_>, input: &Path, output: &Path) -> bool {
    if !fs::symlink_metadata(output).is_ok_and(|metadata| metadata.is_file()) {
        return false;
    }
    let (Ok(input), Ok(output)) = (Input::open(input), Input::open(output)) else { return false };
    // Decoding gives the same bytes whatever options the earlier run had.
    if args.format == Format::Hk && !args.decodes() {
        let mut original = Expected::new(&input);
        pour(transfer.decoder.clone().into_reader(&output), &mut original).is_ok()
            && original.is_used_up()
    } else {
        let mut result = Expected::new(&output);
        transfer.run(&input.file, true, &mut result).is_ok() && result.is_used_up()
    }
}

/// A writer that fails unless it is given the bytes of a file.
struct Expected<'a> {
    file: &'a Input<'a>,
    piece: Vec<u8>,
}

impl<'a> Expected<'a> {
    fn new(file: &'a Input<'a>) -> Self {
        Self { file, piece: Vec::new() }
    }

    fn is_used_up(&mut self) -> bool {
        matches!(self.file.read(&mut [0]), Ok(0))
    }
}

impl Write for Expected<'_> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.piece.resize(buf.len(), 0);
        self.file.read_exact(&mut self.piece)?;
        if self.piece == buf { Ok(buf.len()) } else { Err(io::ErrorKind::InvalidData.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
