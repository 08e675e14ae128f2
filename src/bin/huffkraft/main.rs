//! The `huffkraft` command.

#![forbid(unsafe_code)]

mod args;
mod bench;
mod convert;
mod detected;
mod explain;
mod failure;
mod files;
mod list;
mod report;
mod stdio;
mod walk;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Args, level};
use failure::Failure;
use files::base::BaseFile;
use files::output::print;
use walk::Origin;

fn main() -> ExitCode {
    // On Windows it is left to each program to expand wildcards.
    let args = Args::parse_from(level::spell_out(&Args::command(), wild::args_os()));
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
        each_file(&args, |path, _| table.add(path))
    } else {
        let base = match args.base.as_deref().map(BaseFile::open).transpose() {
            Ok(base) => base,
            Err(failure) => return once(Err(failure)),
        };
        let (base, threads) = (base.as_ref(), start_threads(args.threads()));
        if args.bench {
            return each_file(&args, |path, _| bench::run(&args, base, threads, path));
        }
        keep_freed_memory();
        let converter = convert::Converter::new(&args, base, threads);
        each_file(&args, |path, origin| converter.run(path, origin))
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

/// Each file gets a new coder, and fresh pages for it take as long as coding a short file does. glibc gives
/// freed memory back to the system, but keeps up to twice the largest allocation that it has seen freed.
fn keep_freed_memory() {
    const ABOVE_ANY_CODER: usize = 4 << 20;
    let mut untouched = Vec::<u8>::new();
    untouched.try_reserve_exact(ABOVE_ANY_CODER).ok();
    std::hint::black_box(untouched);
}

fn once(result: Result<(), Failure>) -> ExitCode {
    ExitCode::from(result.map_or_else(|failure| failure.report(), |()| 0))
}

/// Goes on past a file that fails, unless the rest would fail with it.
fn each_file(args: &Args, mut work: impl FnMut(&Path, Origin) -> Result<(), Failure>) -> ExitCode {
    let mut status = 0;
    for file in walk::files(args) {
        if let Err(failure) = file.and_then(|(path, origin)| work(&path, origin)) {
            status = status.max(failure.report());
            if failure.ends_the_run() {
                break;
            }
        }
    }
    ExitCode::from(status)
}
