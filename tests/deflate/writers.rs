use std::io::{self, Read, Write};

use fastrand::Rng;
use huffkraft::Backend;
use huffkraft::bits::Reader;
use huffkraft::deflate::{Encoder, GzipWriter, Tables};
use huffkraft::symbols::Decoder;
use miniz_oxide::inflate::decompress_to_vec;

use crate::{gunzip, noise, skewed, wrap};

/// How much input the writers take at a time.
const WINDOW: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Block {
    Stored,
    Fixed,
    Dynamic,
}

/// The kinds of the blocks in a stream, which has no matches and only complete codes.
fn blocks(raw: &[u8]) -> Vec<Block> {
    let (mut reader, mut blocks) = (Reader::new(raw), Vec::new());
    loop {
        let last = reader.read(1).unwrap() == 1;
        let block = [Block::Stored, Block::Fixed, Block::Dynamic][reader.read(2).unwrap() as usize];
        blocks.push(block);
        if block == Block::Stored {
            let lengths = reader.read_bytes(4).unwrap();
            reader.read_bytes(u16::from_le_bytes([lengths[0], lengths[1]]).into()).unwrap();
        } else {
            let tables = if block == Block::Fixed {
                Tables::fixed()
            } else {
                Tables::read(&mut reader).unwrap()
            };
            assert!(tables.literal_code().is_complete() && tables.distance_code().is_complete());
            let decoder = Decoder::new(tables.literal_code()).unwrap();
            let mut symbols = std::iter::repeat_with(|| decoder.decode(&mut reader).unwrap());
            assert_eq!(symbols.find(|&symbol| symbol > 255), Some(256));
        }
        if last {
            assert_eq!((reader.align(), reader.remaining()), (0, 0));
            return blocks;
        }
    }
}

/// Checks both writers on every backend, and returns the raw stream.
fn round_trip(bytes: &[u8]) -> Vec<u8> {
    let raw = Encoder::new().encode_to_vec(bytes);
    assert!(decompress_to_vec(&raw).unwrap() == bytes);
    assert!(raw.len() <= bytes.len() + 5 * (bytes.len() / 16384 + 1));
    for backend in Backend::available() {
        let mut writer = GzipWriter::new(Vec::new()).with_backend(backend);
        writer.write_all(bytes).unwrap();
        assert!(writer.finish().unwrap() == wrap(&raw, bytes));
    }
    assert!(!blocks(&raw).is_empty());
    raw
}

#[test]
fn every_short_length_round_trips() {
    for len in 0..300 {
        round_trip(&skewed(len as u64, len, len as u32 % 9));
        round_trip(&noise(len));
        round_trip(&vec![len as u8; len]);
    }
}

#[test]
fn lengths_around_a_window_round_trip() {
    for len in [WINDOW - 1, WINDOW, WINDOW + 1] {
        round_trip(&skewed(1, len, 8));
        round_trip(&noise(len));
    }
    assert!(round_trip(&vec![0; WINDOW]).len() < WINDOW / 8 + 32);
}

#[test]
fn each_block_takes_its_smallest_form() {
    assert_eq!(round_trip(b""), [0x03, 0x00]);
    assert_eq!(blocks(&round_trip(b"aaa")), [Block::Fixed]);
    assert_eq!(blocks(&round_trip(&Vec::from_iter(0..=255))), [Block::Stored]);
    assert_eq!(blocks(&round_trip(&skewed(1, 100_000, 6))), [Block::Dynamic]);
}

#[test]
fn blocks_follow_the_data_and_a_stored_one_leaves_no_trace() {
    let [low, wide] = [3, 8].map(|bits| skewed(2, 32768, bits));
    let bytes = [&low[..], &noise(32768), &low, &wide].concat();
    let expected = [Block::Dynamic, Block::Stored, Block::Dynamic, Block::Dynamic];
    assert_eq!(blocks(&round_trip(&bytes)), expected);
}

#[test]
fn bytes_that_a_sample_misses_are_still_coded() {
    let mut bytes = skewed(7, WINDOW, 4);
    (16..=255).for_each(|byte| bytes[100_000 + 613 * usize::from(byte)] = byte);
    assert!(round_trip(&bytes).len() < WINDOW / 2);
}

#[test]
fn the_deepest_trees_are_cut_to_fit() {
    let (mut bytes, mut counts) = (Vec::from_iter(100..=255), (1, 1));
    for byte in 0..24 {
        bytes.extend(std::iter::repeat_n(byte, counts.0));
        counts = (counts.1, counts.0 + counts.1);
    }
    Rng::with_seed(3).shuffle(&mut bytes);
    assert!(round_trip(&bytes).len() < bytes.len() * 27 / 80);
}

#[test]
fn the_bytes_do_not_depend_on_the_writes() {
    let bytes = skewed(4, 2 * WINDOW + 999, 5);
    let whole = wrap(&Encoder::new().encode_to_vec(&bytes), &bytes);
    for step in [7, 4096, WINDOW - 1, WINDOW + 1] {
        let mut writer = GzipWriter::new(Vec::new());
        bytes.chunks(step).for_each(|chunk| writer.write_all(chunk).unwrap());
        assert!(writer.finish().unwrap() == whole, "{step}");
    }
    assert!(gunzip(&whole).unwrap() == bytes);
}

#[test]
fn a_flush_makes_all_the_input_readable() {
    let bytes = skewed(5, 400, 4);
    for len in 0..bytes.len() {
        let mut writer = GzipWriter::new(Vec::new());
        for half in [&bytes[..len / 2], &bytes[len / 2..len]] {
            writer.write_all(half).unwrap();
            writer.flush().unwrap();
        }
        let file = writer.get_ref();
        let mut found = Vec::new();
        assert!(flate2::read::GzDecoder::new(&file[..]).read_to_end(&mut found).is_err());
        assert_eq!(found, bytes[..len]);
    }
}

/// Fails once, at the call that it counts down to.
struct Faulty(i32, Vec<u8>);

impl Write for Faulty {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush().and_then(|()| self.1.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0 -= 1;
        if self.0 == 0 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}

/// The frames' tests run seeded schedules of faults on this writer too.
#[test]
fn an_error_surfaces_once_and_loses_nothing() {
    let bytes = vec![0; WINDOW + 1];
    for call in 1..=5 {
        let mut writer = GzipWriter::new(Faulty(call, Vec::new()));
        writer.write_all(&bytes[..WINDOW]).unwrap();
        let steps: [fn(&mut GzipWriter<Faulty>) -> _; 3] =
            [|writer| writer.write_all(&[0]), Write::flush, GzipWriter::try_finish];
        let mut errors = Vec::new();
        for step in steps {
            if let Err(error) = step(&mut writer) {
                errors.push(error.kind());
                step(&mut writer).unwrap();
            }
        }
        assert_eq!(errors, [io::ErrorKind::StorageFull]);
        assert!(gunzip(&writer.finish().unwrap().1).unwrap() == bytes);
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn a_small_stack_is_enough() {
    let bytes = skewed(6, 50_000, 8);
    let work = move || assert!(gunzip(&wrap(&round_trip(&bytes), &bytes)).unwrap() == bytes);
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}
