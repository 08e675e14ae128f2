//! Random access through a shared reference.

use std::io::{self, ErrorKind};
use std::sync::Arc;

use huffkraft::frame::{Decoder, Encoder, ReadAt};
use huffkraft::{Error, compress};

use crate::common::{BLOCK, cause, flushed};
use crate::reference;

fn read(bytes: &dyn ReadAt, offset: u64, len: usize) -> io::Result<Vec<u8>> {
    let mut buf = vec![0; len];
    bytes.read_exact_at(&mut buf, offset).map(|()| buf)
}

#[test]
fn every_kind_of_bytes_ends_alike() {
    let text = b"banana".to_vec();
    let mut kinds: Vec<Box<dyn ReadAt>> = vec![
        Box::new(&text[..]),
        Box::new(Arc::new(text.clone())),
        Box::new(Decoder::new().into_shared_reader(compress(&text)).unwrap()),
    ];
    #[cfg(any(unix, windows))]
    {
        let mut file = tempfile::tempfile().unwrap();
        io::Write::write_all(&mut file, &text).unwrap();
        kinds.push(Box::new(file));
    }
    for bytes in &mut kinds {
        assert_eq!(bytes.size().unwrap(), 6);
        assert_eq!(read(bytes, 2, 4).unwrap(), b"nana");
        for offset in [3, 6, 1 << 32, 1 << 63, u64::MAX] {
            assert_eq!(read(bytes, offset, 0).unwrap(), b"");
            assert_eq!(read(bytes, offset, 4).unwrap_err().kind(), ErrorKind::UnexpectedEof);
        }
    }
}

#[test]
#[cfg(not(target_family = "wasm"))]
fn threads_read_any_ranges_side_by_side() {
    /// Lets no block be read until another thread reads one too.
    struct Meeting(Vec<u8>, std::sync::Barrier);

    impl ReadAt for Meeting {
        fn size(&self) -> io::Result<u64> {
            self.0.size()
        }

        fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()> {
            if buf.len() > 1000 {
                self.1.wait();
            }
            self.0.read_exact_at(buf, offset)
        }
    }

    let src = crate::common::mixed(3 * BLOCK + 77);
    let frames = [compress(&src[..1000]), compress(&src[1000..])].concat();
    let reader = Decoder::new().into_shared_reader(&frames).unwrap();
    let meeting = Meeting(compress(&src), std::sync::Barrier::new(2));
    let meeting = Decoder::new().into_shared_reader(meeting).unwrap();
    let work = |seed| {
        assert!(read(&meeting, 0, BLOCK).unwrap() == src[..BLOCK]);
        let mut rng = fastrand::Rng::with_seed(seed);
        for _ in 0..12 {
            let start = rng.usize(..src.len());
            let end = rng.usize(start..=src.len());
            assert!(read(&reader, start as u64, end - start).unwrap() == src[start..end]);
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(|| work(1));
        work(2);
    });
}

#[test]
fn a_damaged_block_fails_only_the_reads_that_need_it() {
    let mut frame = flushed(Encoder::new(), [&b"one"[..], b"two", b"six"]);
    let second = reference::parse(&frame).unwrap().blocks[1].bytes.start;
    frame[second + 6] ^= 1;
    let reader = Decoder::new().into_shared_reader(frame).unwrap();
    for (offset, len) in [(0, 9), (4, 1), (4, 1), (3, 3)] {
        let error = cause(read(&reader, offset, len).unwrap_err());
        assert_eq!(error, Error::ChecksumMismatch { block: 2 });
        assert_eq!(read(&reader, 1, 2).unwrap(), b"ne");
        assert_eq!(read(&reader, 6, 3).unwrap(), b"six");
    }
}

#[test]
fn the_decoders_options_hold() {
    let padded = [&compress(&[7; 2 * BLOCK])[..], &[0; 9]].concat();
    let open = |decoder: Decoder| decoder.into_shared_reader(&padded).map(|r| r.size().unwrap());
    let padding = Decoder::new().with_zero_padding(true);
    assert_eq!(open(Decoder::new()).map_err(cause), Err(Error::CorruptIndex));
    assert_eq!(open(padding.clone()).map_err(cause), Ok(2 * BLOCK as u64));
    assert_eq!(open(padding.with_limit(9)).map_err(cause), Err(Error::LimitExceeded { limit: 9 }));
}
