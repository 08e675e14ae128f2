//! Decoding by comparing the input with every codeword.

use huffkraft::bits::{Order, Reader};
use huffkraft::code::Codebook;
use huffkraft::symbols::{Decoder, Error};

/// Checks each symbol and position that `decoder` finds in `bytes`, and the error at which it stops.
pub fn assert_agrees<O: Order>(
    code: &Codebook,
    decoder: &Decoder<O>,
    bytes: &[u8],
    msb_first: bool,
) {
    let bits = bits_of(bytes, msb_first);
    let (mut reader, mut at) = (Reader::<O>::new(bytes), 0);
    loop {
        let expected = decode(code, &bits[at..]);
        assert_eq!(decoder.decode(&mut reader), expected.map(|(symbol, _)| symbol));
        at += expected.map_or(0, |(_, length)| length);
        assert_eq!(reader.position(), at as u64);
        if expected.is_err() {
            return;
        }
    }
}

/// The bits of `bytes` in the order that they are read.
fn bits_of(bytes: &[u8], msb_first: bool) -> Vec<u8> {
    let bit = |at: usize| bytes[at / 8] >> if msb_first { 7 - at % 8 } else { at % 8 } & 1;
    (0..8 * bytes.len()).map(bit).collect()
}

/// The symbol at the start of `bits`, and the length of its codeword.
fn decode(codebook: &Codebook, bits: &[u8]) -> Result<(u32, usize), Error> {
    let mut error = Error::InvalidCode;
    for (symbol, codeword) in codebook.iter() {
        let length = usize::from(codeword.length());
        if (0..length).rev().zip(bits).all(|(at, &bit)| (codeword.bits() >> at) as u8 & 1 == bit) {
            if length <= bits.len() {
                return Ok((symbol, length));
            }
            error = Error::Truncated;
        }
    }
    Err(error)
}
