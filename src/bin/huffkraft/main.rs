//! The `huffkraft` command.

#![forbid(unsafe_code)]

mod args;
mod attributes;
mod bench;
mod convert;
mod ends;
mod explain;
mod failure;
mod input;
mod list;
mod output;
mod partial;
mod progress;
mod report;
mod signals;
mod size;
mod stdio;
mod transfer;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::Args;
use failure::Failure;
use output::print;

fn main() -> ExitCode {
    let args = Args::parse();
    if let Some(shell) = args.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Args::command(), "huffkraft", &mut script);
        return once(print(&script));
    }
    if args.man {
        let mut page = Vec::new();
        clap_mangen::Man::new(Args::command()).render(&mut page).expect("memory can be written");
        return once(print(&page));
    }
    if let Err(failure) = args.check() {
        return once(Err(failure));
    }
    if args.explain.explain {
        once(explain::run(&args.explain, &args.files, args.force))
    } else if args.list {
        let mut table = list::Table::default();
        each_file(&args, |path| table.add(path))
    } else if args.bench {
        let threads = start_threads(args.threads());
        each_file(&args, |path| bench::run(&args, threads, path))
    } else {
        let converter = convert::Converter::new(&args, start_threads(args.threads()));
        each_file(&args, |path| converter.run(path))
    }
}

/// Returns how many threads there are to use. One does the same work if no more can be started.
fn start_threads(wanted: usize) -> usize {
    if wanted != 1 && rayon::ThreadPoolBuilder::new().num_threads(wanted).build_global().is_ok() {
        rayon::current_num_threads()
    } else {
        1
    }
}

fn once(result: Result<(), Failure>) -> ExitCode {
    ExitCode::from(result.map_or_else(|failure| failure.report(), |()| 0))
}

/// Goes on past a file that fails, unless the rest would fail with it.
fn each_file(args: &Args, mut work: impl FnMut(&Path) -> Result<(), Failure>) -> ExitCode {
    let mut status = 0;
    for path in args.inputs() {
        if let Err(failure) = work(path) {
            status = status.max(failure.report());
            if failure.ends_the_run() {
                break;
            }
        }
    }
    ExitCode::from(status)
}
