//! The arguments. The help, the man page and the completions all come from here.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgGroup, Parser, ValueEnum, ValueHint};
use huffkraft::block::Goal;
use huffkraft::frame::{Decoder, Encoder, Width};

use crate::explain;
use crate::failure::Failure;
use crate::size::{Range, parse_range, parse_size};
use crate::stdio::STANDARD_STREAM;

/// Beyond this, reading and writing set the pace.
const MAX_DEFAULT_THREADS: usize = 4;
const MAX_THREADS: i64 = 256;

const EXAMPLES: &str = "\
Examples:
  huffkraft model.bin                  make model.bin.hk
  huffkraft -d model.bin.hk            restore model.bin
  huffkraft --range 1M:4K model.bin.hk print 4 KiB from the middle
  tar -I huffkraft -cf data.tar.hk data
  huffkraft --explain --counts a=45,b=13,c=12 --tree abc.svg

The exit status is 0 for success, 1 if a file failed, and 2 for wrong usage.";

/// Compress or restore files with Huffman coding, at gigabytes a second
///
/// Each FILE is compressed to FILE.hk, and kept. Huffman coding finds no repeats: it suits model
/// weights, sensor data and other arrays of numbers, and loses to zstd on text.
#[derive(Parser)]
#[command(name = "huffkraft", version, args_override_self = true, after_long_help = EXAMPLES)]
#[command(group = ArgGroup::new("mode").args(["compress", "test", "list", "bench", "explain", "completions", "man"]))]
pub struct Args {
    /// The files to read; none, or -, is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress")]
    compress: bool,
    /// Restore FILE.hk to FILE
    #[arg(short, long, alias = "uncompress", conflicts_with_all = ["bench", "explain"])]
    decompress: bool,
    /// Check compressed files, and write nothing
    #[arg(short, long)]
    pub test: bool,
    /// Print the sizes and options of compressed files
    #[arg(short, long)]
    pub list: bool,
    /// Measure size and speed in memory, for each backend and layout
    #[arg(short, long)]
    pub bench: bool,
    /// Restore only LENGTH bytes from START on, to standard output or to -o
    ///
    /// Both count original bytes, and take the suffixes K, M, G and T (powers of 1024). Without
    /// LENGTH, the range goes to the end. Only the blocks that hold the range are read.
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range, conflicts_with_all = ["mode", "rm"])]
    pub range: Option<Range>,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", overrides_with = "output")]
    pub stdout: bool,
    /// Write to OUT
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath, conflicts_with_all = ["test", "list", "bench", "explain"])]
    pub output: Option<PathBuf>,
    /// Overwrite existing files, and allow compressed data on a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep each input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove each input once its output is safely on disk
    #[arg(long, conflicts_with_all = ["test", "list", "bench", "explain"])]
    pub rm: bool,

    /// Search harder for a small output, which takes several times as long
    #[arg(long)]
    best: bool,
    /// The size of the input's elements, in bytes [default: auto]
    ///
    /// Each byte position of an element gets its own code. By default the width is detected for
    /// each block of 128 KiB, from a sample.
    #[arg(long, value_name = "N", value_enum)]
    width: Option<WidthArg>,
    /// Leave out the checksums
    #[arg(long)]
    no_check: bool,
    /// The format to write; gzip makes FILE.gz, with Huffman codes alone, for any gunzip to read
    #[arg(long, value_enum, default_value = "hk")]
    pub format: Format,
    /// Refuse a file that restores to more than SIZE bytes
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,
    /// Use N threads, or one for each core if N is 0 [default: the cores, up to 4]
    #[arg(short = 'T', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=MAX_THREADS))]
    threads: Option<u16>,

    /// Print nothing but errors
    #[arg(short, long, action = ArgAction::Count, overrides_with = "verbose")]
    quiet: u8,
    /// Print a summary, with the speed, for every file
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,

    /// Print the completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    pub man: bool,

    #[command(flatten)]
    pub explain: explain::Args,
}

#[derive(Clone, Copy, ValueEnum)]
enum WidthArg {
    Auto,
    #[value(name = "1")]
    One,
    #[value(name = "2")]
    Two,
    #[value(name = "4")]
    Four,
    #[value(name = "8")]
    Eight,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Hk,
    #[value(alias = "gz")]
    Gzip,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

impl Args {
    /// The rules that clap cannot state.
    pub fn check(&self) -> Result<(), Failure> {
        if self.files.len() > 1 && self.output.is_some() && !self.writes_stdout() {
            return Err(Failure::usage("-o takes one input; to join several, use -c"));
        }
        if self.format == Format::Gzip {
            if self.decodes() || self.list {
                return Err(Failure::usage("gzip is only written; read it with gunzip"));
            }
            if self.best || self.width.is_some() || self.no_check || self.bench {
                let options = "--best, --width, --no-check and --bench";
                return Err(Failure::usage(format_args!("{options} do not apply to gzip")));
            }
        }
        Ok(())
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let implied = self.files.is_empty().then_some(Path::new(STANDARD_STREAM));
        self.files.iter().map(PathBuf::as_path).chain(implied)
    }

    /// Whether the inputs are compressed.
    pub fn decodes(&self) -> bool {
        self.decompress || self.test || self.range.is_some()
    }

    /// Whether the options send every file's output to standard output.
    pub fn writes_stdout(&self) -> bool {
        match &self.output {
            Some(path) => path.as_os_str() == STANDARD_STREAM,
            None => self.stdout || self.range.is_some(),
        }
    }

    pub fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (1.., _) => Verbosity::Quiet,
            (0, 0) => Verbosity::Normal,
            (0, 1..) => Verbosity::Verbose,
        }
    }

    /// The number of threads asked for, where 0 is one for each core.
    pub fn threads(&self) -> usize {
        match self.threads {
            Some(threads) => threads.into(),
            None if self.bench => 1,
            None => std::thread::available_parallelism()
                .map_or(1, NonZero::get)
                .min(MAX_DEFAULT_THREADS),
        }
    }

    pub fn encoder(&self) -> Encoder {
        let width = match self.width.unwrap_or(WidthArg::Auto) {
            WidthArg::Auto => Width::Auto,
            WidthArg::One => Width::One,
            WidthArg::Two => Width::Two,
            WidthArg::Four => Width::Four,
            WidthArg::Eight => Width::Eight,
        };
        let goal = if self.best { Goal::Size } else { Goal::Speed };
        Encoder::new().with_width(width).with_goal(goal).with_checksums(!self.no_check)
    }

    pub fn decoder(&self) -> Decoder {
        Decoder::new().with_limit(self.max_output.unwrap_or(u64::MAX))
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_definitions_are_consistent() {
        Args::command().debug_assert();
    }
}
