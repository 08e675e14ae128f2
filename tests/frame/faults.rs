//! An I/O error at any call surfaces, and no later call reports success.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use huffkraft::frame::{Decoder, Encoder};

use crate::common::{BLOCK, flushed};

/// Fails one call, and then works again, as if nothing had been lost.
struct Flaky<'a> {
    inner: Cursor<Vec<u8>>,
    /// Negative once the failure has happened.
    calls_left: &'a Cell<i32>,
}

impl Flaky<'_> {
    fn call(&mut self) -> io::Result<&mut Cursor<Vec<u8>>> {
        match self.calls_left.replace(self.calls_left.get() - 1) {
            0 => Err(io::Error::new(ErrorKind::StorageFull, "injected")),
            _ => Ok(&mut self.inner),
        }
    }
}

impl Read for Flaky<'_> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        self.call()?.read(buf)
    }
}

impl Write for Flaky<'_> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.call()?.write(buf)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call()?.flush()
    }
}

impl Seek for Flaky<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.call()?.seek(target)
    }
}

/// Checks that a call on the adapter fails if, and only if, the failure has happened.
type Check<'a> = &'a dyn Fn(io::Result<()>);

/// Runs `scenario` with the failure at each call in turn, until it finishes before the failure.
fn fail_each_call(contents: &[u8], scenario: impl Fn(Flaky<'_>, Check<'_>)) {
    for failing_call in 0.. {
        let calls_left = Cell::new(failing_call);
        let flaky = Flaky { inner: Cursor::new(contents.to_vec()), calls_left: &calls_left };
        scenario(flaky, &|result| {
            let expected =
                (calls_left.get() < 0).then(|| (ErrorKind::StorageFull, "injected".into()));
            assert_eq!(result.err().map(|error| (error.kind(), error.to_string())), expected);
        });
        if calls_left.get() >= 0 {
            return assert!(failing_call > 2, "the scenario hardly does any I/O");
        }
    }
}

fn write_in_steps(writer: &mut impl Write, bytes: &[u8], check: Check<'_>) {
    for piece in bytes.chunks(bytes.len() / 2) {
        check(writer.write_all(piece));
        check(writer.flush());
        check(writer.write(&[]).map(drop));
    }
}

fn read_in_steps(reader: &mut impl Read, check: Check<'_>) {
    let mut buf = vec![0; BLOCK];
    for _ in 0..8 {
        check(reader.read(&mut buf).map(drop));
        check(reader.read(&mut []).map(drop));
    }
}

pub fn every_adapter_keeps_its_error(encoder: Encoder, decoder: Decoder) {
    let src = vec![3; 2 * BLOCK + 1];
    let frame = flushed(Encoder::new(), src.chunks(BLOCK));
    fail_each_call(&[], |flaky, check| {
        let mut writer = encoder.clone().into_writer(flaky);
        write_in_steps(&mut writer, &src, check);
        check(writer.finish().map(drop));
    });
    fail_each_call(&[], |flaky, check| {
        let mut writer = decoder.clone().into_writer(flaky);
        write_in_steps(&mut writer, &frame, check);
        check(writer.finish().map(drop));
    });
    fail_each_call(&src, |flaky, check| {
        read_in_steps(&mut encoder.clone().into_reader(flaky), check)
    });
    fail_each_call(&frame, |flaky, check| {
        read_in_steps(&mut decoder.clone().into_reader(flaky), check)
    });
    fail_each_call(&frame, |flaky, check| match decoder.clone().into_seek_reader(flaky) {
        Err(error) => check(Err(error)),
        Ok(mut reader) => {
            check(Ok(()));
            read_in_steps(&mut reader, check);
            check(reader.rewind());
            read_in_steps(&mut reader, check);
        }
    });
}

#[test]
fn errors_surface_and_last() {
    every_adapter_keeps_its_error(Encoder::new(), Decoder::new());
}

#[test]
fn a_sink_that_takes_nothing_is_an_error() {
    let mut room = [0; 10];
    let mut writer = Encoder::new().into_writer(&mut room[..]);
    writer.write_all(b"more than ten bytes").unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}
