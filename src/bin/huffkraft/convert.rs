//! Compresses, restores or tests one file.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::HumanBytes;

use crate::args::{Args, Format, Verbosity};
use crate::ends::{Sink, Source};
use crate::failure::Failure;
use crate::input::Input;
use crate::output::{Output, Rules};
use crate::progress::Progress;
use crate::report::{self, Name};
use crate::transfer::Transfer;

const EXTENSION: &str = "hk";

pub struct Converter<'a> {
    args: &'a Args,
    transfer: Transfer<'a>,
}

impl<'a> Converter<'a> {
    pub fn new(args: &'a Args, threads: usize) -> Self {
        Self { args, transfer: Transfer::new(args, threads) }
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
        let result = self.transfer.run(&input, &mut source, &mut sink);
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
