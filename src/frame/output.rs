//! Lays out a frame in a slice, around blocks that are encoded elsewhere.

use super::header::FrameHeader;
use super::index::Index;
use crate::Error;

/// A frame that is being laid out in a slice.
pub(super) struct Output<'a> {
    rest: &'a mut [u8],
    index: &'a mut Index,
}

impl<'a> Output<'a> {
    pub fn begin(
        mut rest: &'a mut [u8],
        index: &'a mut Index,
        frame: FrameHeader,
    ) -> Result<Self, Error> {
        put(&mut rest, &frame.to_bytes())?;
        index.begin_frame(frame);
        Ok(Self { rest, index })
    }

    /// All that is left of the slice, at whose front the next block belongs.
    pub fn room(&mut self) -> &mut [u8] {
        self.rest
    }

    /// Takes the first `size` bytes of the room as a block of `len` original bytes.
    pub fn commit(&mut self, size: usize, len: usize) -> Result<(), Error> {
        let record = take(&mut self.rest, size)?;
        self.list(record, len)
    }

    /// Returns the place to which the next block, of `len` original bytes, must be copied.
    pub fn place(&mut self, record: &[u8], len: usize) -> Result<&'a mut [u8], Error> {
        let place = take(&mut self.rest, record.len())?;
        self.list(record, len)?;
        Ok(place)
    }

    fn list(&mut self, record: &[u8], len: usize) -> Result<(), Error> {
        self.index.push(record, len)?;
        if self.index.is_full() { put(&mut self.rest, self.index.finish()?) } else { Ok(()) }
    }

    /// Ends the frame, and returns the number of bytes left unused.
    pub fn end(mut self) -> Result<usize, Error> {
        put(&mut self.rest, self.index.finish()?)?;
        Ok(self.rest.len())
    }
}

fn take<'a>(rest: &mut &'a mut [u8], len: usize) -> Result<&'a mut [u8], Error> {
    rest.split_off_mut(..len).ok_or(Error::BufferTooSmall)
}

fn put(rest: &mut &mut [u8], bytes: &[u8]) -> Result<(), Error> {
    take(rest, bytes.len()).map(|place| place.copy_from_slice(bytes))
}
