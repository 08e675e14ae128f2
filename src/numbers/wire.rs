//! The fields of a stored plan: little-endian numbers of fixed lengths.

use super::column::number;

/// Why a stored plan cannot be undone.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Unknown(u8),
    Invalid,
}

pub(super) fn check(sound: bool) -> Result<(), Fault> {
    if sound { Ok(()) } else { Err(Fault::Invalid) }
}

/// Takes a field of `len` bytes from the front of `src`.
pub(crate) fn get(src: &mut &[u8], len: usize) -> Result<u64, Fault> {
    src.split_off(..len).map(number).ok_or(Fault::Invalid)
}

/// Counts the bytes that it is given, and writes them while they fit.
pub(crate) struct Writer<'a> {
    dst: &'a mut [u8],
    pub(crate) len: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, len: 0 }
    }

    /// Writes the low `len` bytes of `value`.
    pub(crate) fn put(&mut self, value: u64, len: usize) {
        self.put_bytes(&value.to_le_bytes()[..len]);
    }

    pub(crate) fn put_bytes(&mut self, bytes: &[u8]) {
        if let Some(place) = self.dst.get_mut(self.len..self.len + bytes.len()) {
            place.iter_mut().zip(bytes).for_each(|(to, &byte)| *to = byte);
        }
        self.len += bytes.len();
    }
}
