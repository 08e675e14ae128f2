//! How a block's original bytes reach the output: in their place, or past the cache if it is long.

use super::digest::Digest;
use crate::kernel::checksum::{Bypass, bypass_pays};
use crate::{Backend, Error};

/// With its input, an output this long pushes itself out of a last-level cache of the usual size.
/// Fuzzing would seldom get that far.
pub(in crate::frame) const LONG_OUTPUT_LEN: usize = if cfg!(fuzzing) { 1 << 16 } else { 12 << 20 };

/// A shorter block does not repay the wait for its last stores.
pub(super) const MIN_BYPASSED_LEN: usize = 16 * 1024;

/// Stores past the cache take whole lines.
const LINE: usize = 64;

/// Whether the blocks of an output of `len` bytes are better written past the cache. Debug builds do so on
/// every CPU, so that the tests reach those stores.
pub(in crate::frame) fn bypasses_cache(backend: Backend, len: usize) -> bool {
    len >= LONG_OUTPUT_LEN && (cfg!(any(debug_assertions, fuzzing)) || bypass_pays(backend))
}

pub(super) enum Route<'a, 'dst> {
    /// What is left of the output.
    InPlace(&'a mut [u8]),
    /// Each piece is made in `staging`, which has room for the whole block.
    PastCache { bypass: &'a mut Bypass<'dst>, staging: &'a mut [u8] },
}

/// A block's output, which is filled from the front. Its checksum is taken while each piece is in the cache.
pub(super) struct Delivery<'a, 'dst> {
    route: Route<'a, 'dst>,
    digest: &'a mut Digest,
    /// Of the next byte of the output.
    address: usize,
}

impl<'a, 'dst> Delivery<'a, 'dst> {
    pub fn new(route: Route<'a, 'dst>, digest: &'a mut Digest, address: usize) -> Self {
        Self { route, digest, address }
    }

    /// Has `make` fill the next `len` bytes.
    pub fn piece(
        &mut self,
        len: usize,
        make: impl FnOnce(&mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.address = self.address.wrapping_add(len);
        match &mut self.route {
            Route::InPlace(rest) => {
                let piece = rest.split_off_mut(..len).expect("the pieces make up the block");
                make(piece)?;
                self.digest.add_piece(piece);
            }
            Route::PastCache { bypass, staging } => {
                make(&mut staging[..len])?;
                bypass.write(&staging[..len], self.digest.crc());
            }
        }
        Ok(())
    }

    pub fn copy(&mut self, bytes: &[u8]) {
        self.address = self.address.wrapping_add(bytes.len());
        match &mut self.route {
            Route::InPlace(rest) => {
                rest.split_off_mut(..bytes.len())
                    .expect("the pieces make up the block")
                    .copy_from_slice(bytes);
                self.digest.add(bytes);
            }
            Route::PastCache { bypass, .. } => bypass.write(bytes, self.digest.crc()),
        }
    }

    /// Has `make` fill the next `len` bytes in tiles of whole elements. If a short first one can, it makes
    /// the others start on cache lines.
    pub fn tiles(
        &mut self,
        mut len: usize,
        (width, tile_len): (usize, usize),
        mut make: impl FnMut(&mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let to_line = self.address.wrapping_neg() % LINE;
        let aligns = to_line != 0 && to_line.is_multiple_of(width) && len > tile_len;
        let mut next = if aligns { to_line } else { tile_len };
        while len > 0 {
            self.piece(next.min(len), &mut make)?;
            (len, next) = (len.saturating_sub(next), tile_len);
        }
        Ok(())
    }
}
