//! Compresses, restores or tests one file.

use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use huffkraft::deflate::GzipWriter;
use huffkraft::frame::{Decoder, Encoder};
use indicatif::HumanBytes;

use crate::args::{Args, Format, Range, Verbosity};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Output, Rules};
use crate::report::{self, Name, Progress};

const EXTENSION: &str = "hk";

pub struct Converter<'a> {
    args: &'a Args,
    encoder: Encoder,
    decoder: Decoder,
}

impl<'a> Converter<'a> {
    pub fn new(args: &'a Args, threads: usize) -> Self {
        let encoder = args.encoder().with_threads(threads);
        Self { args, encoder, decoder: args.decoder().with_threads(threads) }
    }

    pub fn run(&self, path: &Path) -> Result<(), Failure> {
        let started = Instant::now();
        let input = Input::open(path)?;
        let output = self.output_for(&input)?;
        let on_terminal = output.file().is_some_and(File::is_terminal);
        let (compressed_on_terminal, advice) = match self.args.decodes() {
            true => (input.file.is_terminal(), "read from a terminal; name a file"),
            false => (on_terminal, "written to a terminal; redirect it"),
        };
        if compressed_on_terminal && !self.args.force {
            let message = format_args!("compressed data is not {advice}, or use -f (see --help)");
            return Err(Failure::usage(message));
        }

        let verbosity = self.args.verbosity();
        let progress =
            Progress::new(path, input.len(), verbosity != Verbosity::Quiet && !on_terminal);
        let mut source = Source { file: &input.file, progress };
        let mut sink = Sink { output: &output, len: 0, failed: false };
        let result = self.transfer(&input, &mut source, &mut sink);
        let (read, written) = (source.into_len(), sink.len);
        result.map_err(|error| if sink.failed { output.fail(error) } else { input.fail(error) })?;

        let makes_file = matches!(output, Output::File { .. });
        let removes = self.args.rm && makes_file && input.attributes().is_some();
        let mut summary = self.summary(path, &output, read, written);
        output.commit(input.attributes(), removes)?;
        if verbosity == Verbosity::Verbose {
            let original = if self.args.decodes() { written } else { read };
            summary = format!("{summary}, {}", report::speed(original, started.elapsed()));
        }
        if verbosity == Verbosity::Verbose
            || verbosity == Verbosity::Normal && (makes_file || self.args.test)
        {
            report::line(format_args!("{summary}"));
        }
        if removes {
            return input.remove();
        }
        if self.args.rm && !input.is_stdin() && verbosity != Verbosity::Quiet {
            let reason = "--rm needs a regular file on both sides";
            report::line(format_args!("huffkraft: {}: kept: {reason}", Name(path)));
        }
        Ok(())
    }

    fn output_for(&self, input: &Input<'_>) -> Result<Output, Failure> {
        let rules = Rules { force: self.args.force, named: false, input: Some(input) };
        match &self.args.output {
            _ if self.args.test => Ok(Output::Nowhere),
            _ if self.args.writes_stdout() => Output::stdout(input),
            Some(name) => Output::create(name, Rules { named: true, ..rules }),
            None if input.is_stdin() => Output::stdout(input),
            None => Output::create(&self.output_name(input)?, rules),
        }
    }

    fn output_name(&self, input: &Input<'_>) -> Result<PathBuf, Failure> {
        if !self.args.decodes() {
            let mut name = input.path.as_os_str().to_owned();
            name.push(".");
            name.push(if self.args.format == Format::Gzip { "gz" } else { EXTENSION });
            return Ok(name.into());
        }
        if input.path.extension().is_some_and(|found| found.eq_ignore_ascii_case(EXTENSION)) {
            return Ok(input.path.with_extension(""));
        }
        // That it is another format altogether is the more useful thing to hear.
        let mut start = Vec::new();
        (&input.file).take(8).read_to_end(&mut start).map_err(|error| input.fail(error))?;
        Err(match huffkraft::frame::decoded_len(&start) {
            Err(foreign @ huffkraft::Error::NotAFrame { .. }) => input.fail(foreign),
            _ => input.fail("the name does not end in .hk; name the output with -o, or use -c"),
        })
    }

    fn transfer(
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

    fn summary(&self, path: &Path, output: &Output, read: u64, written: u64) -> String {
        let (name, from, to) = (Name(path), HumanBytes(read), HumanBytes(written));
        let place = output.name().map_or("standard output".into(), |name| Name(name).to_string());
        if self.args.test {
            format!("{name}: OK, {to}")
        } else if self.args.decodes() {
            format!("{name}: {to} in {place}")
        } else {
            format!("{name}: {from} -> {to} ({}) in {place}", report::percent(written, read))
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

/// The input, with a count of what has been read.
struct Source<'a> {
    file: &'a File,
    progress: Progress,
}

impl Source<'_> {
    /// Clears the progress bar, and returns the count.
    fn into_len(self) -> u64 {
        self.progress.position()
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        self.file.read(buf).inspect(|&len| self.progress.advance(len))
    }
}

impl Seek for Source<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}

/// The output, with a count of what has been written, and whether an error was its doing.
struct Sink<'a> {
    output: &'a Output,
    len: u64,
    failed: bool,
}

impl Write for Sink<'_> {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.output.write_all(buf).inspect_err(|_| self.failed = true)?;
        self.len += buf.len() as u64;
        Ok(buf.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
