//! Moves bytes through a stream by pulling them from a reader.

use std::io::{self, BufRead, Read};

use super::fuse::{Deferred, Fuse, retry};
use super::stream::Stream;

pub(super) struct Pull<S, R> {
    pub reader: R,
    stream: S,
    consumed: usize,
    ended: bool,
    deferred: Deferred,
    fuse: Fuse,
}

impl<S: Stream, R: Read> Pull<S, R> {
    pub fn new(stream: S, reader: R) -> Self {
        let (deferred, fuse) = Default::default();
        Self { reader, stream, consumed: 0, ended: false, deferred, fuse }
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
                self.deferred.report()?;
                let room = self.stream.room()?;
                match if room.is_empty() { Ok(0) } else { retry(|| self.reader.read(room)) } {
                    Ok(0) => {
                        self.ended = true;
                        self.stream.end()?;
                    }
                    Ok(len) => self.stream.commit(len)?,
                    Err(error) => {
                        // The blocks that other threads hold come first, as they would with one thread.
                        self.stream.hurry();
                        if !self.stream.advance()? {
                            return Err(error.into());
                        }
                        self.deferred.hold(error);
                    }
                }
            }
            Ok(())
        })?;
        Ok(&self.stream.output()[self.consumed..])
    }

    pub fn consume(&mut self, len: usize) {
        self.consumed += len.min(self.stream.output().len().saturating_sub(self.consumed));
    }
}

/// `Read::read`, for a reader that has a buffer.
pub(super) fn read_buffered(reader: &mut impl BufRead, dst: &mut [u8]) -> io::Result<usize> {
    let len = reader.fill_buf()?.read(dst)?;
    reader.consume(len);
    Ok(len)
}
