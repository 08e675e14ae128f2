//! The stored form of a trained table: a magic number, a version, three codes' lengths and a checksum.

use crate::Error;
use crate::block::byte_code::ByteCode;
use crate::block::input::check_end;
use crate::block::streams::MAX_LENGTH;
use alloc::vec::Vec;
use core::array;

const MAGIC: &[u8; 4] = b"\x89HKT";
const VERSION: u8 = 1;
const CODE_LEN: usize = 256 / 2;

pub(super) fn write(codes: [&[u8; 256]; 3]) -> Vec<u8> {
    let mut saved = [&MAGIC[..], &[VERSION]].concat();
    saved.extend(
        codes.iter().flat_map(|lengths| lengths.as_chunks().0).map(|[low, high]| low | high << 4),
    );
    saved.extend(crc32fast::hash(&saved).to_le_bytes());
    saved
}

pub(super) fn read(saved: &[u8]) -> Result<[[u8; 256]; 3], Error> {
    if !saved.iter().zip(MAGIC).all(|(byte, expected)| byte == expected) {
        return Err(Error::NotATrainedTable);
    }
    let body = match saved.get(MAGIC.len()..) {
        Some([VERSION, body @ ..]) => body,
        Some(&[version, ..]) => return Err(Error::UnknownTableVersion { version }),
        _ => return Err(Error::Truncated),
    };
    check_end(body, 8 * (3 * CODE_LEN + 4))?;
    let codes: [[u8; 256]; 3] = array::from_fn(|code| {
        array::from_fn(|byte| body[code * CODE_LEN + byte / 2] >> (byte % 2 * 4) & 15)
    });
    for lengths in &codes {
        ByteCode::from_lengths(lengths).check_complete()?;
    }
    // Two lengths that changed places still make a code, but not the one that the records are in.
    let (summed, checksum) = saved.split_at(saved.len() - 4);
    let too_long = codes[..2].as_flattened().iter().any(|&length| usize::from(length) > MAX_LENGTH);
    if too_long
        || codes[1..].as_flattened().contains(&0)
        || checksum != crc32fast::hash(summed).to_le_bytes()
    {
        return Err(Error::InvalidCodeTable);
    }
    Ok(codes)
}
