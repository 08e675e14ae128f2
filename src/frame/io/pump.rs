//! Moves bytes through a stream, pulled from a reader or pushed to a writer.

use std::io::{self, Read, Write};

use super::fuse::{Fuse, retry};
use crate::Error;

/// Turns input into output, a block at a time, in buffers of its own.
pub(super) trait Stream {
    /// Room for at least one byte of input. Call [`Self::advance`] until it is false first.
    fn room(&mut self) -> Result<&mut [u8], Error>;
    /// Takes the first `len` bytes of the room as input.
    fn commit(&mut self, len: usize);
    /// Makes output of all the input that can be.
    fn flush(&mut self);
    /// Like [`Self::flush`], when no more input will come.
    fn end(&mut self);
    /// Moves on to the next piece of output. Returns false, and has none, if input is due.
    fn advance(&mut self) -> Result<bool, Error>;
    fn output(&self) -> &[u8];
}

pub(super) struct Pull<S, R> {
    pub reader: R,
    stream: S,
    consumed: usize,
    ended: bool,
    fuse: Fuse,
}

impl<S: Stream, R: Read> Pull<S, R> {
    pub fn new(stream: S, reader: R) -> Self {
        Self { reader, stream, consumed: 0, ended: false, fuse: Fuse::Intact }
    }

    pub fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.fuse.guard(|| {
            while self.consumed == self.stream.output().len() {
                self.consumed = 0;
                if self.stream.advance()? {
                    continue;
                } else if self.ended {
                    break;
                }
                let room = self.stream.room()?;
                match retry(|| self.reader.read(room))? {
                    0 => {
                        self.ended = true;
                        self.stream.end();
                    }
                    len => self.stream.commit(len),
                }
            }
            Ok(())
        })?;
        Ok(&self.stream.output()[self.consumed..])
    }

    pub fn consume(&mut self, len: usize) {
        self.consumed += len.min(self.stream.output().len() - self.consumed);
    }
}

/// `Read::read`, for a reader that has a buffer.
pub(super) fn read_buffered(reader: &mut impl io::BufRead, dst: &mut [u8]) -> io::Result<usize> {
    let len = reader.fill_buf()?.read(dst)?;
    reader.consume(len);
    Ok(len)
}

pub(super) struct Push<S, W> {
    pub writer: W,
    stream: S,
    fuse: Fuse,
}

impl<S: Stream, W: Write> Push<S, W> {
    pub fn new(stream: S, writer: W) -> Self {
        Self { writer, stream, fuse: Fuse::Intact }
    }

    pub fn write(&mut self, mut src: &[u8]) -> io::Result<usize> {
        self.pass_on(|stream| {
            let len = src.read(stream.room()?)?;
            if len > 0 {
                stream.commit(len);
            }
            Ok(len)
        })
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.flush_after(S::flush)
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.flush_after(S::end).map(|()| self.writer)
    }

    fn flush_after(&mut self, step: fn(&mut S)) -> io::Result<()> {
        self.pass_on(|stream| {
            step(stream);
            Ok(())
        })?;
        self.fuse.guard(|| retry(|| self.writer.flush()))
    }

    /// Takes one `step`, and writes the output that it leads to.
    fn pass_on<T>(&mut self, step: impl FnOnce(&mut S) -> io::Result<T>) -> io::Result<T> {
        self.fuse.guard(|| {
            let result = step(&mut self.stream)?;
            while self.stream.advance()? {
                self.writer.write_all(self.stream.output())?;
            }
            Ok(result)
        })
    }
}
