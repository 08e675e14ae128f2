//! Takes bytes from a source to a sink, through the encoder or decoder that the options ask for.

use std::io::ErrorKind::{InvalidData, UnexpectedEof};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};

use huffkraft::Error;
use huffkraft::deflate::GzipWriter;
use huffkraft::frame::{self, Decoder, Encoder};

use crate::args::size::Range;
use crate::args::{Args, Format};
use crate::files::base::BaseFile;

const MAGIC_LEN: usize = 4;
/// How much is read at once. The gzip writer codes pieces of this length without copying them.
const PIECE_LEN: usize = 256 * 1024;

pub struct Transfer<'a> {
    args: &'a Args,
    encoder: Encoder,
    pub decoder: Decoder,
}

impl<'a> Transfer<'a> {
    pub fn new(args: &'a Args, base: Option<&BaseFile<'_>>, threads: usize) -> Self {
        let encoder = args.encoder(base).with_threads(threads);
        Self { args, encoder, decoder: args.decoder(base).with_threads(threads) }
    }

    /// `source` is asked to seek only if it `is_seekable`.
    pub fn run(
        &self,
        source: impl Read + Seek,
        is_seekable: bool,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        if self.args.format == Format::Gzip {
            return gzip(source, sink);
        }
        if !self.args.decodes() {
            return pour(self.encoder.clone().into_reader(source), sink);
        }
        match self.args.range {
            Some(range) if is_seekable => self.seek_range(range, source, sink),
            _ => self.pour_range(self.decoder.clone().into_reader(source), sink),
        }
    }

    /// Restores `source` if it begins as a frame does, and otherwise copies it.
    pub fn restore_or_copy(
        &self,
        mut source: impl Read + Seek,
        is_seekable: bool,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        let mut start = Vec::new();
        source.by_ref().take(MAGIC_LEN as u64).read_to_end(&mut start)?;
        let is_foreign = matches!(frame::decoded_len(&start), Err(Error::NotAFrame { .. }));
        if is_foreign || start.len() < MAGIC_LEN {
            let limit = self.args.max_output();
            let mut reader = BufReader::with_capacity(PIECE_LEN, start.chain(source)).take(limit);
            self.pour_range(&mut reader, sink)?;
            let is_over = reader.limit() == 0 && !reader.into_inner().fill_buf()?.is_empty();
            if is_over { Err(Error::LimitExceeded { limit }.into()) } else { Ok(()) }
        } else if is_seekable && self.args.range.is_some() {
            self.run(source, true, sink)
        } else {
            self.pour_range(self.decoder.clone().into_reader(start.chain(source)), sink)
        }
    }

    /// Goes by the indexes. Where they are cut off or damaged, it reads forwards, as from a pipe.
    fn seek_range(
        &self,
        Range { start, len }: Range,
        mut source: impl Read + Seek,
        sink: &mut impl Write,
    ) -> io::Result<()> {
        match self.decoder.clone().into_seek_reader(&mut source) {
            Ok(mut reader) => {
                check_start(start, reader.summary().decoded_len())?;
                reader.seek(SeekFrom::Start(start))?;
                return pour(reader.take(len.unwrap_or(u64::MAX)), sink);
            }
            Err(error) if matches!(error.kind(), InvalidData | UnexpectedEof) => {}
            Err(error) => return Err(error),
        }
        source.rewind()?;
        let mut reader = self.decoder.clone().into_reader(source);
        // Even an empty range is not taken from what is no frame.
        reader.fill_buf()?;
        self.pour_range(reader, sink)
    }

    /// Pours all of `reader`, or the range that was asked for.
    fn pour_range(&self, mut reader: impl BufRead, sink: &mut impl Write) -> io::Result<()> {
        let Range { start, len } = self.args.range.unwrap_or(Range { start: 0, len: None });
        check_start(start, io::copy(&mut reader.by_ref().take(start), &mut io::sink())?)?;
        pour(reader.take(len.unwrap_or(u64::MAX)), sink)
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
    // Aligned pieces are read faster.
    const ALIGNMENT: usize = 64;
    let mut memory = vec![0; PIECE_LEN + ALIGNMENT];
    let start = memory.as_ptr().addr().wrapping_neg() % ALIGNMENT;
    let piece = &mut memory[start..][..PIECE_LEN];
    let mut writer = GzipWriter::new(writer);
    loop {
        match reader.read(piece) {
            Ok(0) => return writer.finish().map(drop),
            result => writer.write_all(&piece[..result?])?,
        }
    }
}

/// Unlike `io::copy`, this writes straight from the reader's buffer.
pub fn pour(mut reader: impl BufRead, writer: &mut impl Write) -> io::Result<()> {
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
