//! A second frame decoder, written from `docs/format-frame.md`. It shares only the block codec.

pub mod any;
pub mod breach;
pub mod column;
mod plan;
pub mod write;

use std::ops::Range;

use twox_hash::XxHash3_64;

pub use column::Pass;

#[derive(Debug, Default)]
pub struct Parsed {
    pub original: Vec<u8>,
    pub blocks: Vec<Block>,
}

#[derive(Debug)]
pub struct Block {
    /// Where it is in the input, with its header and checksum.
    pub bytes: Range<usize>,
    pub width: usize,
    pub part_lens: Vec<usize>,
    /// In the order of its plan.
    pub passes: Vec<Pass>,
}

struct Header {
    width: usize,
    more: bool,
    len: usize,
    size: usize,
}

fn require(rule: bool) -> Option<()> {
    rule.then_some(())
}

fn number(input: &mut &[u8], len: usize) -> Option<u64> {
    input.split_off(..len).map(column::element)
}

pub fn hash(bytes: &[u8], seed: u64) -> u64 {
    XxHash3_64::oneshot_with_seed(seed, bytes) % (1 << 32)
}

fn header(input: &mut &[u8]) -> Option<Header> {
    let bits = number(input, 5)?;
    let field = |first: u32, count: u32| (bits >> first) as usize % (1 << count);
    let (len, size) = (field(5, 17) + 1, field(22, 18));
    require(field(0, 2) == 0 && size >= 1 && size <= len + 1)?;
    Some(Header { width: 1 << field(2, 2), more: field(4, 1) == 1, len, size })
}

/// The checksum from version 2 on. `record` is the header and the body.
pub fn crc(offset: u64, original: &[u8], record: &[u8]) -> u64 {
    let covered = [&offset.to_le_bytes(), original, &record[..record.len().min(1024)]].concat();
    crc32fast::hash(&covered).into()
}

/// Returns the `total` bytes that the parts of `body` hold, and the length of each.
fn parts(mut more: bool, mut body: &[u8], total: usize) -> Option<(Vec<u8>, Vec<usize>)> {
    let (mut bytes, mut part_lens) = (Vec::new(), Vec::new());
    while bytes.len() < total {
        let (mut len, mut size) = (total - bytes.len(), body.len());
        if more {
            let part = header(&mut body)?;
            require(part.width == 1 && part.len < len && part.size < body.len())?;
            (len, size, more) = (part.len, part.size, part.more);
        }
        let mut part = vec![0; len];
        huffkraft::block::Decoder::new().decode(body.split_off(..size)?, &mut part).ok()?;
        bytes.extend(part);
        part_lens.push(len);
    }
    Some((bytes, part_lens))
}

/// Returns the original bytes of a block that lists no plan.
fn body(header: &Header, body: &[u8]) -> Option<(Vec<u8>, Block)> {
    let (planes, part_lens) = parts(header.more, body, header.len)?;
    let (width, count) = (header.width, header.len / header.width);
    let source = |i: usize| if i < count * width { i % width * count + i / width } else { i };
    let block = Block { width, part_lens, passes: Vec::new(), bytes: 0..0 };
    Some(((0..header.len).map(|i| planes[source(i)]).collect(), block))
}

/// Takes a block's header and body from `input`, and returns its original bytes.
fn block(descriptor: u64, base: Option<&[u8]>, input: &mut &[u8]) -> Option<(Vec<u8>, Block)> {
    let (header, version) = (header(input)?, descriptor % 16);
    let rules = plan::Rules { version, base: base.filter(|_| descriptor >> 5 == 2) };
    let coded = input.split_off(..header.size)?;
    if version >= 2 && header.more {
        plan::body(&header, coded, rules)
    } else {
        body(&header, coded)
    }
}

/// What a header and a body hold, whatever the checksum.
pub fn original(descriptor: u8, base: &[u8], mut record: &[u8]) -> Option<Vec<u8>> {
    Some(block(descriptor.into(), Some(base), &mut record)?.0)
}

/// Returns `None` if `all` breaks any rule.
pub fn parse(all: &[u8]) -> Option<Parsed> {
    parse_against(None, all)
}

pub fn parse_against(base: Option<&[u8]>, all: &[u8]) -> Option<Parsed> {
    let (mut input, mut parsed) = (all, Parsed::default());
    loop {
        require(input.split_off(..4)? == b"\x89HKF")?;
        let descriptor = number(&mut input, 1)?;
        require([0x01, 0x02, 0x11, 0x12, 0x23, 0x33, 0x53].contains(&descriptor))?;
        let (version, checksums, mut offset) = (descriptor % 16, descriptor & 16 != 0, 0);
        loop {
            let (start, mut headers, mut sum) = (offset, Vec::new(), 0);
            while headers.len() < 5 * 1024 && input.first()? % 4 == 0 {
                let (record, position) = (input, all.len() - input.len());
                let (original, found) = block(descriptor, base, &mut input)?;
                let record = &record[..record.len() - input.len()];
                if checksums {
                    let checksum = number(&mut input, 4)?;
                    require(
                        checksum
                            == if version == 1 {
                                hash(record, offset)
                            } else {
                                crc(offset, &original, record)
                            },
                    )?;
                    sum = (sum + checksum) % (1 << 32);
                }
                headers.extend_from_slice(&record[..5]);
                offset += original.len() as u64;
                parsed.original.extend(original);
                let bytes = position..all.len() - input.len();
                parsed.blocks.push(Block { bytes, ..found });
            }

            let (index, count) = (input, headers.len() as u64 / 5);
            let sealed = start > 0 || count > 1;
            let footer = count + (u64::from(checksums) << 11) + (u64::from(sealed) << 12);
            require(number(&mut input, 1)? == if count == 1024 { 1 } else { 2 })?;
            require(input.split_off(..headers.len())? == headers)?;
            if sealed {
                require(number(&mut input, 8)? == start && number(&mut input, 4)? == sum)?;
                let covered = &index[..index.len() - input.len()];
                require(number(&mut input, 4)? == hash(covered, footer))?;
            }
            require(number(&mut input, 2)? == footer)?;
            if count < 1024 {
                break;
            }
        }
        if input.is_empty() {
            return Some(parsed);
        }
    }
}
