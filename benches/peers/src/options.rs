//! The command line.

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use huffkraft::Backend;
use huffkraft::block::MAX_LEN;

use crate::ours::backend;

pub const HELP: &str = "\
Races huffkraft against zstd's huff0 and OpenZL's PivCo-Huffman, on one thread.

Usage: cargo run --release --manifest-path benches/peers/Cargo.toml -- [OPTIONS] [FOLDER]

FOLDER holds the files to code. It defaults to $HUFFKRAFT_CORPUS, and then to generated data.
Codecs take turns, each keeps its best round, and every round trip is checked. The closing lines
are geometric means over the files; `best` is the faster peer on each file.

Blocks, with counting, table building and headers inside the timing:
  --block BYTES    The length of a block [default: 131072]
  --smallest       Add Goal::Size
  --frames         Add checksummed frames of each whole file, with both goals
  --chart FILE     Write an SVG chart of the default layout beside both peers

Records, with a table trained on each file beforehand:
  --trained        Race on pieces of 256 and 4096 bytes, or of --block bytes
  --lines FILE     Race on the lines of FILE, without their line feeds

Both:
  --avx2           Keep huffkraft and PivCo to AVX2, on a CPU that has AVX-512
  --backend NAME   Keep only huffkraft to a backend, such as sse4. huff0 uses no vectors
  --scalar         Add the scalar backend
  --rounds N       [default: 40]
  --markdown FILE  Write the tables as Markdown
";

pub struct Options {
    pub folder: Option<PathBuf>,
    pub block: Option<usize>,
    pub smallest: bool,
    pub frames: bool,
    pub chart: Option<PathBuf>,
    pub trained: bool,
    pub lines: Option<PathBuf>,
    pub avx2: bool,
    pub backend: Backend,
    pub scalar: bool,
    pub rounds: usize,
    pub markdown: Option<PathBuf>,
}

impl Options {
    /// None if help is wanted.
    pub fn from_args() -> Result<Option<Self>, Box<dyn Error>> {
        let mut args = pico_args::Arguments::from_env();
        if args.contains(["-h", "--help"]) {
            return Ok(None);
        }
        let avx2 = args.contains("--avx2");
        let name = args.opt_value_from_str("--backend")?.or(avx2.then(|| String::from("avx2")));
        let mut options = Self {
            folder: None,
            block: args.opt_value_from_str("--block")?,
            smallest: args.contains("--smallest"),
            frames: args.contains("--frames"),
            chart: args.opt_value_from_str("--chart")?,
            trained: args.contains("--trained"),
            lines: args.opt_value_from_str("--lines")?,
            avx2,
            backend: match name {
                Some(name) => backend(&name).ok_or(format!("this CPU has no backend {name:?}"))?,
                None => Backend::default(),
            },
            scalar: args.contains("--scalar"),
            rounds: args.opt_value_from_str("--rounds")?.map_or(40, NonZeroUsize::get),
            markdown: args.opt_value_from_str("--markdown")?,
        };
        for arg in args.finish() {
            if options.folder.is_some() || arg.as_encoded_bytes().starts_with(b"-") {
                return Err(format!("unexpected argument {arg:?}; try --help").into());
            }
            options.folder = Some(arg.into());
        }
        if avx2 && backend("avx2").is_none() {
            return Err("this CPU lacks AVX2".into());
        }
        if options.block.is_some_and(|len| !(1..=MAX_LEN).contains(&len)) {
            return Err(format!("--block takes 1 to {MAX_LEN} bytes").into());
        }
        if options.races_records()
            && (options.smallest || options.frames || options.chart.is_some())
        {
            return Err("--smallest, --frames and --chart are for blocks, not records".into());
        }
        Ok(Some(options))
    }

    pub fn races_records(&self) -> bool {
        self.trained || self.lines.is_some()
    }
}
