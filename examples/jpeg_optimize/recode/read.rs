//! From marker to marker through a file.

use std::mem;

use huffkraft::jpeg::Class;

use super::decode::{Decoders, read_scan};
use super::tables::Tables;
use super::{
    APP2, DAC, DHT, DQT, DRI, EOI, Frame, Picture, RST0, RST7, Result, SOF0, SOI, SOS, Scan, TEM,
};

const ENDED_EARLY: &str = "the file ended early";

pub fn read(jpeg: &[u8]) -> Result<Picture<'_>> {
    let mut rest = jpeg.strip_prefix(&[0xff, SOI]).ok_or("not a JPEG")?;
    let mut tables = Tables::new();
    let (mut frame, mut scans, mut segments) = (None, Vec::new(), Vec::new());
    let (mut restart_interval, mut scans_can_join) = (0, true);
    let mut is_whole = false;

    loop {
        let segment = match next_segment(&mut rest) {
            Ok(Some(segment)) => segment,
            // With every pixel read, the picture ends here whether or not a marker says so.
            Err(error) if !is_whole => return Err(error),
            _ => break,
        };
        let (marker, body) = (segment[1], &segment[4..]);
        if let Some(kind) = unsupported(marker, body) {
            return Err(format!("{kind} JPEG is not supported, only baseline").into());
        }
        match marker {
            DHT | DRI if is_whole => {}
            // It matters only to arithmetic coding.
            DAC => {}
            DHT => tables.define(body)?,
            DRI => {
                restart_interval =
                    u16::from_be_bytes(body.try_into().or(Err("the restart interval is corrupt"))?)
            }
            SOS => {
                let frame = frame.as_mut().ok_or("a scan comes before the frame header")?;
                let (components, decoders) = scan_header(body, frame, &tables, &scans)?;
                let scan =
                    Scan { segments: mem::take(&mut segments), components, restart_interval };
                read_scan(&mut rest, frame, &scan, &decoders)?;
                scans.push(scan);
                let scanned: usize = scans.iter().map(|scan| scan.components.len()).sum();
                is_whole = scanned == frame.components.len();
            }
            _ => {
                if marker == SOF0 && frame.replace(Frame::new(body, rest.len())?).is_some() {
                    return Err("there are two frame headers".into());
                }
                scans_can_join &= marker != DQT || scans.is_empty();
                segments.extend(segment);
            }
        }
    }

    let frame = frame.filter(|_| is_whole);
    let frame = frame.ok_or("the file ends before every component has a scan")?;
    Ok(Picture { frame, scans, segments, trailer: rest, scans_can_join })
}

/// A segment from its marker on, or none at the end of the picture.
///
/// Like libjpeg, it passes over stray bytes, and over markers that stand for nothing here.
fn next_segment<'a>(rest: &mut &'a [u8]) -> Result<Option<&'a [u8]>> {
    loop {
        match **rest {
            [] => return Err(ENDED_EARLY.into()),
            [..0xff, ..] | [0xff] | [0xff, 0xff, ..] => *rest = &rest[1..],
            [0xff, 0 | TEM | RST0..=RST7, ..] => *rest = &rest[2..],
            // A segment that no decoder needs, with a length too small to count itself.
            [0xff, 0xdc | 0xe0..=0xef | 0xfe, 0, 0 | 1, ..] => *rest = &rest[4..],
            [0xff, EOI, ..] => {
                *rest = &rest[2..];
                return Ok(None);
            }
            [0xff, SOF0..RST0 | SOS.., high, low, ..] if [high, low] >= [0, 2] => {
                let len = 2 + usize::from(u16::from_be_bytes([high, low]));
                return Ok(Some(rest.split_off(..len).ok_or(ENDED_EARLY)?));
            }
            [_, _, _, _, ..] => return Err("a segment is corrupt".into()),
            _ => return Err(ENDED_EARLY.into()),
        }
    }
}

fn unsupported(marker: u8, body: &[u8]) -> Option<&'static str> {
    Some(match marker {
        0xc1 => "extended sequential",
        0xc2 => "progressive",
        0xc3 => "lossless",
        0xc5..=0xc7 | 0xde | 0xdf => "hierarchical",
        0xc9..=0xcb | 0xcd..=0xcf => "arithmetic-coded",
        0xf7 => "lossless (JPEG-LS)",
        // Its index gives the offsets of further pictures, which recoding would move.
        APP2 if body.starts_with(b"MPF\0") => "multi-picture",
        _ => return None,
    })
}

fn scan_header(
    header: &[u8],
    frame: &Frame,
    tables: &Tables,
    earlier: &[Scan],
) -> Result<(Vec<usize>, Vec<Decoders>)> {
    // The last three bytes matter only in progressive files.
    let specs = match *header {
        [count @ 1..=4, ref specs @ .., _, _, _] if specs.len() == 2 * usize::from(count) => specs,
        _ => return Err("a scan header is corrupt".into()),
    };
    let (mut components, mut decoders) = (Vec::new(), Vec::new());
    for spec in specs.chunks(2) {
        let is_new = |index| {
            !components.contains(&index)
                && earlier.iter().all(|scan| !scan.components.contains(&index))
        };
        let index =
            (0..frame.components.len()).find(|&i| frame.components[i].id == spec[0] && is_new(i));
        components.push(index.ok_or("a scan has an unknown or repeated component")?);

        let dc = tables.decoder(Class::Dc, spec[1] >> 4)?;
        decoders.push([dc, tables.decoder(Class::Ac, spec[1] & 0xf)?]);
    }
    if !frame.can_interleave(&components) {
        return Err("a scan has more than 10 blocks in a unit".into());
    }
    Ok((components, decoders))
}
