//! The arguments. The help, the man page and the completions all come from here.

pub mod coding;
mod ignored;
pub mod level;
pub mod size;
pub mod suffix;

use std::fmt::Display;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use clap::{ArgAction, ArgGroup, Parser, ValueEnum, ValueHint};
use huffkraft::frame::{Decoder, Encoder};

use crate::explain;
use crate::failure::Failure;
use crate::files::base::BaseFile;
use crate::files::descriptor;
use crate::report::{self, Name};
use crate::stdio::STANDARD_STREAM;
use coding::Coding;
use size::{Range, parse_range, parse_size};
use suffix::Suffix;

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
#[command(args = ignored::options())]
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

    /// Work on each regular file below a folder, and follow no link there
    #[arg(short, long)]
    pub recursive: bool,
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", overrides_with = "output")]
    pub stdout: bool,
    /// Write to OUT
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath, conflicts_with_all = ["test", "list", "bench", "explain"])]
    pub output: Option<PathBuf>,
    /// End compressed files' names in SUFFIX [default: .hk]
    #[arg(short = 'S', long, value_parser = Suffix::parse)]
    suffix: Option<Suffix>,
    /// Overwrite existing files, allow compressed data on a terminal, and with -dc pass other data through
    #[arg(short, long)]
    pub force: bool,
    /// Keep each input (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove each input once its output is safely on disk
    #[arg(long)]
    pub rm: bool,
    /// Wait until each output is on disk, as --rm does
    #[arg(long)]
    pub synchronous: bool,
    /// Restore runs of zeros as holes, even on standard output [default: in files]
    #[arg(long, overrides_with = "no_sparse")]
    sparse: bool,
    /// Write every zero out
    #[arg(long)]
    no_sparse: bool,
    /// When restoring, copy input that is not compressed [default: with -f to standard output]
    #[arg(long, overrides_with = "no_pass_through")]
    pass_through: bool,
    /// Refuse input that is not compressed, even with -dcf
    #[arg(long)]
    no_pass_through: bool,

    /// Code against BASE, an earlier file of which each FILE is a changed copy
    ///
    /// Restoring and testing need the same BASE, so keep it. It may be compressed itself, with no base.
    #[arg(long, value_name = "BASE", value_hint = ValueHint::FilePath, conflicts_with = "explain")]
    pub base: Option<PathBuf>,
    #[command(flatten)]
    pub coding: Coding,
    /// The format to write; gzip makes FILE.gz, with Huffman codes alone, for any gunzip to read
    #[arg(long, value_enum, default_value = "hk")]
    pub format: Format,
    /// Refuse a file that restores to more than SIZE bytes
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_output: Option<u64>,
    /// Use N threads, or one for each core if N is 0 [default: the cores, up to 4]
    #[arg(short = 'T', long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=MAX_THREADS))]
    threads: Option<u16>,
    /// The same as -T1
    #[arg(long, overrides_with = "threads")]
    single_thread: bool,

    /// Print nothing but errors
    #[arg(short, long, alias = "silent", action = ArgAction::Count, overrides_with = "verbose")]
    quiet: u8,
    /// Print a summary, with the speed, for every file
    #[arg(short, long, action = ArgAction::Count)]
    verbose: u8,
    /// Show a progress bar on a terminal, even with -q
    #[arg(long, overrides_with = "no_progress")]
    progress: bool,
    /// Show no progress bar
    #[arg(long)]
    no_progress: bool,

    /// Print the completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    pub man: bool,

    #[command(flatten)]
    pub explain: explain::Args,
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
        let has_folder = self.recursive && self.files.iter().any(|path| path.is_dir());
        if (self.files.len() > 1 || has_folder) && self.output.is_some() && !self.writes_stdout() {
            return Err(Failure::usage("-o takes one input; to join several, use -c"));
        }
        if self.format == Format::Gzip {
            if self.decodes() || self.list {
                return Err(Failure::usage("gzip is only written; read it with gunzip"));
            }
            if self.coding.shapes_frames() || self.bench {
                let options = "--width, --channels, --layout, --no-check and --bench";
                return Err(Failure::usage(format_args!("{options} do not apply to gzip")));
            }
        }
        let allows_base = self.format == Format::Hk && self.coding.allows_base();
        if self.base.is_some() && !allows_base && !self.decodes() && !self.list {
            let options = "--no-check, an earlier --compatibility, or gzip";
            return Err(Failure::usage(format_args!("--base cannot be used with {options}")));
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
            Some(path) => {
                path.as_os_str() == STANDARD_STREAM
                    || matches!(descriptor::number(path), Ok(Some(descriptor::STDOUT)))
            }
            None => self.stdout || self.range.is_some(),
        }
    }

    /// What the names of outputs get.
    pub fn suffix(&self) -> Suffix {
        let usual = if self.format == Format::Gzip { Suffix::gz } else { Suffix::hk };
        self.suffix.clone().unwrap_or_else(usual)
    }

    /// Whether `path` is named as a compressed file.
    pub fn has_suffix(&self, path: &Path) -> bool {
        self.suffix().ends(path) || Suffix::hk().ends(path)
    }

    /// Whether to restore zeros as holes, where that can be done.
    pub fn makes_holes(&self, in_own_file: bool) -> bool {
        self.decodes() && !self.no_sparse && (self.sparse || in_own_file)
    }

    /// Whether input that is not compressed is copied, in place of an error.
    pub fn passes_through(&self, to_stdout: bool) -> bool {
        !self.test && !self.no_pass_through && (self.pass_through || self.force && to_stdout)
    }

    pub fn shows_progress(&self) -> bool {
        !self.no_progress && (self.progress || self.quiet == 0)
    }

    pub fn verbosity(&self) -> Verbosity {
        match (self.quiet, self.verbose) {
            (1.., _) => Verbosity::Quiet,
            (0, 0) => Verbosity::Normal,
            (0, 1..) => Verbosity::Verbose,
        }
    }

    /// Tells of something that is no error, unless asked to be quiet.
    pub fn note(&self, path: &Path, remark: impl Display) {
        if self.verbosity() != Verbosity::Quiet {
            report::line(format_args!("huffkraft: {}: {remark}", Name(path)));
        }
    }

    /// The number of threads asked for, where 0 is one for each core.
    pub fn threads(&self) -> usize {
        match self.threads {
            Some(threads) => threads.into(),
            None if self.bench || self.single_thread => 1,
            None => std::thread::available_parallelism()
                .map_or(1, NonZero::get)
                .min(MAX_DEFAULT_THREADS),
        }
    }

    pub fn max_output(&self) -> u64 {
        self.max_output.unwrap_or(u64::MAX)
    }

    pub fn encoder(&self, base: Option<&BaseFile<'_>>) -> Encoder {
        base.into_iter()
            .fold(self.coding.encoder(), |coder, base| coder.with_base(base.contents.clone()))
    }

    pub fn decoder(&self, base: Option<&BaseFile<'_>>) -> Decoder {
        let decoder = Decoder::new().with_zero_padding(true).with_limit(self.max_output());
        base.into_iter().fold(decoder, |coder, base| coder.with_base(base.contents.clone()))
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
