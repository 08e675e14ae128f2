//! The forms that have no code.

use super::form::Form;
use crate::Error;

pub(crate) fn store(src: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
    write(Form::Stored, src, dst)
}

pub(crate) fn repeat(byte: u8, dst: &mut [u8]) -> Result<usize, Error> {
    write(Form::Repeated, &[byte], dst)
}

/// The bytes of `block`, if it is a stored one of `len`.
pub(crate) fn stored_bytes(block: &[u8], len: usize) -> Option<&[u8]> {
    block.strip_prefix(&[Form::Stored as u8]).filter(|bytes| bytes.len() == len)
}

/// The byte of `block`, if it is a repeated one.
pub(crate) fn repeated_byte(block: &[u8]) -> Option<u8> {
    block.strip_prefix(&[Form::Repeated as u8]).filter(|byte| byte.len() == 1).map(|byte| byte[0])
}

fn write(form: Form, body: &[u8], dst: &mut [u8]) -> Result<usize, Error> {
    let block = dst.get_mut(..=body.len()).ok_or(Error::BufferTooSmall)?;
    block[0] = form as u8;
    block[1..].copy_from_slice(body);
    Ok(block.len())
}

/// The value of all the `bytes`, if there are any and they are the same.
pub(crate) fn only_value(bytes: &[u8]) -> Option<u8> {
    let (&first, &last) = (bytes.first()?, bytes.last()?);
    // A whole line apart, both sides of the comparison are aligned alike.
    let (front, rest) = bytes.split_at(bytes.len().min(64));
    let same =
        first == last && front[1..] == front[..front.len() - 1] && *rest == bytes[..rest.len()];
    same.then_some(first)
}
