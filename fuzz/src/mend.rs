//! Sound checksums and indexes around any blocks, so that damage to those reaches the kernels.

use crate::frame_reference as reference;
use crate::frame_reference::write::{VERSION_3, WITH_BASE};
use crate::len::INDEX;

/// The bit of a frame's descriptor.
pub const CHECKSUMS: u8 = 0x10;

#[derive(Clone, Copy)]
pub struct Header {
    pub width: usize,
    pub more: bool,
    pub len: usize,
    pub size: usize,
}

pub struct Record {
    pub header: Header,
    pub body: Vec<u8>,
}

impl Header {
    /// `None` if another kind of record, or nothing, comes next.
    fn take(input: &mut &[u8]) -> Option<Self> {
        let &[a, b, c, d, e] = input.split_off(..5)?.first_chunk()?;
        let fields = u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
        let (len, size) = ((fields >> 5 & 0x1FFFF) as usize + 1, (fields >> 22) as usize);
        (a % 4 == 0).then_some(Self { width: 1 << (a >> 2 & 3), more: a & 16 != 0, len, size })
    }

    pub fn to_bytes(self) -> [u8; 5] {
        let flags = u64::from(self.width.ilog2()) << 2 | u64::from(self.more) << 4;
        let fields = flags | (self.len as u64 - 1) << 5 | (self.size as u64) << 22;
        *fields.to_le_bytes().first_chunk().unwrap()
    }
}

/// The descriptor of the frame at the front of `input`, and its blocks up to the first index.
pub fn take_apart(input: &[u8]) -> (u8, Vec<Record>) {
    let descriptor = input.get(4).copied().unwrap_or(0);
    let (mut rest, mut records) = (input.get(5..).unwrap_or_default(), Vec::new());
    while let Some(header) = Header::take(&mut rest) {
        let size = header.size.min(rest.len());
        records.push(Record { header: Header { size, ..header }, body: rest[..size].to_vec() });
        rest = rest.get(size + 4 * usize::from(descriptor & CHECKSUMS != 0)..).unwrap_or_default();
    }
    let descriptor = match descriptor % 4 {
        version @ (1 | 2) => descriptor & CHECKSUMS | version,
        _ if descriptor & WITH_BASE == WITH_BASE => WITH_BASE,
        _ => descriptor & CHECKSUMS | VERSION_3 & !CHECKSUMS,
    };
    (descriptor, records)
}

pub fn frame(descriptor: u8, records: &[Record], base: &[u8]) -> Vec<u8> {
    let checksums = descriptor & CHECKSUMS != 0;
    let (mut frame, mut offset) = ([&b"\x89HKF"[..], &[descriptor]].concat(), 0);
    let (full, last) = records.split_at(records.len() / INDEX * INDEX);
    for group in full.chunks(INDEX).chain([last]) {
        let (mut index, mut sum, start) = (vec![2 - u8::from(group.len() == INDEX)], 0u32, offset);
        for record in group {
            let (header, at) = (record.header.to_bytes(), frame.len());
            index.extend(header);
            frame.extend(header);
            frame.extend(&record.body);
            if checksums {
                let checksum = match descriptor % 16 {
                    1 => reference::hash(&frame[at..], offset),
                    _ => {
                        let original = reference::original(descriptor, base, &frame[at..]);
                        reference::crc(offset, &original.unwrap_or_default(), &frame[at..])
                    }
                } as u32;
                frame.extend(checksum.to_le_bytes());
                sum = sum.wrapping_add(checksum);
            }
            offset += record.header.len as u64;
        }
        let sealed = start > 0 || group.len() > 1;
        let footer = group.len() as u16 | u16::from(checksums) << 11 | u16::from(sealed) << 12;
        if sealed {
            index.extend(start.to_le_bytes().into_iter().chain(sum.to_le_bytes()));
            index.extend((reference::hash(&index, footer.into()) as u32).to_le_bytes());
        }
        frame.extend(index);
        frame.extend(footer.to_le_bytes());
    }
    frame
}
