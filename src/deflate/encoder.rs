//! Raw Huffman-only DEFLATE, a slice at a time.

use alloc::vec::Vec;

use super::blocks::Blocks;
use super::split::WINDOW_LEN;
use crate::Backend;

/// Writes raw DEFLATE with no matches, as ZIP holds it and as zlib and PNG wrap it.
///
/// A new block starts where the data changes, and each is dynamic, fixed or stored, whichever is
/// smallest. Every code is complete, the unused distance code too, since some readers want that.
///
/// ```
/// let text = b"abracadabra".repeat(100);
/// let deflated = huffkraft::deflate::Encoder::new().encode_to_vec(&text);
/// assert!(deflated.len() < text.len() / 3);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    backend: Backend,
}

impl Encoder {
    /// An encoder with the fastest backend.
    pub fn new() -> Self {
        Self::default()
    }

    /// Codes with this backend.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend }
    }

    /// One whole DEFLATE stream.
    pub fn encode_to_vec(&self, bytes: &[u8]) -> Vec<u8> {
        let mut blocks = Blocks::new(self.backend);
        let (windows, rest) = bytes.as_chunks::<WINDOW_LEN>();
        windows.iter().for_each(|window| blocks.put_window(window, false));
        blocks.put_window(rest, true);
        blocks.finish()
    }
}
