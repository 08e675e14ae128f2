//! The `Read` and `Write` adapters, on sources and sinks that behave badly but legally.

use std::io::{self, ErrorKind, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

use huffkraft::frame::{self, Decoder, Encoder, Width};
use huffkraft::{Error, compress};

use crate::common::{BLOCK, decode_every_way, flushed, mixed, read_all, skewed};
use crate::reference;

/// Moves at most `most` bytes at a time, and interrupts every other call.
struct Awkward<T> {
    inner: T,
    most: usize,
    interrupt: bool,
}

impl<T> Awkward<T> {
    fn new(inner: T, most: usize) -> Self {
        Self { inner, most, interrupt: false }
    }

    fn allow(&mut self, len: usize) -> io::Result<usize> {
        self.interrupt = !self.interrupt;
        if self.interrupt { Err(ErrorKind::Interrupted.into()) } else { Ok(len.min(self.most)) }
    }
}

impl<T: Read> Read for Awkward<T> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        let len = self.allow(buf.len())?;
        self.inner.read(&mut buf[..len])
    }
}

impl<T: Write> Write for Awkward<T> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let len = self.allow(buf.len())?;
        self.inner.write(&buf[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allow(0).map(drop)
    }
}

#[test]
fn any_chunking_gives_the_bytes_of_the_slice_calls() {
    let encoder = Encoder::new().with_width(Width::Auto);
    let cases =
        [(0, 1), (1, 1), (5000, 1), (BLOCK, 4099), (2 * BLOCK + 9, 7), (BLOCK + 1, 1 << 20)];
    for (len, most) in cases {
        let src = mixed(len);
        let frame = encoder.clone().encode_to_vec(&src).unwrap();

        let reader = encoder.clone().into_reader(Awkward::new(&src[..], most));
        assert!(read_all(Awkward::new(reader, most)).unwrap() == frame);
        let reader = Decoder::new().into_reader(Awkward::new(&frame[..], most));
        assert!(read_all(Awkward::new(reader, most)).unwrap() == src);

        let mut writer = encoder.clone().into_writer(Awkward::new(Vec::new(), most));
        src.chunks(most).for_each(|chunk| writer.write_all(chunk).unwrap());
        assert!(writer.finish().unwrap().inner == frame);
        let mut writer = Decoder::new().into_writer(Awkward::new(Vec::new(), most));
        frame.chunks(most).for_each(|chunk| writer.write_all(chunk).unwrap());
        assert!(writer.finish().unwrap().inner == src);
    }
}

/// Stands for a peer that sends nothing more until it has an answer.
struct Silent;

impl Read for Silent {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("this read would wait for ever");
    }
}

pub fn flushed_bytes_can_be_read_at_once(encoder: Encoder, decoder: Decoder) {
    let mut writer = encoder.into_writer(Vec::new());
    let mut sent = Vec::new();
    for len in [10, BLOCK, 0, 30_000] {
        let piece = skewed(len, 0);
        writer.write_all(&piece).unwrap();
        writer.flush().unwrap();
        sent.extend(piece);
        let mut received = vec![0; sent.len()];
        let source = writer.get_ref().as_slice().chain(Silent);
        decoder.clone().into_reader(source).read_exact(&mut received).unwrap();
        assert!(received == sent);
    }
}

#[test]
fn flush_makes_everything_decodable() {
    flushed_bytes_can_be_read_at_once(Encoder::new(), Decoder::new());
}

#[test]
fn empty_writes_and_flushes_add_nothing() {
    let mut writer = Encoder::new().into_writer(Vec::new());
    writer.flush().unwrap();
    assert_eq!(writer.write(&[]).unwrap(), 0);
    writer.write_all(b"abc").unwrap();
    writer.flush().unwrap();
    writer.flush().unwrap();
    assert_eq!(writer.finish().unwrap(), compress(b"abc"));
}

#[test]
fn an_abandoned_writer_leaves_no_whole_frame() {
    let mut frame = Vec::new();
    let mut writer = Encoder::new().into_writer(&mut frame);
    writer.write_all(b"the first half").unwrap();
    writer.flush().unwrap();
    drop(writer);
    assert_eq!(huffkraft::decompress(&frame), Err(Error::TruncatedFrame { block: None }));
}

#[test]
fn an_index_follows_every_1024_blocks() {
    for count in [1023, 1024, 1025, 2048, 2050] {
        let src = skewed(count * 3, 0);
        let frame = flushed(Encoder::new(), src.chunks(3));
        let parsed = reference::parse(&frame).unwrap();
        assert_eq!((parsed.blocks.len(), &parsed.original), (count, &src));
        for result in decode_every_way(&Decoder::new(), &frame) {
            assert_eq!(result.as_ref(), Ok(&src));
        }
    }
}

#[test]
fn the_limit_holds_every_way() {
    let frame = flushed(Encoder::new(), [&[1; 60][..], &[2; 40]]);
    for result in decode_every_way(&Decoder::new().with_limit(99), &frame) {
        assert_eq!(result, Err(Error::LimitExceeded { limit: 99 }));
    }
    for result in decode_every_way(&Decoder::new().with_limit(100), &frame) {
        assert_eq!(result.unwrap().len(), 100);
    }
}

#[test]
fn everything_can_cross_threads() {
    fn shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    shareable::<(Encoder, frame::EncodeReader<&[u8]>, frame::EncodeWriter<Vec<u8>>)>();
    shareable::<(Decoder, frame::DecodeReader<&[u8]>, frame::DecodeWriter<Vec<u8>>)>();
    shareable::<huffkraft::deflate::GzipWriter<Vec<u8>>>();
    shareable::<frame::SeekReader<io::Cursor<Vec<u8>>>>();
}

#[test]
fn nothing_is_written_after_the_end() {
    let mut writer = Encoder::new().into_writer(Vec::new());
    writer.write_all(b"abc").unwrap();
    writer.try_finish().unwrap();
    assert_eq!(writer.write(b"d").unwrap_err().kind(), ErrorKind::InvalidInput);
    writer.flush().unwrap();
    assert_eq!(writer.finish().unwrap(), compress(b"abc"));
}

#[test]
fn a_wrapper_finishes_on_drop_and_reports() {
    let (mut frame, mut room, mut gzip) = (Vec::new(), [0; 9], Vec::new());
    let reports = std::cell::RefCell::new(Vec::new());
    let report = |result: io::Result<()>| reports.borrow_mut().push(result.map_err(|e| e.kind()));
    let writers: [Box<dyn Write>; 4] = [
        Box::new(Encoder::new().into_writer(&mut frame).finish_on_drop(report)),
        Box::new(Encoder::new().into_writer(&mut room[..]).finish_on_drop(report)),
        Box::new(Decoder::new().into_writer(io::sink()).finish_on_drop(report)),
        Box::new(huffkraft::deflate::GzipWriter::new(&mut gzip).finish_on_drop(report)),
    ];
    writers.into_iter().for_each(|mut writer| writer.write_all(b"\x89HK").unwrap());
    let expected = [Ok(()), Err(ErrorKind::WriteZero), Err(ErrorKind::UnexpectedEof), Ok(())];
    assert_eq!(reports.into_inner(), expected);
    assert_eq!(frame, compress(b"\x89HK"));
    assert_eq!(read_all(flate2::read::GzDecoder::new(&gzip[..])).unwrap(), b"\x89HK");
}

#[test]
#[cfg_attr(panic = "abort", ignore = "catches a panic")]
fn a_wrapper_that_a_panic_drops_leaves_no_whole_frame() {
    let (mut frame, mut failed) = (Vec::new(), false);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let writer = Encoder::new().into_writer(&mut frame);
        let mut writer = writer.finish_on_drop(|result| failed = result.is_err());
        writer.write_all(b"the first half").and_then(|()| writer.flush()).unwrap();
        panic!("the second half went wrong");
    }));
    assert!(outcome.is_err() && failed);
    assert_eq!(huffkraft::decompress(&frame), Err(Error::TruncatedFrame { block: None }));
}
