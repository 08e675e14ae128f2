//! Memory whose allocation may fail, and which is cleared only when it is first obtained.

use alloc::vec::Vec;
use core::{fmt, ops::Deref};

use crate::Error;

/// A run of bytes that grows by being written in place.
#[derive(Default)]
pub(super) struct Buffer {
    memory: Vec<u8>,
    len: usize,
}

impl Buffer {
    /// The `len` bytes after the contents, holding whatever was there before.
    pub fn room(&mut self, len: usize) -> Result<&mut [u8], Error> {
        let end = self.len + len;
        if end > self.memory.len() {
            // Some to spare, so that many small steps do not each move the contents.
            grow(&mut self.memory, end + end / 8 + 64)?;
        }
        Ok(&mut self.memory[self.len..][..len])
    }

    /// Makes the first `len` bytes of the room part of the contents.
    pub fn commit(&mut self, len: usize) {
        self.len += len;
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.room(bytes.len())?.copy_from_slice(bytes);
        self.commit(bytes.len());
        Ok(())
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.memory[..self.len]
    }
}

/// Copies the contents, and not the room.
impl Clone for Buffer {
    fn clone(&self) -> Self {
        Self { memory: self.to_vec(), len: self.len }
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Buffer({} bytes)", self.len)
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
