//! Races huffkraft against huff0 and PivCo on a folder of files. `--help` says how.

mod chart;
#[path = "../../common/mod.rs"]
mod common;
mod ffi;
mod huff0;
mod options;
mod ours;
mod pivco;
mod race;
mod report;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use huffkraft::block::{Goal, Layout, MAX_LEN, TrainedTable};

use options::Options;
use race::Entrant;
use report::{PEERS, Report, printable};

const RECORD_LENS: [usize; 2] = [256, 4096];

/// A file's name, and the pieces that are coded.
type Pieces<'a> = (&'a str, Vec<&'a [u8]>);

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("huffkraft-peers: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<(), Box<dyn Error>> {
    let Some(options) = Options::from_args()? else {
        print!("{}", options::HELP);
        return Ok(());
    };
    let mut reports = Vec::new();
    if let Some(path) = &options.lines {
        let text = fs::read(path).map_err(at(path))?;
        let lines = text.split(|&byte| byte == b'\n').flat_map(|line| line.chunks(MAX_LEN));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let file = (&*name, lines.collect::<Vec<_>>());
        if file.1.is_empty() {
            return Err(format!("{path:?} has no text").into());
        }
        reports.push(race_files("lines with a trained table".into(), &[file], &options));
    }
    if options.trained {
        let corpus = corpus(&options)?;
        for len in options.block.map_or(RECORD_LENS.to_vec(), |len| vec![len]) {
            let title = format!("{len}-byte records with a trained table");
            reports.push(race_files(title, &cut(&corpus, len), &options));
        }
    }
    if !options.races_records() {
        let (corpus, len) = (corpus(&options)?, options.block.unwrap_or(MAX_LEN));
        reports.push(race_files(format!("{len}-byte blocks"), &cut(&corpus, len), &options));
    }

    let all =
        |render: fn(&Report) -> _| reports.iter().map(render).collect::<Vec<String>>().join("\n");
    print!("{}", all(Report::text));
    if let Some(path) = &options.markdown {
        fs::write(path, all(Report::markdown)).map_err(at(path))?;
    }
    if let Some(path) = &options.chart {
        fs::write(path, chart::draw(&reports[0])).map_err(at(path))?;
    }
    Ok(())
}

fn at(path: &Path) -> impl Fn(io::Error) -> String {
    move |error| format!("{path:?}: {error}")
}

fn corpus(options: &Options) -> Result<Vec<(String, Vec<u8>)>, String> {
    if let Some(folder) = &options.folder {
        let entries = fs::read_dir(folder).map_err(at(folder))?.flatten();
        let mut files = entries.filter_map(|entry| entry.path().metadata().ok());
        if !files.any(|file| file.is_file() && file.len() > 0) {
            return Err(format!("{folder:?} holds no data"));
        }
        // SAFETY: this program has one thread.
        unsafe { env::set_var("HUFFKRAFT_CORPUS", folder) };
    }
    Ok(common::corpus())
}

fn cut(corpus: &[(String, Vec<u8>)], len: usize) -> Vec<Pieces<'_>> {
    corpus.iter().map(|(name, bytes)| (name.as_str(), bytes.chunks(len).collect())).collect()
}

fn race_files(title: String, files: &[Pieces], options: &Options) -> Report {
    let (backend, rounds) = (options.backend.name(), options.rounds);
    let mut report = Report {
        title,
        conditions: format!(
            "{}, {backend} backend, one thread, best of {rounds} rounds",
            cpu_name()
        ),
        entrants: Vec::new(),
        size_peers: if options.races_records() { PEERS } else { 1 },
        files: Vec::new(),
    };
    for (name, pieces) in files {
        let mut entrants = match options.races_records() {
            true => record_entrants(pieces, options),
            false => block_entrants(options),
        };
        report.entrants = entrants.iter().map(|entrant| entrant.name).collect();
        report.files.push((printable(name), race::race(&mut entrants, pieces, rounds)));
    }
    report
}

fn block_entrants(options: &Options) -> Vec<Entrant> {
    let fastest = options.backend;
    let mut entrants = vec![
        Entrant::new("huff0", huff0::Blocks::new()),
        Entrant::new("PivCo", pivco::PivCo::new(options.avx2)),
        ours::blocks("default", Layout::Auto, Goal::Speed, fastest),
        ours::blocks("streams", Layout::Streams, Goal::Speed, fastest),
    ];
    if options.scalar {
        entrants.push(ours::blocks("scalar-streams", Layout::Streams, Goal::Speed, ours::scalar()));
        entrants.push(ours::blocks("scalar-pivot", Layout::Pivot, Goal::Speed, ours::scalar()));
    }
    if options.smallest {
        entrants.push(ours::blocks("smallest", Layout::Auto, Goal::Size, fastest));
    }
    if options.frames {
        entrants.push(ours::frames("frame", Goal::Speed, fastest));
        entrants.push(ours::frames("smallest-frame", Goal::Size, fastest));
    }
    entrants
}

fn record_entrants(records: &[&[u8]], options: &Options) -> Vec<Entrant> {
    let train = || TrainedTable::from_samples(records);
    let mut entrants = Vec::from(huff0::prebuilt(records));
    entrants.push(Entrant::new("trained", train().with_backend(options.backend)));
    if options.scalar {
        entrants.push(Entrant::new("scalar", train().with_backend(ours::scalar())));
    }
    entrants
}

/// The model where the system tells it, and otherwise the architecture.
fn cpu_name() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    printable(model.map_or(env::consts::ARCH, |(_, name)| name.trim()))
}
