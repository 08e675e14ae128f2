//! Damaged frames get the same verdict whole, in odd chunks, by seeking, and from the reference.

#![no_main]

mod frame_input;
#[allow(dead_code)]
#[path = "../../tests/frame/reference.rs"]
mod reference;

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use arbitrary::{Arbitrary, Unstructured};
use frame_input::{Options, Stretch};
use huffkraft::frame::Decoder;
use huffkraft::{Backend, Error};

const LIMIT: u64 = 1 << 21;

#[derive(Arbitrary, Debug)]
struct Case {
    chunk_len: u8,
    seek: (u32, u16),
    /// Whether to mend checksums and indexes after the damage, so that it reaches the kernels.
    mend: bool,
    damage: Vec<Damage>,
    frames: Vec<(Options, Vec<Stretch>)>,
}

#[derive(Arbitrary, Debug)]
enum Damage {
    Flip {
        at: u32,
        mask: u8,
    },
    /// Near the start, where the headers and the first code table are.
    FlipEarly {
        at: u8,
        mask: u8,
    },
    FlipLate {
        back: u8,
        mask: u8,
    },
    Insert {
        at: u32,
        byte: u8,
    },
    Remove {
        at: u32,
        len: u8,
    },
    Cut {
        at: u32,
    },
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    check(data, 3, (0, 100));
    let Ok(case) = Case::arbitrary_take_rest(Unstructured::new(data)) else { return };
    let frames = case.frames.iter().take(3);
    let mut input: Vec<u8> =
        frames.flat_map(|(options, src)| options.flushed_frame(&frame_input::bytes(src))).collect();
    case.damage.iter().for_each(|damage| damage.apply(&mut input));
    if case.mend {
        input = mend(&input);
    }
    check(&input, usize::from(case.chunk_len) + 1, case.seek);
});

impl Damage {
    fn apply(&self, bytes: &mut Vec<u8>) {
        let end = bytes.len();
        match *self {
            _ if end == 0 => {}
            Self::Flip { at, mask } => bytes[at as usize % end] ^= mask,
            Self::FlipEarly { at, mask } => bytes[usize::from(at) % end] ^= mask,
            Self::FlipLate { back, mask } => bytes[end - 1 - usize::from(back) % end] ^= mask,
            Self::Insert { at, byte } => bytes.insert(at as usize % end, byte),
            Self::Remove { at, len } => {
                let start = at as usize % end;
                bytes.drain(start..end.min(start + usize::from(len)));
            }
            Self::Cut { at } => bytes.truncate(at as usize % end),
        }
    }
}

/// The blocks at the front of `input`, as one frame with sound checksums and a sound index.
fn mend(input: &[u8]) -> Vec<u8> {
    let checksums = input.get(4).is_some_and(|descriptor| descriptor & 0x10 != 0);
    let mut rest = input.get(5..).unwrap_or_default();
    let mut frame = [&b"\x89HKF"[..], &[1 | u8::from(checksums) << 4]].concat();
    let (mut index, mut count, mut offset, mut sum) = (vec![2], 0, 0, 0u32);
    while let Some(&[a, b, c, d, e]) = rest.first_chunk().filter(|h| h[0] % 4 == 0 && count < 1023)
    {
        let fields = u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
        let Some(block) = rest.split_off(..5 + (fields >> 22) as usize) else { break };
        frame.extend(block);
        index.extend(&block[..5]);
        if checksums {
            let checksum = reference::hash(block, offset) as u32;
            frame.extend(checksum.to_le_bytes());
            (sum, rest) = (sum.wrapping_add(checksum), rest.get(4..).unwrap_or_default());
        }
        (count, offset) = (count + 1, offset + (fields >> 5 & 0x1FFFF) + 1);
    }
    let footer = count | u16::from(checksums) << 11 | u16::from(count > 1) << 12;
    if count > 1 {
        index.extend([0; 8].into_iter().chain(sum.to_le_bytes()));
        index.extend((reference::hash(&index, footer.into()) as u32).to_le_bytes());
    }
    [frame, index, footer.to_le_bytes().into()].concat()
}

fn cause(error: io::Error) -> Error {
    error.downcast().expect("memory has no faults of its own")
}

fn check(input: &[u8], chunk_len: usize, (start, len): (u32, u16)) {
    let decoder = || Decoder::new().with_limit(LIMIT);
    let mut room =
        vec![0; huffkraft::frame::decoded_len(input).map_or(LIMIT, |n| n.min(LIMIT)) as usize];
    let whole = decoder().decode(input, &mut room).map(|len| &room[..len]);
    let original = whole.as_ref().ok().copied();
    if !matches!(whole, Err(Error::LimitExceeded { .. })) {
        assert!(reference::parse(input).map(|parsed| parsed.original).as_deref() == original);
    }
    for backend in Backend::available() {
        assert!(decoder().with_backend(backend).decode_to_vec(input).ok().as_deref() == original);
    }

    let mut writer = decoder().into_writer(Vec::new());
    let written = input.chunks(chunk_len).try_for_each(|chunk| writer.write_all(chunk));
    let pushed = written.and_then(|()| writer.finish()).map_err(cause);
    let mut bytes = Vec::new();
    let pulled = decoder().into_reader(input).read_to_end(&mut bytes).map(|_| bytes).map_err(cause);
    assert!(pushed == pulled && pulled.as_deref() == whole.as_deref());

    let Ok(mut reader) = decoder().into_seek_reader(Cursor::new(input)) else {
        return assert!(original.is_none());
    };
    let start = u64::from(start) % (reader.summary().decoded_len() + 1);
    let (mut range, mut all) = (Vec::new(), Vec::new());
    reader.seek(SeekFrom::Start(start)).unwrap();
    let range_read = reader.by_ref().take(len.into()).read_to_end(&mut range);
    let all_read = reader.rewind().and_then(|()| reader.read_to_end(&mut all));
    // A seeking reader cannot check the sum of an index's checksums, so it may accept more.
    if let Some(original) = original {
        assert!(range_read.is_ok() && all_read.is_ok() && all == original);
        assert!(range.iter().eq(original[start as usize..].iter().take(len.into())));
    }
}
