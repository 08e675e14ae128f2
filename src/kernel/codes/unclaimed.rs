//! The symbols of a header, as its lengths claim them one after another.

use crate::kernel::cpu::MAX_STEP;
use crate::kernel::support::const_bytes;

/// Up to 256 bytes, and room for a step to start at any of them.
pub(crate) type List = [u8; 256 + MAX_STEP];

/// Symbols come in rows of this many.
pub(crate) const ROW: usize = 16;

pub(super) const VALUES: [u8; 256] = const_bytes!(256, |value| value);

/// The symbols that no length has claimed yet, in increasing order.
pub(crate) trait Unclaimed {
    /// Moves symbols to `picked`, and returns their number. `next_bits` is asked for a bit for each of the
    /// next few symbols, up to 32, and gives ones for those to move. Any higher bits are ignored.
    fn pick(&mut self, picked: &mut List, next_bits: impl FnMut(usize) -> u32) -> usize;

    /// Moves the symbols of `length`. `put_bits` gets the bits that [`pick`](Self::pick) would need, up to
    /// 32 at a time, and their number.
    fn pick_length(
        &mut self,
        length: u8,
        picked: &mut List,
        put_bits: impl FnMut(u32, usize),
    ) -> usize;

    /// Moves all that are left.
    fn pick_rest(&mut self, picked: &mut List) -> usize;
}
