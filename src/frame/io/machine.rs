//! What a reader or a writer needs of the state machine that it drives.

use crate::Error;

/// Turns input into output, a block at a time, in buffers of its own. Every error is final.
pub(super) trait Machine {
    /// Room for input, which is empty if the stream takes no more. Call [`Self::advance`] until it is
    /// false first.
    fn room(&mut self) -> Result<&mut [u8], Error>;
    /// Takes the first `len` bytes of the room as input.
    fn commit(&mut self, len: usize) -> Result<(), Error>;
    /// Makes output of the whole blocks so far, without waiting for more. The bytes stay the same.
    fn hurry(&mut self);
    /// Makes output of all the input that can be.
    fn flush(&mut self) -> Result<(), Error>;
    /// Like [`Self::flush`], when no more input will come.
    fn end(&mut self) -> Result<(), Error>;
    /// Moves on to the next piece of output. Returns false, and has none, if input is due.
    fn advance(&mut self) -> Result<bool, Error>;
    fn output(&self) -> &[u8];
}
