//! Moves bytes through a stream by pulling them from a reader.

use std::io::{self, BufRead, Read};

use super::fuse::{Deferred, Fuse, retry};
use super::machine::Machine;

pub(super) struct Pull<S, R> {
    pub reader: R,
    machine: S,
    consumed: usize,
    ended: bool,
    deferred: Deferred,
    fuse: Fuse,
}

impl<S: Machine, R: Read> Pull<S, R> {
    pub fn new(machine: S, reader: R) -> Self {
        let (deferred, fuse) = Default::default();
        Self { reader, machine, consumed: 0, ended: false, deferred, fuse }
    }

    pub fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.fuse.guard(|| {
            while self.consumed == self.machine.output().len() {
                self.consumed = 0;
                if self.machine.advance()? {
                    continue;
                } else if self.ended {
                    break;
                }
                self.deferred.report()?;
                let room = self.machine.room()?;
                match if room.is_empty() { Ok(0) } else { retry(|| self.reader.read(room)) } {
                    Ok(0) => {
                        self.ended = true;
                        self.machine.end()?;
                    }
                    Ok(len) => self.machine.commit(len)?,
                    Err(error) => {
                        // The blocks that other threads hold come first, as they would with one thread.
                        self.machine.hurry();
                        if !self.machine.advance()? {
                            return Err(error.into());
                        }
                        self.deferred.hold(error);
                    }
                }
            }
            Ok(())
        })?;
        Ok(&self.machine.output()[self.consumed..])
    }

    pub fn consume(&mut self, len: usize) {
        self.consumed += len.min(self.machine.output().len().saturating_sub(self.consumed));
    }
}

/// `Read::read`, for a reader that has a buffer.
pub(super) fn read_buffered(reader: &mut impl BufRead, dst: &mut [u8]) -> io::Result<usize> {
    let len = reader.fill_buf()?.read(dst)?;
    reader.consume(len);
    Ok(len)
}
