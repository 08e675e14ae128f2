//! Compresses, restores or tests one file.

mod done;
mod ends;
mod progress;
mod transfer;

use std::fs::File;
use std::io::{IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use indicatif::HumanBytes;

use crate::args::{Args, Verbosity};
use crate::failure::Failure;
use crate::files::base::{self, BaseFile};
use crate::files::input::Input;
use crate::files::output::{Output, Rules};
use crate::report::{self, Name};
use crate::walk::Origin;
use done::is_done;
use ends::{Sink, Source};
use progress::Progress;
use transfer::Transfer;

pub struct Converter<'a> {
    args: &'a Args,
    base: Option<&'a BaseFile<'a>>,
    transfer: Transfer<'a>,
}

impl<'a> Converter<'a> {
    pub fn new(args: &'a Args, base: Option<&'a BaseFile<'a>>, threads: usize) -> Self {
        Self { args, base, transfer: Transfer::new(args, base, threads) }
    }

    pub fn run(&self, path: &Path, origin: Origin) -> Result<(), Failure> {
        let input = Input::open(path)?;
        if origin == Origin::Found && self.skips(&input)? {
            return Ok(());
        }
        let output = self.output_for(&input)?;
        self.convert(input, output)
    }

    fn is_base(&self, input: &Input<'_>) -> Result<bool, Failure> {
        self.base.map_or(Ok(false), |base| base.is(input))
    }

    /// Whether it is the base, or an earlier run has left nothing to do.
    fn skips(&self, input: &Input<'_>) -> Result<bool, Failure> {
        if !self.args.test && self.is_base(input)? {
            self.args.note(input.path, "skipped: it is the base");
            return Ok(true);
        }
        let is_done = !(self.args.force || self.args.test || self.args.writes_stdout())
            && is_done(self.args, &self.transfer, input.path, &self.output_name(input)?);
        if is_done && self.args.rm {
            self.note_kept(input.path, "its output was there already; add -f to remove it");
        }
        Ok(is_done)
    }

    fn note_kept(&self, path: &Path, reason: &str) {
        self.args.note(path, format_args!("kept: {reason}"));
    }

    fn convert(&self, input: Input<'_>, output: Output) -> Result<(), Failure> {
        let (path, started) = (input.path, Instant::now());
        let on_terminal = output.file().is_some_and(File::is_terminal);
        let (compressed_on_terminal, advice) = match self.args.decodes() {
            true => (input.file.is_terminal(), "read from a terminal; name a file"),
            false => (on_terminal, "written to a terminal; redirect it"),
        };
        if compressed_on_terminal && !self.args.force {
            let message = format_args!("compressed data is not {advice}, or use -f (see --help)");
            return Err(Failure::usage(message));
        }

        let (read, written) = self.fill(&input, &output, !on_terminal)?;
        let verbosity = self.args.verbosity();
        let makes_file = matches!(output, Output::File(..));
        let is_to_go = self.args.rm && !input.is_stdin() && !self.args.test;
        let reason_to_keep = if is_to_go { self.reason_to_keep(&input, &output)? } else { None };
        let removes = is_to_go && reason_to_keep.is_none();
        let mut summary = self.summary(path, &output, read, written);
        output.commit(input.attributes(), removes || self.args.synchronous)?;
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
            if let Some(BaseFile { input: base, .. }) = self.base
                && !base.is_unchanged().map_err(|error| base.fail(error))?
            {
                return Err(input.fail("not removed: the base changed while it was read"));
            }
            return input.remove();
        }
        if let Some(reason) = reason_to_keep {
            self.note_kept(path, reason);
        }
        Ok(())
    }

    /// Why `--rm` may not remove the input.
    fn reason_to_keep(&self, input: &Input<'_>, output: &Output) -> Result<Option<&str>, Failure> {
        Ok(match output {
            _ if !input.is_removable()? => Some("--rm removes only a regular file"),
            _ if self.is_base(input)? => Some("it is the base"),
            Output::File(..) => None,
            _ if self.args.stdout => Some("--rm does not apply with -c; name the output with -o"),
            _ => Some("--rm does not apply where the output is a pipe, a device or a descriptor"),
        })
    }

    /// Writes the output, and returns how many bytes were read and written.
    fn fill(
        &self,
        input: &Input<'_>,
        output: &Output,
        may_draw: bool,
    ) -> Result<(u64, u64), Failure> {
        let progress =
            Progress::new(input.path, input.len(), may_draw && self.args.shows_progress());
        let mut source = Source { input, progress };
        let mut sink = Sink::new(output, self.args.makes_holes(matches!(output, Output::File(..))));
        let result = if self.args.decodes()
            && self.args.passes_through(matches!(output, Output::Stdout(_)))
        {
            self.transfer.restore_or_copy(&mut source, input.is_seekable(), &mut sink)
        } else {
            self.transfer.run(&mut source, input.is_seekable(), &mut sink)
        };
        // What came before a fault is written too, even if it ends in a hole.
        let result = result.and(sink.flush());
        result.map_err(|error| match sink.failed {
            true => output.fail(error),
            false => base::blame(input, self.base, error),
        })?;
        Ok((source.into_len(), sink.len))
    }

    fn output_for(&self, input: &Input<'_>) -> Result<Output, Failure> {
        let advice = "-c would work, with the output redirected to a file that can be written";
        let base = self.base.map(|base| &base.input);
        let rules =
            Rules { force: self.args.force, named: false, input: Some(input), base, advice };
        match &self.args.output {
            _ if self.args.test => Ok(Output::Nowhere),
            _ if self.args.writes_stdout() => Output::stdout(rules),
            Some(name) => Output::create(name, Rules { named: true, ..rules }),
            None if input.is_stdin() => Output::stdout(rules),
            None => Output::create(&self.output_name(input)?, rules),
        }
    }

    fn output_name(&self, input: &Input<'_>) -> Result<PathBuf, Failure> {
        if !self.args.decodes() {
            return Ok(self.args.suffix().add_to(input.path));
        }
        if self.args.has_suffix(input.path) {
            return Ok(input.path.with_extension(""));
        }
        // That it is another format altogether is the more useful thing to hear.
        let mut start = Vec::new();
        input.take(8).read_to_end(&mut start).map_err(|error| input.fail(error))?;
        Err(match huffkraft::frame::decoded_len(&start) {
            Err(foreign @ huffkraft::Error::NotAFrame { .. }) => input.fail(foreign),
            _ => input.fail(format_args!(
                "the name does not end in {}; name the output with -o, or use -c",
                self.args.suffix().as_str()
            )),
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
