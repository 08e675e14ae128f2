//! Memory whose allocation may fail, and which is cleared only when it is first obtained.

use alloc::vec::Vec;
use core::{fmt, ops::Deref};

use crate::Error;

/// Besides suiting vectors, this keeps off the offset of 16 bytes into a page that allocators give large
/// requests, to which some AMD CPUs copy from the page cache at a third of their speed.
const ALIGNMENT: usize = 64;

/// A run of bytes that grows by being written in place.
#[derive(Default)]
pub(super) struct Buffer {
    memory: Vec<u8>,
    /// Where the contents are in `memory`.
    start: usize,
    end: usize,
}

impl Buffer {
    /// The `len` bytes after the contents, holding anything.
    pub fn room(&mut self, len: usize) -> Result<&mut [u8], Error> {
        if self.end + len > self.memory.len() {
            // Some to spare, so that many small steps do not each move the contents.
            self.reallocate((self.len() + len) / 8 * 9 + ALIGNMENT)?;
        }
        Ok(&mut self.memory[self.end..][..len])
    }

    /// Takes the memory for a room of `len` bytes. Unlike [`Self::room`], it takes none to spare.
    pub fn reserve(&mut self, len: usize) -> Result<(), Error> {
        if self.end + len <= self.memory.len() { Ok(()) } else { self.reallocate(self.len() + len) }
    }

    #[cold]
    fn reallocate(&mut self, needed: usize) -> Result<(), Error> {
        let mut memory = Vec::new();
        grow(&mut memory, needed + ALIGNMENT)?;
        let start = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
        memory[start..][..self.len()].copy_from_slice(self);
        *self = Self { memory, start, end: start + self.len() };
        Ok(())
    }

    /// Makes the first `len` bytes of the room part of the contents.
    pub fn commit(&mut self, len: usize) {
        self.end += len;
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.room(bytes.len())?.copy_from_slice(bytes);
        self.commit(bytes.len());
        Ok(())
    }

    pub fn clear(&mut self) {
        self.end = self.start;
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.memory[self.start..self.end]
    }
}

/// Copies the contents, and not the room.
impl Clone for Buffer {
    fn clone(&self) -> Self {
        Self { memory: self.to_vec(), start: 0, end: self.len() }
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Buffer({} bytes)", self.len())
    }
}

/// Lengthens `memory` with zeros to at least `len` bytes.
pub(super) fn grow(memory: &mut Vec<u8>, len: usize) -> Result<(), Error> {
    if len <= memory.len() {
        return Ok(());
    }
    if memory.is_empty() {
        // Fresh pages are zero already, so the allocator can skip the writing.
        *memory = bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory)?;
    } else {
        memory.try_reserve_exact(len - memory.len()).map_err(|_| Error::OutOfMemory)?;
        memory.resize(len, 0);
    }
    Ok(())
}
