//! Random access.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use huffkraft::frame::{Decoder, Encoder, Width};
use huffkraft::{Error, compress};

use crate::common::{BLOCK, cause, flushed, mixed, numbers, skewed};
use crate::reference;

#[test]
fn reads_match_a_cursor_on_the_original() {
    let pieces = [mixed(2 * BLOCK + 77), vec![], skewed(2100 * 5, 0), vec![9], numbers(4001, 4)];
    let frames = [
        compress(&pieces[0]),
        compress(&pieces[1]),
        flushed(Encoder::new(), pieces[2].chunks(5)),
        compress(&pieces[3]),
        flushed(Encoder::new().with_checksums(false).with_width(Width::Four), [&pieces[4][..]]),
    ];
    let (original, frames) = (pieces.concat(), frames.concat());
    let mut reader = Decoder::new().into_seek_reader(Cursor::new(&frames)).unwrap();
    let summary = reader.summary();
    assert_eq!(summary.decoded_len(), original.len() as u64);
    assert_eq!(summary.encoded_len(), frames.len() as u64);
    assert_eq!((summary.frames(), summary.blocks(), summary.has_checksums()), (5, 2105, false));
    assert_eq!(summary.widths().collect::<Vec<_>>(), [1, 4]);

    let mut model = Cursor::new(&original);
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let target = match rng.u8(..4) {
            0 => SeekFrom::Start(rng.u64(..original.len() as u64)),
            1 => SeekFrom::Current(rng.i64(-3000..3000)),
            _ => SeekFrom::End(rng.i64(-16_000..100)),
        };
        assert_eq!(reader.seek(target).ok(), model.seek(target).ok());
        let (len, mut found, mut expected) = (rng.u64(..2000), Vec::new(), Vec::new());
        reader.by_ref().take(len).read_to_end(&mut found).unwrap();
        model.by_ref().take(len).read_to_end(&mut expected).unwrap();
        assert_eq!(found, expected);
    }
}

#[test]
fn positions_out_of_range() {
    let mut reader = Decoder::new().into_seek_reader(Cursor::new(compress(b"abc"))).unwrap();
    assert_eq!(reader.seek(SeekFrom::End(-4)).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(reader.read(&mut [0; 9]).unwrap(), 3);
    assert_eq!(reader.seek(SeekFrom::Start(u64::MAX)).unwrap(), u64::MAX);
    assert_eq!(reader.read(&mut [0; 9]).unwrap(), 0);
    assert_eq!(reader.seek(SeekFrom::Current(1)).unwrap_err().kind(), ErrorKind::InvalidInput);
}

struct Watched<'a>(Cursor<&'a [u8]>, Vec<Range<usize>>);

impl Read for Watched<'_> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        let start = self.0.position() as usize;
        self.0.read(buf).inspect(|len| self.1.push(start..start + len))
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

#[test]
fn only_the_blocks_of_the_range_are_touched() {
    let src = skewed(1100 * 100, 0);
    let frame = flushed(Encoder::new(), src.chunks(100));
    let source = Watched(Cursor::new(&frame), Vec::new());
    let mut reader = Decoder::new().into_seek_reader(source).unwrap();
    let mut range = [0; 200];
    reader.seek(SeekFrom::Start(102_300)).unwrap();
    reader.read_exact(&mut range).unwrap();
    assert_eq!(range, src[102_300..102_500]);

    let reads = reader.into_inner().1;
    let blocks = reference::parse(&frame).unwrap().blocks;
    let touched = (0..blocks.len()).filter(|&i| {
        reads
            .iter()
            .any(|read| read.start < blocks[i].bytes.end && blocks[i].bytes.start < read.end)
    });
    assert_eq!(touched.collect::<Vec<_>>(), [1023, 1024]);
}

#[test]
fn tiny_frames_are_opened_in_few_reads() {
    let frames = compress(b"tiny").repeat(20_000);
    let source = Watched(Cursor::new(&frames), Vec::new());
    let reader = Decoder::new().into_seek_reader(source).unwrap();
    assert_eq!(reader.summary().decoded_len(), 80_000);
    assert!(reader.into_inner().1.len() < 40);
}

#[test]
fn a_damaged_block_leaves_the_others_readable() {
    let mut frame = flushed(Encoder::new(), [&b"one"[..], b"two", b"six"]);
    let second = reference::parse(&frame).unwrap().blocks[1].bytes.start;
    frame[second + 6] ^= 1;
    let mut reader = Decoder::new().into_seek_reader(Cursor::new(frame)).unwrap();
    let mut word_at = |position| {
        let mut word = [0; 3];
        reader.seek(SeekFrom::Start(position)).unwrap();
        reader.read_exact(&mut word).map(|()| word).map_err(cause)
    };
    assert_eq!(word_at(0), Ok(*b"one"));
    assert_eq!(word_at(3), Err(Error::ChecksumMismatch { block: 2 }));
    assert_eq!(word_at(3), Err(Error::ChecksumMismatch { block: 2 }));
    assert_eq!(word_at(6), Ok(*b"six"));
}

/// So many that a reader notes only some. A frame of several indexes lies among them, in another version.
#[test]
fn any_of_very_many_frames_is_found() {
    use huffkraft::block::Compatibility;

    let tiny: Vec<_> =
        (0..=250).map(|byte| huffkraft::compress(&vec![byte; usize::from(byte % 3)])).collect();
    let (long, old) =
        (crate::common::noise(5000), Encoder::new().with_compatibility(Compatibility::V0_1));
    let (mut file, mut src) = (Vec::new(), Vec::new());
    for nth in 0..110_000 {
        file.extend(&tiny[nth % 251]);
        src.extend(vec![(nth % 251) as u8; nth % 251 % 3]);
        if nth % 50_001 == 7 {
            file.extend(crate::common::flushed(old.clone(), long.chunks(1)));
            file.extend([0; 3]);
            src.extend(&long);
        }
    }
    let mut reader =
        Decoder::new().with_zero_padding(true).into_seek_reader(Cursor::new(file)).unwrap();
    assert!(crate::common::read_all(&mut reader).unwrap() == src);
    for position in (0..src.len()).rev().step_by(997).chain([0]) {
        let mut byte = [0];
        reader.seek(SeekFrom::Start(position as u64)).unwrap();
        reader.read_exact(&mut byte).unwrap();
        assert_eq!(byte[0], src[position]);
    }
}

#[test]
fn a_later_frame_of_a_newer_version_is_named_as_such() {
    let first = compress(b"first");
    for (descriptor, error) in [
        (0x14, Error::UnknownFrameVersion { version: 4 }),
        (0x13, Error::UnknownFrameFeature),
        (0x32, Error::UnknownFrameFeature),
    ] {
        let mut frames = first.repeat(3);
        frames[first.len() + 4] = descriptor;
        for result in crate::common::decode_every_way(&Decoder::new(), &frames) {
            assert_eq!(result, Err(error.clone()));
        }
    }
}
