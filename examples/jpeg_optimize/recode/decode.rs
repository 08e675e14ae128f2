//! From a scan's bits to coefficients (T.81, F.2.2).

use std::ops::RangeInclusive;

use huffkraft::bits::{MsbFirst, Reader};

use super::frame::Block;
use super::tables::TableDecoder;
use super::{Frame, RST0, RST7, Result, SIXTEEN_ZEROS, SOF0, Scan};

const MAX_DC_SIZE: u32 = 11;
const MAX_AC_SIZE: u32 = 10;

/// What 8-bit samples can give. Any two differ by a number of at most [`MAX_DC_SIZE`] bits.
const DC_RANGE: RangeInclusive<i32> = -1024..=1023;

/// For DC and for AC.
pub type Decoders = [TableDecoder; 2];

/// Fills the blocks of the scan's components, and leaves `rest` at the marker after it.
pub fn read_scan(
    rest: &mut &[u8],
    frame: &mut Frame,
    scan: &Scan,
    decoders: &[Decoders],
) -> Result<()> {
    let mut bytes = unstuff(rest);
    let mut reader = Reader::new(&bytes);
    let mut restarts = 0;
    let mut last_dc = [0; 4];
    for visit in frame.visits(&scan.components, scan.restart_interval) {
        if visit.restarts {
            pass_restart(rest, restarts)?;
            restarts = (restarts + 1) % 8;
            bytes = unstuff(rest);
            reader = Reader::new(&bytes);
            last_dc = [0; 4];
        }
        let block = read_block(&mut reader, &decoders[visit.place], &mut last_dc[visit.place])
            .map_err(|error| format!("a scan is corrupt: {error}"))?;
        if let Some(index) = visit.block {
            frame.components[scan.components[visit.place]].blocks[index] = block;
        }
    }
    Ok(())
}

/// Goes past the restart marker with this number, from 0 to 7. As in libjpeg, reserved markers and
/// the two restart markers before it count as stray bytes.
fn pass_restart(rest: &mut &[u8], number: u8) -> Result<()> {
    loop {
        match rest.split_off(..2).ok_or("the file ended early")?[1] {
            marker @ RST0..=RST7 => match (number + 8 - (marker - RST0)) % 8 {
                0 => return Ok(()),
                1 | 2 => {}
                _ => return Err("a restart marker is out of order".into()),
            },
            ..SOF0 => {}
            _ => return Err("a restart marker is missing".into()),
        }
        unstuff(rest);
    }
}

/// The bytes up to the next marker or the end of the file, without the zero that follows each FF.
fn unstuff(rest: &mut &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    loop {
        let plain = rest.iter().position(|&byte| byte == 0xff).unwrap_or(rest.len());
        bytes.extend(&rest[..plain]);
        *rest = &rest[plain..];
        match rest.get(1) {
            Some(0xff) => *rest = &rest[1..],
            Some(0) => {
                bytes.push(0xff);
                *rest = &rest[2..];
            }
            _ => return bytes,
        }
    }
}

fn read_block(
    reader: &mut Reader<'_, MsbFirst>,
    [dc, ac]: &Decoders,
    last_dc: &mut i32,
) -> Result<Block> {
    let size = dc.decode(reader)?;
    *last_dc += read_value(reader, size, MAX_DC_SIZE)?;
    if !DC_RANGE.contains(last_dc) {
        return Err("a DC coefficient is out of range".into());
    }
    let mut block = [0; 64];
    block[0] = *last_dc as i16;

    let mut index = 1;
    while index < block.len() {
        let symbol = ac.decode(reader)?;
        let (zeros, size) = (symbol as usize >> 4, symbol & 0xf);
        if size > 0 {
            let slot = block.get_mut(index + zeros).ok_or("a block has over 64 coefficients")?;
            *slot = read_value(reader, size, MAX_AC_SIZE)? as i16;
        } else if symbol != SIXTEEN_ZEROS {
            break;
        }
        index += zeros + 1;
    }
    Ok(block)
}

/// Numbers that start with a zero bit stand for the negative values of their size.
fn read_value(reader: &mut Reader<'_, MsbFirst>, size: u32, max_size: u32) -> Result<i32> {
    if size > max_size {
        return Err("a coefficient is too large for a baseline JPEG".into());
    }
    let bits = reader.read(size)? as i32;
    Ok(if bits < 1 << size >> 1 { bits - (1 << size) + 1 } else { bits })
}
