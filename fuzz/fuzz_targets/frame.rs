//! Damaged frames get the same verdict whole, in odd chunks, by seeking, and from the reference.

#![no_main]

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use arbitrary::Arbitrary;
use huffkraft::block::MAX_LEN;
use huffkraft::{Backend, Error};
use huffkraft_fuzz::base::{self, LONG};
use huffkraft_fuzz::data::{self, Stretch};
use huffkraft_fuzz::frame_reference::write::{self, VERSION_3, WITH_BASE};
use huffkraft_fuzz::len::Len;
use huffkraft_fuzz::options::Options;
use huffkraft_fuzz::{any_frame, frame_reference as reference, mend};

const MAX_FRAME_LEN: usize = 3 * MAX_LEN;
const LIMIT: u64 = 2 * MAX_FRAME_LEN as u64;

#[derive(Arbitrary, Debug)]
struct Case {
    chunk_len: u8,
    seek: (u32, u16),
    /// Whether to mend checksums and indexes after the damage, so that it reaches the kernels.
    mend: bool,
    damage: Vec<Damage>,
    first: Source,
    others: Vec<Source>,
}

#[derive(Arbitrary, Debug)]
enum Source {
    Encoded(Options, Vec<Stretch>),
    Any {
        version: u8,
        checksums: bool,
        first: Box<any_frame::Block>,
        others: Vec<any_frame::Block>,
    },
    /// One block of version 3, with any plan, which may `breach` a limit.
    Planned {
        len: Len,
        checksums: bool,
        has_base: bool,
        breach: Option<u8>,
        seed: u16,
        choices: Vec<u8>,
    },
    Raw(Vec<u8>),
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

libfuzzer_sys::fuzz_target!(|case: Case| {
    let sources = [&case.first].into_iter().chain(case.others.iter().take(2));
    let mut input = Vec::from_iter(sources.flat_map(Source::write));
    case.damage.iter().for_each(|damage| damage.apply(&mut input));
    if case.mend {
        let (descriptor, records) = mend::take_apart(&input);
        input = mend::frame(descriptor, &records, &LONG);
    }
    check(&input, usize::from(case.chunk_len) + 1, case.seek);
});

impl Source {
    fn write(&self) -> Vec<u8> {
        match self {
            Self::Encoded(options, src) => options.flushed_frame(&data::bytes(src, MAX_FRAME_LEN)),
            Self::Any { version, checksums, first, others } => {
                let version = if version % 4 == 1 { 1 } else { 2 };
                let blocks = [&**first].into_iter().chain(others.iter().take(2));
                let records = Vec::from_iter(blocks.map(|block| block.write(version)));
                mend::frame(version + u8::from(*checksums) * mend::CHECKSUMS, &records, &LONG)
            }
            Self::Planned { len, checksums, has_base, breach, seed, choices } => {
                let (len, base) = (len.get().clamp(1, MAX_LEN), has_base.then_some(&LONG[..]));
                let mut drawn = reference::any::block(choices, (*seed).into(), len, base);
                if let Some(kind) = *breach {
                    reference::breach::breach(&mut drawn, kind.into());
                }
                let alone = if *checksums { VERSION_3 } else { VERSION_3 & !mend::CHECKSUMS };
                let descriptor = if *has_base { WITH_BASE } else { alone };
                write::frame(descriptor, drawn.width, &drawn.body, &drawn.original)
                    .unwrap_or_default()
            }
            Self::Raw(bytes) => bytes.clone(),
        }
    }
}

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

fn cause(error: io::Error) -> Error {
    error.downcast().expect("memory has no faults of its own")
}

fn check(input: &[u8], chunk_len: usize, (start, len): (u32, u16)) {
    let decoder = || base::decoder(&LONG).with_limit(LIMIT);
    let mut room =
        vec![0; huffkraft::frame::decoded_len(input).map_or(LIMIT, |n| n.min(LIMIT)) as usize];
    let whole = decoder().decode(input, &mut room).map(|len| &room[..len]);
    let original = whole.as_ref().ok().copied();
    if !matches!(whole, Err(Error::LimitExceeded { .. })) {
        assert!(
            reference::parse_against(Some(&LONG), input).map(|parsed| parsed.original).as_deref()
                == original
        );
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
