//! Moves bytes through a stream by pushing them to a writer, which may fail at any call.

use std::io::{self, ErrorKind, Write};

use super::fuse::{Deferred, Fuse, Stop, retry};
use super::machine::Machine;
use crate::Error;

/// Takes input, and keeps the output that it leads to until a writer has taken that.
pub(crate) trait Feed {
    /// Takes the front of `src`, and returns its length. All earlier output has been sent.
    fn take(&mut self, src: &[u8]) -> Result<usize, Error>;
    /// Makes output of all the input that can be. Doing so twice is the same as once.
    fn flush(&mut self) -> Result<(), Error>;
    /// Like [`Self::flush`], when no more input will come.
    fn end(&mut self) -> Result<(), Error>;
    /// Writes the output that is due, from where the last call stopped.
    fn send(&mut self, writer: &mut impl Write) -> Result<(), Stop>;
}

/// Writes `bytes` from `*sent` on, and counts them there.
pub(crate) fn write_rest(
    writer: &mut impl Write,
    bytes: &[u8],
    sent: &mut usize,
) -> io::Result<()> {
    while let rest @ [_, ..] = &bytes[*sent..] {
        match retry(|| writer.write(rest))? {
            0 => return Err(io::Error::new(ErrorKind::WriteZero, "failed to write whole buffer")),
            len => *sent += len,
        }
    }
    Ok(())
}

/// A stream, and how much of its current output has been sent.
pub(super) struct MachineFeed<S> {
    pub machine: S,
    sent: usize,
}

impl<S> MachineFeed<S> {
    pub fn new(machine: S) -> Self {
        Self { machine, sent: 0 }
    }
}

impl<S: Machine> Feed for MachineFeed<S> {
    fn take(&mut self, src: &[u8]) -> Result<usize, Error> {
        let room = self.machine.room()?;
        let len = room.len().min(src.len());
        room[..len].copy_from_slice(&src[..len]);
        self.machine.commit(len).map(|()| len)
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.machine.flush()
    }

    fn end(&mut self) -> Result<(), Error> {
        self.machine.end()
    }

    fn send(&mut self, writer: &mut impl Write) -> Result<(), Stop> {
        loop {
            write_rest(writer, self.machine.output(), &mut self.sent)?;
            self.sent = 0;
            if !self.machine.advance()? {
                return Ok(());
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Open,
    /// The end is made, but the writer does not have all of it.
    Ending,
    Finished,
}

pub(crate) struct Push<F, W> {
    pub writer: W,
    pub feed: F,
    stage: Stage,
    /// Whether output may be waiting for the writer.
    backlog: bool,
    deferred: Deferred,
    fuse: Fuse,
}

impl<F, W> Push<F, W> {
    /// Whether nothing has failed for good.
    pub fn is_sound(&self) -> bool {
        matches!(self.fuse, Fuse::Intact)
    }
}

impl<F: Feed, W: Write> Push<F, W> {
    pub fn new(feed: F, writer: W) -> Self {
        let (deferred, fuse) = Default::default();
        Self { writer, feed, stage: Stage::Open, backlog: false, deferred, fuse }
    }

    /// An error of the writer means that none of `src` was taken.
    pub fn write(&mut self, src: &[u8]) -> io::Result<usize> {
        self.fuse.guard(|| {
            if self.backlog {
                self.deferred.report()?;
                self.feed.send(&mut self.writer)?;
                self.backlog = false;
            }
            if src.is_empty() {
                return Ok(0);
            } else if self.stage != Stage::Open {
                return Err(io::Error::new(ErrorKind::InvalidInput, "the stream has ended").into());
            }
            let len = self.feed.take(src)?;
            match self.feed.send(&mut self.writer) {
                Err(Stop::Io(error)) => {
                    self.backlog = true;
                    self.deferred.hold(error);
                }
                result => result?,
            }
            Ok(len)
        })
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.flush_in(Stage::Open)
    }

    pub fn try_finish(&mut self) -> io::Result<()> {
        if self.stage == Stage::Finished {
            return self.fuse.guard(|| Ok(()));
        }
        self.flush_in(Stage::Ending)?;
        self.stage = Stage::Finished;
        Ok(())
    }

    /// The stream is cut before the writer is called, so that no error of the writer changes the bytes.
    fn flush_in(&mut self, stage: Stage) -> io::Result<()> {
        self.fuse.guard(|| {
            if self.stage == Stage::Open {
                self.stage = stage;
                if stage == Stage::Open { self.feed.flush() } else { self.feed.end() }?;
            }
            self.backlog = true;
            self.deferred.report()?;
            self.feed.send(&mut self.writer)?;
            self.backlog = false;
            Ok(retry(|| self.writer.flush())?)
        })
    }
}
