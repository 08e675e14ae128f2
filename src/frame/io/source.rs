//! Reads coded bytes at any position of a source, which may fail at any call.

use core::ops::Range;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use super::fuse::retry;
use super::read_at::ReadAt;
use crate::frame::buffer::Buffer;

pub(super) trait Source {
    fn len(&mut self) -> io::Result<u64>;

    fn read_at(&mut self, position: u64, len: usize) -> io::Result<&[u8]>;

    fn read_array<const LEN: usize>(&mut self, position: u64) -> io::Result<[u8; LEN]> {
        Ok(self.read_at(position, LEN)?.try_into().expect("it has the length asked for"))
    }
}

/// Shared bytes, and one thread's buffer for what it reads from them.
pub(super) struct Positioned<'a, R> {
    pub bytes: &'a R,
    pub buffer: &'a mut Buffer,
}

impl<R: ReadAt> Source for Positioned<'_, R> {
    fn len(&mut self) -> io::Result<u64> {
        retry(|| self.bytes.size())
    }

    fn read_at(&mut self, position: u64, len: usize) -> io::Result<&[u8]> {
        let room = self.buffer.room(len)?;
        retry(|| self.bytes.read_exact_at(room, position))?;
        Ok(room)
    }
}

/// A reader, and a buffer for what is read from it.
pub(super) struct Seeking<R> {
    reader: R,
    /// The front of `unfinished`. A reader that fails often would never get through a fresh start.
    buffer: Buffer,
    unfinished: Option<Range<u64>>,
    /// Whether the reader stands where the buffer ends.
    in_place: bool,
}

impl<R> Seeking<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, buffer: Buffer::default(), unfinished: None, in_place: false }
    }

    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    pub fn get_mut(&mut self) -> &mut R {
        self.in_place = false;
        &mut self.reader
    }

    pub fn into_inner(self) -> R {
        self.reader
    }
}

impl<R: Read + Seek> Source for Seeking<R> {
    fn len(&mut self) -> io::Result<u64> {
        retry(|| self.get_mut().seek(SeekFrom::End(0)))
    }

    /// After an error, the same call goes on from where this one stopped.
    fn read_at(&mut self, position: u64, len: usize) -> io::Result<&[u8]> {
        let wanted = Some(position..position + len as u64);
        if self.unfinished != wanted {
            (self.unfinished, self.in_place) = (wanted, false);
            self.buffer.clear();
        }
        while self.buffer.len() < len {
            let done = self.buffer.len();
            let room = self.buffer.room(len - done)?;
            // It stays false if the reader panics.
            if !core::mem::take(&mut self.in_place) {
                retry(|| self.reader.seek(SeekFrom::Start(position + done as u64)))?;
            }
            let result = retry(|| self.reader.read(room));
            self.in_place = true;
            match result? {
                0 => return Err(io::Error::new(ErrorKind::UnexpectedEof, "the source has shrunk")),
                len => self.buffer.commit(len),
            }
        }
        self.unfinished = None;
        Ok(&self.buffer)
    }
}

/// Serves a walk towards the front. Among tiny frames, it makes one long read of many short ones.
pub(super) struct ReadBehind<'a, S> {
    source: &'a mut S,
    window: Buffer,
    window_start: u64,
    /// Where the latest read began, and how many in a row were each near the one before.
    latest: u64,
    near_reads: usize,
}

/// Storage gives a page as soon as a byte.
const NEAR: u64 = 4096;
/// More than a few frames take, so that in most sources no block's contents are read.
const MIN_NEAR_READS: usize = 16;
const WINDOW_LEN: usize = 64 << 10;

impl<'a, S> ReadBehind<'a, S> {
    pub fn new(source: &'a mut S) -> Self {
        Self { source, window: Buffer::default(), window_start: 0, latest: 0, near_reads: 0 }
    }
}

impl<S: Source> Source for ReadBehind<'_, S> {
    fn len(&mut self) -> io::Result<u64> {
        self.source.len()
    }

    fn read_at(&mut self, position: u64, len: usize) -> io::Result<&[u8]> {
        let is_near = position.abs_diff(self.latest) < NEAR;
        self.near_reads = if is_near { self.near_reads.saturating_add(1) } else { 0 };
        self.latest = position;
        let end = position + len as u64;
        if position < self.window_start || end > self.window_start + self.window.len() as u64 {
            if self.near_reads < MIN_NEAR_READS || len > WINDOW_LEN {
                return self.source.read_at(position, len);
            }
            let start = end.saturating_sub(WINDOW_LEN as u64);
            self.window.clear();
            self.window.append(self.source.read_at(start, (end - start) as usize)?)?;
            self.window_start = start;
        }
        Ok(&self.window[(position - self.window_start) as usize..][..len])
    }
}
