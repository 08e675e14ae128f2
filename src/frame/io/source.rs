//! Reads at any position of a seekable reader, which may fail at any call.

use core::ops::Range;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

use super::fuse::retry;
use crate::frame::buffer::Buffer;

/// A reader, and a buffer for what is read from it.
pub(super) struct Source<R> {
    reader: R,
    /// The front of `unfinished`. A reader that fails often would never get through a fresh start.
    buffer: Buffer,
    unfinished: Option<Range<u64>>,
    /// Whether the reader stands where the buffer ends.
    in_place: bool,
}

impl<R> Source<R> {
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

impl<R: Read + Seek> Source<R> {
    pub fn len(&mut self) -> io::Result<u64> {
        retry(|| self.get_mut().seek(SeekFrom::End(0)))
    }

    /// After an error, the same call goes on from where this one stopped.
    pub fn read_at(&mut self, position: u64, len: usize) -> io::Result<&[u8]> {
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

    pub fn read_array<const LEN: usize>(&mut self, position: u64) -> io::Result<[u8; LEN]> {
        Ok(self.read_at(position, LEN)?.try_into().expect("it has the length asked for"))
    }
}
