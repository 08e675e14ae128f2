//! Lays out a frame, around blocks that are encoded elsewhere.

use alloc::vec::Vec;

use super::header::FrameHeader;
use super::index::Index;
use crate::Error;

/// Where a frame goes.
pub(super) trait Sink {
    /// Where the next bytes can be made in their place. It may be empty.
    fn room(&mut self) -> &mut [u8] {
        &mut []
    }

    /// Takes the first `len` bytes of the room.
    fn commit(&mut self, _len: usize) {}

    fn put(&mut self, bytes: &[u8]) -> Result<(), Error>;
}

/// What is left of a slice.
impl Sink for &mut [u8] {
    fn room(&mut self) -> &mut [u8] {
        self
    }

    fn commit(&mut self, len: usize) {
        *self = &mut core::mem::take(self)[len..];
    }

    fn put(&mut self, bytes: &[u8]) -> Result<(), Error> {
        take(self, bytes.len()).map(|place| place.copy_from_slice(bytes))
    }
}

/// A vector that grows as blocks come. Copying each costs less than clearing room for the worst case, and
/// then giving it back.
pub(super) struct Growing {
    pub frame: Vec<u8>,
    /// How many blocks the frame has in all.
    pub blocks: usize,
}

impl Sink for Growing {
    fn put(&mut self, bytes: &[u8]) -> Result<(), Error> {
        /// Enough for the index of a frame of one block, which then allocates once more at most.
        const END_LEN: usize = 16;
        if self.frame.capacity() - self.frame.len() < bytes.len() {
            // The other blocks are likely to be about as long. If they prove longer, it grows by half.
            let expected = bytes.len().saturating_mul(self.blocks + self.blocks / 8);
            let wanted = expected.saturating_sub(self.frame.len()).max(self.frame.len() / 2);
            let wanted = wanted.max(bytes.len()).saturating_add(END_LEN);
            self.frame.try_reserve_exact(wanted).map_err(|_| Error::OutOfMemory)?;
        }
        self.frame.extend_from_slice(bytes);
        Ok(())
    }
}

/// A frame that is being laid out.
pub(super) struct Output<'a, S> {
    sink: S,
    index: &'a mut Index,
}

impl<'a, S: Sink> Output<'a, S> {
    pub fn begin(mut sink: S, index: &'a mut Index, frame: FrameHeader) -> Result<Self, Error> {
        sink.put(&frame.to_bytes())?;
        index.begin_frame(frame);
        Ok(Self { sink, index })
    }

    /// Where the next block may be encoded, if it fits.
    pub fn room(&mut self) -> &mut [u8] {
        self.sink.room()
    }

    /// Takes the first `size` bytes of the room as a block of `len` original bytes.
    pub fn commit(&mut self, size: usize, len: usize) -> Result<(), Error> {
        self.index.push(&self.sink.room()[..size], len)?;
        self.sink.commit(size);
        self.put_full_index()
    }

    /// Copies in the next block, of `len` original bytes.
    pub fn put(&mut self, framed: &[u8], len: usize) -> Result<(), Error> {
        self.sink.put(framed)?;
        self.index.push(framed, len)?;
        self.put_full_index()
    }

    fn put_full_index(&mut self) -> Result<(), Error> {
        if self.index.is_full() { self.sink.put(self.index.finish()?) } else { Ok(()) }
    }

    pub fn end(mut self) -> Result<S, Error> {
        self.sink.put(self.index.finish()?)?;
        Ok(self.sink)
    }
}

#[cfg(feature = "rayon")]
impl<'dst> Output<'_, &'dst mut [u8]> {
    /// As [`put`](Self::put), but returns the place to which the caller must copy the block.
    pub fn place(&mut self, framed: &[u8], len: usize) -> Result<&'dst mut [u8], Error> {
        let place = take(&mut self.sink, framed.len())?;
        self.index.push(framed, len)?;
        self.put_full_index().map(|()| place)
    }
}

fn take<'a>(rest: &mut &'a mut [u8], len: usize) -> Result<&'a mut [u8], Error> {
    rest.split_off_mut(..len).ok_or(Error::BufferTooSmall)
}
