//! The checksum of a block's original bytes.

use crate::Backend;
use crate::frame::header::{CHECKSUM_LEN, FrameHeader};
use crate::kernel::checksum::Crc;
use crate::version::Checksum;

/// It is taken in pieces while they are in the cache. In frames that have no
/// such checksums, it does nothing.
pub(super) struct Digest(Option<Crc>);

impl Digest {
    /// For a block that begins `offset` bytes into its frame.
    pub(super) fn new(backend: Backend, frame: FrameHeader, offset: u64) -> Self {
        let mut digest =
            Self((frame.checksum() == Some(Checksum::OfOriginal)).then(|| Crc::new(backend)));
        digest.add(&offset.to_le_bytes());
        digest
    }

    pub(super) fn crc(&mut self) -> Option<&mut Crc> {
        self.0.as_mut()
    }

    pub(super) fn add(&mut self, bytes: &[u8]) {
        self.0.iter_mut().for_each(|crc| crc.add(bytes));
    }

    /// For a piece of a sweep, which also fetches the next.
    pub(super) fn add_piece(&mut self, piece: &[u8]) {
        self.0.iter_mut().for_each(|crc| crc.add_and_fetch(piece, piece.len()));
    }

    /// `coded` is the block's header and body.
    pub(super) fn finish(mut self, coded: &[u8]) -> [u8; CHECKSUM_LEN] {
        /// Some fields can change without changing the original, such as the lengths of unused symbols.
        /// Most lie this near the front, which costs next to nothing to cover.
        const COVERED_LEN: usize = 1024;
        self.add(&coded[..coded.len().min(COVERED_LEN)]);
        self.0.map_or(0, Crc::finish).to_le_bytes()
    }
}
