//! Where a decompressor gets original bytes: from a stream that Python feeds, or through the index.

use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};

use huffkraft::frame::{DecodeReader, Decoder, SeekReader};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::interpreter::{call, reattach};

/// Outside padding, a decoder asks for at most this much more than it needs.
const LOOKAHEAD: usize = 5;

pub enum Origin {
    Stream {
        reader: Box<DecodeReader<Fed>>,
        /// The number of original bytes that have come out of it.
        passed: u64,
    },
    Index(Box<SeekReader<Fetched>>),
}

impl Origin {
    pub fn stream(decoder: Decoder) -> Self {
        Self::Stream { reader: Box::new(decoder.into_reader(Fed::default())), passed: 0 }
    }

    /// Offers `take` the rest of the block that holds `position`, and returns how much it took.
    ///
    /// A stream only goes forwards, and gives `WouldBlock` when it must be fed.
    pub fn offer(&mut self, position: u64, take: impl FnOnce(&[u8]) -> usize) -> io::Result<usize> {
        match self {
            Self::Index(reader) => {
                reader.seek(SeekFrom::Start(position))?;
                Ok(take(reader.fill_buf()?))
            }
            Self::Stream { reader, passed } => {
                while *passed < position && !reader.fill_buf()?.is_empty() {
                    let len = (position - *passed).min(reader.fill_buf()?.len() as u64);
                    reader.consume(len as usize);
                    *passed += len;
                }
                let len = take(reader.fill_buf()?);
                reader.consume(len);
                *passed += len as u64;
                Ok(len)
            }
        }
    }
}

/// The coded bytes that Python has read.
#[derive(Default)]
pub struct Fed {
    /// The latest piece. An empty one is the end.
    piece: Option<PyBackedBytes>,
    used: usize,
    /// The length of all the pieces.
    pub total: u64,
    /// How many more bytes the decoder is sure to need, when it has used them all.
    pub needed: usize,
}

impl Fed {
    pub fn push(&mut self, piece: PyBackedBytes) {
        self.total += piece.len() as u64;
        (self.piece, self.used) = (Some(piece), 0);
    }
}

impl Read for Fed {
    fn read(&mut self, dst: &mut [u8]) -> io::Result<usize> {
        match self.piece.as_deref() {
            Some(piece) if piece.is_empty() || self.used < piece.len() => {
                (&piece[self.used..]).read(dst).inspect(|len| self.used += len)
            }
            _ => {
                self.needed = dst.len().saturating_sub(LOOKAHEAD).max(1);
                Err(ErrorKind::WouldBlock.into())
            }
        }
    }
}

/// Coded bytes that a Python function gives for a position and a length.
///
/// Such a read can be repeated, so an exception in it loses nothing. It must be made while detached.
pub struct Fetched {
    pub fetch: Py<PyAny>,
    pub len: u64,
    pub position: u64,
}

impl Read for Fetched {
    fn read(&mut self, dst: &mut [u8]) -> io::Result<usize> {
        let fetch = |py: Python<'_>| -> PyResult<usize> {
            let piece = call(self.fetch.bind(py), (self.position, dst.len()))?;
            Ok(piece.extract::<&[u8]>()?.read(dst)?)
        };
        // SAFETY: a decompressor reads only inside `detach`, and the library only on the calling thread.
        unsafe { reattach(fetch) }
            .map_err(io::Error::other)
            .inspect(|&len| self.position += len as u64)
    }
}

impl Seek for Fetched {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            SeekFrom::Start(position) => position,
            SeekFrom::End(distance) => self.len.saturating_add_signed(distance),
            SeekFrom::Current(distance) => self.position.saturating_add_signed(distance),
        };
        Ok(self.position)
    }
}
