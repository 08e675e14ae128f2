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

/// The checksum of version 2. `record` is the header and the body.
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

/// Returns the original bytes of a block that lists no passes, and the lengths of its parts.
fn body(block: &Header, body: &[u8]) -> Option<(Vec<u8>, Vec<usize>)> {
    let (planes, part_lens) = parts(block.more, body, block.len)?;
    let (width, count) = (block.width, block.len / block.width);
    let source = |i: usize| if i < count * width { i % width * count + i / width } else { i };
    Some(((0..block.len).map(|i| planes[source(i)]).collect(), part_lens))
}

/// The passes of a block. A pass that is not used has its default.
#[derive(Clone, Debug, Default)]
pub struct Passes {
    pub skip: usize,
    /// The fill, and the number of elements that are kept.
    pub mask: Option<(u64, usize)>,
    pub rotation: usize,
    pub lags: Option<Vec<usize>>,
    pub base: u64,
    pub centre: u64,
}

/// Also returns whether the first part has a header.
fn passes(input: &mut &[u8], width: usize) -> Option<(Passes, bool)> {
    let (mut passes, mut last) = (Passes::default(), 1);
    let mut get = |len| number(input, len);
    let within =
        |value: u64, end: usize| (1..end as u64).contains(&value).then_some(value as usize);
    loop {
        let pass = get(1)?;
        match pass {
            0 | 1 => return Some((passes, pass == 1)),
            _ if pass <= last => return None,
            2 => passes.skip = within(get(1)?, width)?,
            3 => passes.mask = Some((get(width)?, get(3)? as usize)),
            4 => passes.rotation = within(get(1)?, 8 * width)?,
            5 => {
                let order = get(1).filter(|&order| order <= 3)?;
                passes.lags =
                    Some((0..order).map(|_| within(get(2)?, 32_769)).collect::<Option<_>>()?);
                passes.base = if order > 0 { get(width)? } else { 0 };
                passes.centre = get(width)?;
            }
            _ => return None,
        }
        last = pass;
    }
}

fn body_with_passes(block: &Header, mut body: &[u8]) -> Option<(Vec<u8>, Vec<usize>)> {
    let (width, bits) = (block.width, 8 * block.width);
    let (passes, more) = passes(&mut body, width)?;
    let count = block.len.checked_sub(passes.skip)? / width;
    let kept = passes.mask.map_or(count, |(_, kept)| kept);
    require(count > 0 && kept <= count)?;
    let (head, tail) = body.split_off(..block.len - count * width)?.split_at(passes.skip);
    let bitmap_len = if passes.mask.is_some() { count.div_ceil(8) } else { 0 };
    let (bytes, part_lens) = parts(more, body, width * kept + bitmap_len)?;

    let modulus = 1u128 << bits;
    let element =
        |i: usize| (0..width).map(|plane| u128::from(bytes[plane * kept + i]) << (8 * plane)).sum();
    let mut elements: Vec<u128> = (0..kept).map(element).collect();
    if let Some(lags) = &passes.lags {
        for x in &mut elements {
            *x = if *x % 2 == 0 { *x / 2 } else { modulus - x.div_ceil(2) };
            *x = (*x + u128::from(passes.centre)) % modulus;
        }
        for (nth, &lag) in lags.iter().enumerate().rev() {
            for i in 0..kept {
                let outside = if nth == 0 { passes.base.into() } else { 0 };
                elements[i] =
                    (elements[i] + i.checked_sub(lag).map_or(outside, |i| elements[i])) % modulus;
            }
        }
    }
    let turn = |x: u128| (x >> passes.rotation | x << (bits - passes.rotation)) % modulus;
    let (mut elements, mut original) = (elements.into_iter().map(turn), head.to_vec());
    let bit = |i: usize| bytes[width * kept + i / 8] >> (i % 8) & 1 == 1;
    for i in 0..count {
        let element = match passes.mask {
            Some((fill, _)) if !bit(i) => fill.into(),
            _ => elements.next()?,
        };
        original.extend(&element.to_le_bytes()[..width]);
    }
    require(elements.len() == 0 && !(count..8 * bitmap_len).any(bit))?;
    Some(([&original, tail].concat(), part_lens))
}

/// The body of a block that holds `original` after any `passes`, in one part. `kept` is filled in.
pub fn write_body(width: usize, passes: &Passes, original: &[u8]) -> Vec<u8> {
    let (bits, modulus) = (8 * width, 1u128 << (8 * width));
    let whole = original[passes.skip..].chunks_exact(width);
    let edges = [&original[..passes.skip], whole.remainder()].concat();
    let mut elements =
        Vec::from_iter(whole.map(|mut element| u128::from(number(&mut element, width).unwrap())));
    let (mut out, mut bitmap) = (Vec::new(), Vec::new());
    let mut put = |value: u64, len: usize| out.extend(&value.to_le_bytes()[..len]);
    if passes.skip > 0 {
        put(2 | (passes.skip as u64) << 8, 2);
    }
    if let Some((fill, _)) = passes.mask {
        let bits_of = |eight: &[u128]| {
            eight.iter().rfold(0, |bits, &x| 2 * bits + u8::from(x != fill.into()))
        };
        bitmap.extend(elements.chunks(8).map(bits_of));
        elements.retain(|&x| x != fill.into());
        put(3, 1);
        put(fill, width);
        put(elements.len() as u64, 3);
    }
    if passes.rotation > 0 {
        put(4 | (passes.rotation as u64) << 8, 2);
        elements
            .iter_mut()
            .for_each(|x| *x = (*x << passes.rotation | *x >> (bits - passes.rotation)) % modulus);
    }
    if let Some(lags) = &passes.lags {
        put(5 | (lags.len() as u64) << 8, 2);
        let less = |x: u128, y: u128| (x + modulus - y % modulus) % modulus;
        for (nth, &lag) in lags.iter().enumerate() {
            put(lag as u64, 2);
            for i in (0..elements.len()).rev() {
                let outside = if nth == 0 { passes.base.into() } else { 0 };
                elements[i] =
                    less(elements[i], i.checked_sub(lag).map_or(outside, |i| elements[i]));
            }
        }
        put(passes.base, if lags.is_empty() { 0 } else { width });
        put(passes.centre, width);
        for x in &mut elements {
            *x = less(*x, passes.centre.into());
            *x = if *x < modulus / 2 { 2 * *x } else { 2 * (modulus - *x) - 1 };
        }
    }
    let planes =
        (0..width).flat_map(|plane| elements.iter().map(move |x| (x >> (8 * plane)) as u8));
    let streams = Vec::from_iter(planes.chain(bitmap));
    let mut part = vec![0; streams.len() + 1];
    let size = huffkraft::block::Encoder::new().encode(&streams, &mut part).unwrap();
    [&out[..], &[0], &edges, &part[..size]].concat()
}

/// A frame of version 2 with checksums, whose one block lists passes in `body`. `None` if that is too long.
pub fn write_frame(width: usize, body: &[u8], original: &[u8]) -> Option<Vec<u8>> {
    require(body.len() <= original.len() + 1)?;
    let fields = u64::from(width.ilog2()) << 2
        | 1 << 4
        | (original.len() as u64 - 1) << 5
        | (body.len() as u64) << 22;
    let header = &fields.to_le_bytes()[..5];
    let record = [header, body].concat();
    let checksum = crc(0, original, &record).to_le_bytes();
    Some([b"\x89HKF\x12", &record[..], &checksum[..4], &[2], header, &[1, 8]].concat())
}

/// Returns `None` if `all` breaks any rule.
pub fn parse(all: &[u8]) -> Option<Parsed> {
    let (mut input, mut parsed) = (all, Parsed::default());
    loop {
        require(input.split_off(..4)? == b"\x89HKF")?;
        let descriptor = number(&mut input, 1)?;
        require([0x01, 0x02, 0x11, 0x12].contains(&descriptor))?;
        let (version, checksums, mut offset) = (descriptor % 16, descriptor > 16, 0);
        loop {
            let (start, mut headers, mut sum) = (offset, Vec::new(), 0);
            while headers.len() < 5 * 1024 && input.first()? % 4 == 0 {
                let (record, position) = (input, all.len() - input.len());
                let block = header(&mut input)?;
                let read = if version == 2 && block.more { body_with_passes } else { body };
                let (original, part_lens) = read(&block, input.split_off(..block.size)?)?;
                if checksums {
                    let checksum = number(&mut input, 4)?;
                    let record = &record[..5 + block.size];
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
