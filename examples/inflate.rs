//! Decompresses a gzip file with huffkraft's bit reader, symbol decoder and DEFLATE tables.
//!
//! ```text
//! cargo run --release --example inflate -- INPUT.gz [OUTPUT]
//! ```
//!
//! Without `OUTPUT` it writes to standard output. It never replaces a file.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Write};
use std::{env, process::ExitCode, sync::LazyLock};

use huffkraft::bits::{self, LsbFirst};
use huffkraft::deflate::Tables;
use huffkraft::symbols::Decoder;

type Reader<'a> = bits::Reader<'a, LsbFirst>;
type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("inflate: {error}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    match &env::args_os().skip(1).collect::<Vec<_>>()[..] {
        [input] => gunzip(&fs::read(input)?, &mut io::stdout().lock()),
        [input, output] => {
            let input = fs::read(input)?;
            let result = gunzip(&input, &mut File::create_new(output)?);
            if result.is_err() {
                fs::remove_file(output)?;
            }
            result
        }
        _ => Err("usage: inflate INPUT.gz [OUTPUT]".into()),
    }
}

/// Decodes every member of a gzip file (RFC 1952).
pub fn gunzip(input: &[u8], sink: &mut dyn Write) -> Result<()> {
    let mut reader = Reader::new(input);
    let mut window = Window::new(sink);
    let mut dynamic = FIXED.clone();
    loop {
        skip_header(&mut reader, input)?;
        inflate(&mut reader, &mut dynamic, &mut window)?;
        let (crc, len) = window.end_member()?;
        reader.align();
        if (reader.read(32)?, reader.read(32)?) != (crc, len) {
            return Err("the data does not match its checksum or its length".into());
        }
        // Tape drives and some archivers pad a file with zeros.
        if input[byte_position(&reader)..].iter().all(|&byte| byte == 0) {
            return Ok(window.sink.flush()?);
        }
    }
}

fn byte_position(reader: &Reader) -> usize {
    (reader.position() / 8) as usize
}

fn skip_header(reader: &mut Reader, input: &[u8]) -> Result<()> {
    const HEADER_CRC: u32 = 2;
    const EXTRA: u32 = 4;
    const NAME: u32 = 8;
    const COMMENT: u32 = 16;
    const RESERVED: u32 = 0xe0;

    let start = byte_position(reader);
    if reader.read_bytes(3)? != [0x1f, 0x8b, 8] {
        return Err("not gzip data".into());
    }
    let flags = reader.read(8)?;
    if flags & RESERVED != 0 {
        return Err("the header sets a reserved flag".into());
    }
    let _time_and_system = reader.read_bytes(6)?;
    if flags & EXTRA != 0 {
        let len = reader.read(16)?;
        reader.read_bytes(len as usize)?;
    }
    for text in [NAME, COMMENT] {
        while flags & text != 0 && reader.read(8)? != 0 {}
    }
    let header = &input[start..byte_position(reader)];
    if flags & HEADER_CRC != 0 && reader.read(16)? != crc32fast::hash(header) & 0xffff {
        return Err("the header does not match its checksum".into());
    }
    Ok(())
}

/// Decodes one DEFLATE stream (RFC 1951).
fn inflate(reader: &mut Reader, dynamic: &mut Decoders, window: &mut Window) -> Result<()> {
    loop {
        let last = reader.read(1)? == 1;
        match reader.read(2)? {
            0 => copy_stored(reader, window)?,
            1 => decode_block(reader, &FIXED, window)?,
            2 => {
                let tables = Tables::read(reader)?;
                dynamic.literals.rebuild(tables.literal_code())?;
                dynamic.distances.rebuild(tables.distance_code())?;
                decode_block(reader, dynamic, window)?;
            }
            _ => return Err("a block has the reserved type".into()),
        }
        if last {
            return Ok(());
        }
    }
}

fn copy_stored(reader: &mut Reader, window: &mut Window) -> Result<()> {
    reader.align();
    let len = reader.read(16)?;
    if reader.read(16)? != len ^ 0xffff {
        return Err("a stored block's length does not match its complement".into());
    }
    let bytes = reader.read_bytes(len as usize)?;
    window.make_room()?;
    window.bytes[window.len..][..bytes.len()].copy_from_slice(bytes);
    window.len += bytes.len();
    Ok(())
}

#[derive(Clone)]
struct Decoders {
    literals: Decoder<LsbFirst>,
    distances: Decoder<LsbFirst>,
}

static FIXED: LazyLock<Decoders> = LazyLock::new(|| {
    let tables = Tables::fixed();
    let decoder = |code| Decoder::new(code).expect("the fixed codes are complete");
    Decoders {
        literals: decoder(tables.literal_code()),
        distances: decoder(tables.distance_code()),
    }
});

/// The least value and the number of extra bits of each symbol: the extra bits grow by one after
/// every `group` symbols, but for the first two groups, which have none.
const fn ranges<const N: usize>(mut least: u32, group: usize) -> [(u32, u32); N] {
    let mut ranges = [(0, 0); N];
    let mut symbol = 0;
    while symbol < N {
        let extra_bits = (symbol / group).saturating_sub(1) as u32;
        ranges[symbol] = (least, extra_bits);
        least += 1 << extra_bits;
        symbol += 1;
    }
    ranges
}

const END_OF_BLOCK: u32 = 256;
const DISTANCES: [(u32, u32); 30] = ranges(1, 2);
const LENGTHS: [(u32, u32); 29] = {
    let mut lengths = ranges(3, 4);
    lengths[28] = (258, 0);
    lengths
};

fn decode_block(shared: &mut Reader, decoders: &Decoders, window: &mut Window) -> Result<()> {
    // Local copies of the reader and the length stay in registers.
    let mut reader = shared.clone();
    loop {
        window.make_room()?;
        let (bytes, mut len) = (&mut *window.bytes, window.len);
        while len < FULL {
            let symbol = decoders.literals.decode(&mut reader)?;
            if symbol < END_OF_BLOCK {
                bytes[len] = symbol as u8;
                len += 1;
            } else if symbol == END_OF_BLOCK {
                (*shared, window.len) = (reader, len);
                return Ok(());
            } else {
                let count = read_value(&mut reader, &LENGTHS, symbol - END_OF_BLOCK - 1)?;
                let symbol = decoders.distances.decode(&mut reader)?;
                let distance = read_value(&mut reader, &DISTANCES, symbol)?;
                let from = len.checked_sub(distance).ok_or("a match starts before the data")?;
                copy_match(bytes, from, len, count);
                len += count;
            }
        }
        window.len = len;
    }
}

#[inline(always)]
fn read_value(reader: &mut Reader, ranges: &[(u32, u32)], symbol: u32) -> Result<usize> {
    let &(least, extra_bits) = ranges.get(symbol as usize).ok_or("a reserved symbol is used")?;
    Ok((least + reader.read(extra_bits)?) as usize)
}

/// Copies in steps of a fixed size, which may write a little past the match.
#[inline(always)]
fn copy_match(bytes: &mut [u8; CAPACITY], mut from: usize, mut to: usize, count: usize) {
    const STEP: usize = 32;
    let end = to + count;
    loop {
        bytes.copy_within(from..from + STEP, to);
        let distance = to - from;
        if end - to <= distance.min(STEP) {
            return;
        } else if distance < STEP {
            // A near match repeats itself, so it can now be read from twice as far.
            to += distance;
        } else {
            (from, to) = (from + STEP, to + STEP);
        }
    }
}

/// How far back a match can reach.
const HISTORY: usize = 1 << 15;
/// The length at which the window is written out.
const FULL: usize = 1 << 17;
/// A stored block or a match always fits in a window that is not full.
const CAPACITY: usize = FULL + (1 << 16);

/// The latest output of one member.
struct Window<'a> {
    bytes: Box<[u8; CAPACITY]>,
    len: usize,
    /// How many of `bytes` the sink already has.
    written: usize,
    crc: crc32fast::Hasher,
    member_len: u32,
    sink: &'a mut dyn Write,
}

impl<'a> Window<'a> {
    fn new(sink: &'a mut dyn Write) -> Self {
        let bytes = vec![0; CAPACITY].try_into().expect("the lengths are equal");
        Self { bytes, len: 0, written: 0, crc: crc32fast::Hasher::new(), member_len: 0, sink }
    }

    fn write_out(&mut self) -> io::Result<()> {
        let fresh = &self.bytes[self.written..self.len];
        self.crc.update(fresh);
        self.member_len = self.member_len.wrapping_add(fresh.len() as u32);
        self.sink.write_all(fresh)
    }

    fn make_room(&mut self) -> io::Result<()> {
        if self.len >= FULL {
            self.write_out()?;
            self.bytes.copy_within(self.len - HISTORY..self.len, 0);
            (self.len, self.written) = (HISTORY, HISTORY);
        }
        Ok(())
    }

    /// Returns the member's checksum and its length modulo 2^32, and forgets it.
    fn end_member(&mut self) -> io::Result<(u32, u32)> {
        self.write_out()?;
        (self.len, self.written) = (0, 0);
        Ok((std::mem::take(&mut self.crc).finalize(), std::mem::take(&mut self.member_len)))
    }
}
