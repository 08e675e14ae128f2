//! Sources and sinks that fail, stall, panic or move a few bytes, at any call.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::panic::{self, AssertUnwindSafe};

use fastrand::Rng;
use huffkraft::deflate::GzipWriter;
use huffkraft::frame::{DecodeWriter, Decoder, EncodeWriter, Encoder};
use huffkraft::{Error, compress};

use crate::common::{BLOCK, cause, flushed, skewed};

const KINDS: [ErrorKind; 5] = [
    ErrorKind::WouldBlock,
    ErrorKind::Interrupted,
    ErrorKind::TimedOut,
    ErrorKind::StorageFull,
    ErrorKind::InvalidData,
];

struct Flaky {
    inner: Cursor<Vec<u8>>,
    rng: Rng,
    /// Of each eight calls, about this many fail.
    failures: u8,
    /// The most bytes that a call moves.
    most: usize,
    /// The errors that must reach the caller exactly once.
    hard_errors: usize,
    calls_until_panic: Option<u32>,
}

impl Flaky {
    fn sound(contents: &[u8]) -> Self {
        let (inner, rng) = (Cursor::new(contents.to_vec()), Rng::with_seed(0));
        Self { inner, rng, failures: 0, most: usize::MAX, hard_errors: 0, calls_until_panic: None }
    }

    fn seeded(contents: &[u8], seed: u64) -> Self {
        let (failures, most) =
            ([1, 4, 7][seed as usize % 3], [90, 5000, 1 << 20][seed as usize / 3 % 3]);
        Self { rng: Rng::with_seed(seed), failures, most, ..Self::sound(contents) }
    }

    /// Returns how many of `len` bytes the call may move.
    fn call(&mut self, len: usize) -> io::Result<usize> {
        if let Some(calls) = self.calls_until_panic.take() {
            self.calls_until_panic = Some(calls.checked_sub(1).expect("injected"));
        }
        if self.rng.u8(..8) >= self.failures {
            return Ok(len.min(self.rng.usize(1..=self.most)));
        }
        let kind = self.rng.choice(KINDS).unwrap();
        self.hard_errors += usize::from(is_hard(kind));
        // As another adapter would give it. That must not pass for a fault in this one's data.
        Err(io::Error::new(kind, Error::CorruptIndex))
    }
}

fn is_hard(kind: ErrorKind) -> bool {
    !matches!(kind, ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

impl Read for Flaky {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        let len = self.call(buf.len())?;
        self.inner.read(&mut buf[..len])
    }
}

impl Write for Flaky {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let len = self.call(buf.len())?;
        self.inner.write(&buf[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(0).map(drop)
    }
}

impl Seek for Flaky {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.call(0).and_then(|_| self.inner.seek(target))
    }
}

/// Makes calls again until they succeed, and counts the hard errors.
#[derive(Default)]
struct Patient(usize);

impl Patient {
    fn insist<T>(&mut self, mut call: impl FnMut() -> io::Result<T>) -> T {
        let mut count = |error: io::Error| {
            assert_ne!(error.kind(), ErrorKind::Interrupted);
            self.0 += usize::from(is_hard(error.kind()));
        };
        (0..1_000_000).find_map(|_| call().map_err(&mut count).ok()).expect("the error lasts")
    }

    fn read_all(&mut self, reader: &mut impl Read) -> Vec<u8> {
        let (mut bytes, mut buf) = (Vec::new(), vec![0; 50_000]);
        while let len @ 1.. = self.insist(|| reader.read(&mut buf)) {
            bytes.extend(&buf[..len]);
        }
        bytes
    }
}

trait Writer: Write {
    fn end(&mut self) -> io::Result<()>;
    fn sink(&self) -> &Flaky;
}

macro_rules! writers {
    ($($writer:ident),*) => {$(
        impl Writer for $writer<Flaky> {
            fn end(&mut self) -> io::Result<()> {
                self.try_finish()
            }

            fn sink(&self) -> &Flaky {
                self.get_ref()
            }
        }
    )*};
}
writers!(EncodeWriter, DecodeWriter, GzipWriter);

/// Flushes after each piece. If `retry_flush` is false, a flush that fails is left at that.
fn write_pieces(mut writer: Box<dyn Writer>, pieces: &[&[u8]], retry_flush: bool) -> Vec<u8> {
    let mut patient = Patient::default();
    for mut piece in pieces.iter().copied() {
        while !piece.is_empty() {
            piece = &piece[patient.insist(|| writer.write(piece))..];
        }
        if retry_flush {
            patient.insist(|| writer.flush());
        } else if let Err(error) = writer.flush() {
            patient.0 += usize::from(is_hard(error.kind()));
        }
    }
    patient.insist(|| writer.end());
    writer.end().expect("a finished writer leaves its sink alone");
    assert_eq!(patient.0, writer.sink().hard_errors);
    writer.sink().inner.get_ref().clone()
}

/// Each writer on a sink of its own.
fn writers(encoder: &Encoder, decoder: &Decoder, sink: impl Fn() -> Flaky) -> [Box<dyn Writer>; 3] {
    [
        Box::new(encoder.clone().into_writer(sink())),
        Box::new(GzipWriter::new(sink())),
        Box::new(decoder.clone().into_writer(sink())),
    ]
}

pub fn any_schedule_gives_the_bytes_of_a_clean_run(encoder: &Encoder, decoder: &Decoder) {
    let src = [skewed(20_000, 0), vec![3; 14 * BLOCK], skewed(30_000, 9)].concat();
    let pieces = [&src[..7], &src[7..19_000], &[], &src[19_000..]];
    let (frame, whole) = (flushed(Encoder::new(), pieces), compress(&src));
    let gzip = write_pieces(Box::new(GzipWriter::new(Flaky::sound(&[]))), &pieces, true);
    let frame_pieces: Vec<_> = frame.chunks(999).collect();
    for seed in 0..9 {
        let cases = [(&pieces[..], &frame), (&pieces, &gzip), (&frame_pieces, &src)];
        let writers = writers(encoder, decoder, || Flaky::seeded(&[], seed));
        for (writer, (input, expected)) in writers.into_iter().zip(cases) {
            assert!(write_pieces(writer, input, seed % 2 == 0) == *expected, "seed {seed}");
        }

        let mut patient = Patient::default();
        let mut encoding = encoder.clone().into_reader(Flaky::seeded(&src, seed));
        assert!(patient.read_all(&mut encoding) == whole, "seed {seed}");
        let mut decoding = decoder.clone().into_reader(Flaky::seeded(&frame, seed));
        assert!(patient.read_all(&mut decoding) == src, "seed {seed}");
        assert_eq!(patient.0, encoding.get_ref().hard_errors + decoding.get_ref().hard_errors);

        let mut seeking = decoder.clone().into_seek_reader(Flaky::sound(&frame)).unwrap();
        *seeking.get_mut() = Flaky::seeded(&frame, seed);
        for start in [src.len() - 9, 10] {
            // A read that fails and is given up leaves no trace.
            seeking.rewind().and_then(|()| seeking.read(&mut [0])).ok();
            seeking.seek(SeekFrom::Start(start as u64)).unwrap();
            assert!(patient.read_all(&mut seeking) == src[start..], "seed {seed}");
        }
    }
}

#[test]
fn errors_lose_and_repeat_nothing() {
    any_schedule_gives_the_bytes_of_a_clean_run(&Encoder::new(), &Decoder::new());
}

struct Stalled;

impl Read for Stalled {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(ErrorKind::WouldBlock.into())
    }
}

pub fn blocks_come_before_the_error_that_follows_them(encoder: &Encoder, decoder: &Decoder) {
    let until_stalled = |reader: &mut dyn Read| {
        let mut bytes = Vec::new();
        assert_eq!(reader.read_to_end(&mut bytes).unwrap_err().kind(), ErrorKind::WouldBlock);
        bytes
    };
    let src = vec![5; 3 * BLOCK];
    let mut front = until_stalled(&mut encoder.clone().into_reader(src.chain(Stalled)));
    front.pop();
    let restored = until_stalled(&mut decoder.clone().into_reader(front.chain(Stalled)));
    assert!(restored == src[..2 * BLOCK]);
}

#[test]
fn a_stall_holds_back_no_whole_block() {
    blocks_come_before_the_error_that_follows_them(&Encoder::new(), &Decoder::new());
}

fn panics<T>(call: impl FnOnce() -> T) -> bool {
    panic::catch_unwind(AssertUnwindSafe(call)).is_err()
}

pub fn a_panic_is_final(encoder: &Encoder, decoder: &Decoder) {
    let src = vec![3; 4 * BLOCK];
    let frame = compress(&src);
    for calls in 0..3 {
        let flaky = |contents| Flaky { calls_until_panic: Some(calls), ..Flaky::sound(contents) };
        let writers = writers(encoder, decoder, || flaky(&[]));
        for (mut writer, input) in writers.into_iter().zip([&src, &src, &frame]) {
            assert!(panics(|| writer.write_all(input).and_then(|()| writer.flush())));
            assert!(
                writer.write(b"x").is_err() && writer.flush().is_err() && writer.end().is_err()
            );
        }
        let readers: [&mut dyn Read; 2] = [
            &mut encoder.clone().into_reader(flaky(&src)),
            &mut decoder.clone().into_reader(flaky(&frame)),
        ];
        for reader in readers {
            assert!(panics(|| reader.read_to_end(&mut Vec::new())));
            assert!(reader.read(&mut [0]).is_err());
        }

        // This one knows where every byte is, and so goes on.
        let mut seeking = decoder.clone().into_seek_reader(Flaky::sound(&frame)).unwrap();
        seeking.get_mut().calls_until_panic = Some(calls);
        assert!(panics(|| seeking.read(&mut [0])));
        assert!(Patient::default().read_all(&mut seeking) == src);
    }
}

#[test]
#[cfg_attr(panic = "abort", ignore = "catches a panic")]
fn no_call_succeeds_after_a_panic_has_lost_bytes() {
    a_panic_is_final(&Encoder::new(), &Decoder::new());
}

#[test]
fn a_fault_in_the_data_is_final() {
    let mut frame = flushed(Encoder::new(), [&b"one"[..], b"two"]);
    frame[11] ^= 1;
    let mut writer = Decoder::new().into_writer(Vec::new());
    let mut reader = Decoder::new().into_reader(&frame[..]);
    let results = [
        writer.write_all(&frame),
        writer.write(&[]).map(drop),
        writer.flush(),
        writer.try_finish(),
        reader.read(&mut [0]).map(drop),
        reader.read(&mut [0]).map(drop),
    ];
    for result in results {
        assert_eq!(result.map_err(cause), Err(Error::ChecksumMismatch { block: 1 }));
    }
}

#[test]
fn a_stall_that_has_passed_is_not_reported() {
    struct StallsOnce(bool);

    impl Write for StallsOnce {
        fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
            self.flush().map(|()| buf.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            if std::mem::take(&mut self.0) { Err(ErrorKind::WouldBlock.into()) } else { Ok(()) }
        }
    }

    let mut writer = Encoder::new().into_writer(StallsOnce(true));
    writer.write_all(&vec![0; 2 * BLOCK]).unwrap();
    assert!(!writer.get_ref().0);
}

#[test]
fn a_sink_that_takes_nothing_is_an_error() {
    let mut room = [0; 10];
    let mut writer = Encoder::new().into_writer(&mut room[..]);
    writer.write_all(b"more than ten bytes").unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}
