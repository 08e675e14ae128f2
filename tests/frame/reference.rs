//! A second frame decoder, written from `docs/format-frame.md`. It shares only the block codec.

use std::ops::Range;

use twox_hash::XxHash3_64;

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
    Some(input.split_off(..len)?.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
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

/// Returns a block's original bytes, and the lengths of its parts.
fn body(block: &Header, mut body: &[u8]) -> Option<(Vec<u8>, Vec<usize>)> {
    let (mut planes, mut part_lens) = (Vec::new(), Vec::new());
    let mut more = block.more;
    while planes.len() < block.len {
        let (mut len, mut size) = (block.len - planes.len(), body.len());
        if more {
            let part = header(&mut body)?;
            require(part.width == 1 && part.len < len && part.size < body.len())?;
            (len, size, more) = (part.len, part.size, part.more);
        }
        let mut part = vec![0; len];
        huffkraft::block::Decoder::new().decode(body.split_off(..size)?, &mut part).ok()?;
        planes.extend(part);
        part_lens.push(len);
    }
    let (width, count) = (block.width, block.len / block.width);
    let source = |i: usize| if i < count * width { i % width * count + i / width } else { i };
    Some(((0..block.len).map(|i| planes[source(i)]).collect(), part_lens))
}

/// Returns `None` if `all` breaks any rule.
pub fn parse(all: &[u8]) -> Option<Parsed> {
    let (mut input, mut parsed) = (all, Parsed::default());
    loop {
        require(input.split_off(..4)? == b"\x89HKF")?;
        let descriptor = number(&mut input, 1)?;
        require(descriptor == 0x01 || descriptor == 0x11)?;
        let (checksums, mut offset) = (descriptor == 0x11, 0);
        loop {
            let (start, mut headers, mut sum) = (offset, Vec::new(), 0);
            while headers.len() < 5 * 1024 && input.first()? % 4 == 0 {
                let (record, position) = (input, all.len() - input.len());
                let block = header(&mut input)?;
                let (original, part_lens) = body(&block, input.split_off(..block.size)?)?;
                if checksums {
                    let checksum = number(&mut input, 4)?;
                    require(checksum == hash(&record[..5 + block.size], offset))?;
                    sum = (sum + checksum) % (1 << 32);
                }
                headers.extend_from_slice(&record[..5]);
                offset += block.len as u64;
                parsed.original.extend(original);
                let bytes = position..all.len() - input.len();
                parsed.blocks.push(Block { bytes, width: block.width, part_lens });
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
