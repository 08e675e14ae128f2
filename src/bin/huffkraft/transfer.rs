//! Takes bytes from a source to a sink, through the encoder or decoder that the options ask for.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use huffkraft::deflate::GzipWriter;
use huffkraft::frame::{Decoder, Encoder};

use crate::args::{Args, Format};
use crate::ends::{Sink, Source};
use crate::input::Input;
use crate::size::Range;

pub struct Transfer<'a> {
    args: &'a Args,
    encoder: Encoder,
    decoder: Decoder,
}

impl<'a> Transfer<'a> {
    pub fn new(args: &'a Args, threads: usize) -> Self {
        let encoder = args.encoder().with_threads(threads);
        Self { args, encoder, decoder: args.decoder().with_threads(threads) }
    }

    pub fn run(
        &self,
        input: &Input<'_>,
        source: &mut Source<'_>,
        sink: &mut Sink<'_>,
    ) -> io::Result<()> {
        if self.args.format == Format::Gzip {
            return gzip(source, sink);
        }
        if !self.args.decodes() {
            return pour(self.encoder.clone().into_reader(source), sink);
        }
        let decoder = self.decoder.clone();
        let Some(Range { start, len }) = self.args.range else {
            return pour(decoder.into_reader(source), sink);
        };
        let len = len.unwrap_or(u64::MAX);
        if input.is_seekable() {
            let mut reader = decoder.into_seek_reader(source)?;
            check_start(start, reader.summary().decoded_len())?;
            reader.seek(SeekFrom::Start(start))?;
            pour(reader.take(len), sink)
        } else {
            let mut reader = decoder.into_reader(source);
            check_start(start, io::copy(&mut reader.by_ref().take(start), &mut io::sink())?)?;
            pour(reader.take(len), sink)
        }
    }
}

fn check_start(start: u64, len: u64) -> io::Result<()> {
    if start > len {
        let message = format!("the range starts at {start}, but there are only {len} bytes");
        return Err(io::Error::other(message));
    }
    Ok(())
}

fn gzip(mut reader: impl Read, writer: impl Write) -> io::Result<()> {
    // The writer codes pieces of this length without copying them, and aligned ones are read faster.
    const PIECE_LEN: usize = 256 * 1024;
    const ALIGNMENT: usize = 64;
    let mut memory = vec![0; PIECE_LEN + ALIGNMENT];
    let start = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
    let piece = &mut memory[start..][..PIECE_LEN];
    let mut writer = GzipWriter::new(writer);
    loop {
        match reader.read(piece) {
            Ok(0) => return writer.finish().map(drop),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => writer.write_all(&piece[..result?])?,
        }
    }
}

/// Unlike `io::copy`, this writes straight from the reader's buffer.
fn pour(mut reader: impl BufRead, writer: &mut impl Write) -> io::Result<()> {
    loop {
        let bytes = reader.fill_buf()?;
        if bytes.is_empty() {
            return Ok(());
        }
        writer.write_all(bytes)?;
        let len = bytes.len();
        reader.consume(len);
    }
}
