//! Decoding by comparing the input with every codeword.

use huffkraft::code::Codebook;
use huffkraft::symbols::Error;

/// The bits of `bytes` in the order that they are read.
pub fn bits_of(bytes: &[u8], msb_first: bool) -> Vec<u8> {
    let bit = |at: usize| bytes[at / 8] >> if msb_first { 7 - at % 8 } else { at % 8 } & 1;
    (0..8 * bytes.len()).map(bit).collect()
}

/// The symbol at the start of `bits`, and the length of its codeword.
pub fn decode(codebook: &Codebook, bits: &[u8]) -> Result<(u32, usize), Error> {
    let mut error = Error::InvalidCode;
    for (symbol, codeword) in codebook.iter() {
        let length = usize::from(codeword.length());
        if (0..length).rev().zip(bits).all(|(at, &bit)| (codeword.bits() >> at) as u8 & 1 == bit) {
            if length <= bits.len() {
                return Ok((symbol, length));
            }
            error = Error::EndedEarly;
        }
    }
    Err(error)
}
