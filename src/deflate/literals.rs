//! What the standard fixes about the alphabet of literals and lengths.

pub(super) const END_OF_BLOCK: usize = 256;

pub(super) const FIXED_LITERAL_LENGTHS: [u8; 288] = {
    let mut lengths = [8; 288];
    let mut symbol = 144;
    while symbol < 280 {
        lengths[symbol] = if symbol < END_OF_BLOCK { 9 } else { 7 };
        symbol += 1;
    }
    lengths
};
