//! Finds each plane of a block among its parts, which may end anywhere.

use super::parts::{Part, Parts};
use crate::numbers::Place;
use crate::{Error, block};

/// What is left of the latest part.
#[derive(Clone, Copy)]
enum Rest<'a> {
    Stored(&'a [u8]),
    Repeated(u8),
    /// It lies in the decoded planes already.
    Decoded,
}

/// Hands out the bytes of the parts, and copies none that can be read where they lie.
pub(super) struct Gatherer<'a> {
    codec: &'a mut block::Decoder,
    /// All of the block's body.
    body: &'a [u8],
    parts: Parts<'a>,
    rest: Rest<'a>,
    rest_len: usize,
    /// As long as all the parts, and filled from the front.
    decoded: &'a mut [u8],
    filled: usize,
}

impl<'a> Gatherer<'a> {
    pub fn new(
        codec: &'a mut block::Decoder,
        body: &'a [u8],
        parts: Parts<'a>,
        decoded: &'a mut [u8],
    ) -> Self {
        Self { codec, body, parts, rest: Rest::Decoded, rest_len: 0, decoded, filled: 0 }
    }

    /// Where the next `len` bytes are. The parts have that many left, and it is not zero.
    pub fn next(&mut self, len: usize) -> Result<Place, Error> {
        let start = self.filled;
        while self.filled < start + len {
            if self.rest_len == 0 {
                self.take_part()?;
            }
            let taken = self.rest_len.min(start + len - self.filled);
            let place = &mut self.decoded[self.filled..][..taken];
            self.rest_len -= taken;
            match self.rest {
                Rest::Stored(bytes) => {
                    self.rest = Rest::Stored(&bytes[taken..]);
                    if taken == len {
                        return Ok(Place::Body(
                            (bytes.as_ptr().addr() - self.body.as_ptr().addr()) as u32,
                        ));
                    }
                    place.copy_from_slice(&bytes[..taken]);
                }
                Rest::Repeated(0) if taken == len => return Ok(Place::Zeros),
                Rest::Repeated(byte) => place.fill(byte),
                Rest::Decoded => {}
            }
            self.filled += taken;
        }
        Ok(Place::Decoded(start as u32))
    }

    /// Copies the next bytes to `out`.
    pub fn copy_to(&mut self, out: &mut [u8]) -> Result<(), Error> {
        if !out.is_empty() {
            match self.next(out.len())? {
                Place::Zeros => out.fill(0),
                Place::Body(at) => out.copy_from_slice(&self.body[at as usize..][..out.len()]),
                Place::Decoded(at) => {
                    out.copy_from_slice(&self.decoded[at as usize..][..out.len()])
                }
            }
        }
        Ok(())
    }

    fn take_part(&mut self) -> Result<(), Error> {
        let Part { coded, len } = self.parts.take()?;
        if len > block::MAX_LEN {
            return Err(Error::BlockTooLong { len });
        }
        self.rest_len = len;
        self.rest = if let Some(bytes) = block::stored_bytes(coded, len) {
            Rest::Stored(bytes)
        } else if let Some(byte) = block::repeated_byte(coded) {
            Rest::Repeated(byte)
        } else {
            self.codec.decode(coded, &mut self.decoded[self.filled..][..len])?;
            Rest::Decoded
        };
        Ok(())
    }
}
