//! A JPEG is read into its coefficients, and written again from them.

mod decode;
mod encode;
mod frame;
mod read;
mod tables;

use std::error::Error;

use frame::Frame;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

// The markers (T.81, table B.1), each of which follows an FF byte.
const TEM: u8 = 0x01;
const SOF0: u8 = 0xc0;
const DHT: u8 = 0xc4;
const DAC: u8 = 0xcc;
const RST0: u8 = 0xd0;
const RST7: u8 = 0xd7;
const SOI: u8 = 0xd8;
const EOI: u8 = 0xd9;
const SOS: u8 = 0xda;
const DQT: u8 = 0xdb;
const DRI: u8 = 0xdd;
const APP2: u8 = 0xe2;

// The two AC symbols that have no coefficient.
const END_OF_BLOCK: u32 = 0x00;
const SIXTEEN_ZEROS: u32 = 0xf0;

struct Picture<'a> {
    frame: Frame,
    scans: Vec<Scan>,
    /// The segments after the last scan.
    segments: Vec<u8>,
    /// What follows the end marker, or in its absence the last whole segment.
    trailer: &'a [u8],
    /// Whether the scans need no quantization table to be defined between them.
    scans_can_join: bool,
}

struct Scan {
    /// The segments since the scan before, but for Huffman tables and restart intervals.
    segments: Vec<u8>,
    /// Indexes into the frame's.
    components: Vec<usize>,
    /// How many units of blocks lie between restart markers, or 0 for no markers.
    restart_interval: u16,
}

/// The same picture with optimal tables, in its own scans or in a single one if that is smaller.
pub fn recode(jpeg: &[u8], keep_restarts: bool) -> Result<Vec<u8>> {
    let mut picture = read::read(jpeg)?;
    if !keep_restarts {
        picture.scans.iter_mut().for_each(|scan| scan.restart_interval = 0);
    }
    let own = write(&picture, &picture.scans)?;
    let joined = joined_scan(&picture).map(|scan| write(&picture, &[scan])).transpose()?;
    Ok(joined.filter(|joined| joined.len() < own.len()).unwrap_or(own))
}

fn joined_scan(picture: &Picture<'_>) -> Option<Scan> {
    let components: Vec<_> = (0..picture.frame.components.len()).collect();
    let has_restarts = picture.scans.iter().any(|scan| scan.restart_interval > 0);
    let can_join =
        picture.scans_can_join && !has_restarts && picture.frame.can_interleave(&components);
    (picture.scans.len() > 1 && can_join).then(|| Scan {
        segments: picture.scans.iter().flat_map(|scan| &scan.segments).copied().collect(),
        components,
        restart_interval: 0,
    })
}

fn write(picture: &Picture<'_>, scans: &[Scan]) -> Result<Vec<u8>> {
    let mut jpeg = vec![0xff, SOI];
    let mut restart_interval = 0;
    for scan in scans {
        jpeg.extend(&scan.segments);
        if scan.restart_interval != restart_interval {
            restart_interval = scan.restart_interval;
            write_segment(DRI, &restart_interval.to_be_bytes(), &mut jpeg);
        }
        encode::write_scan(&picture.frame, scan, &mut jpeg)?;
    }
    Ok([&jpeg, &picture.segments, &[0xff, EOI][..], picture.trailer].concat())
}

fn write_segment(marker: u8, body: &[u8], jpeg: &mut Vec<u8>) {
    jpeg.extend([0xff, marker]);
    jpeg.extend((body.len() as u16 + 2).to_be_bytes());
    jpeg.extend(body);
}
