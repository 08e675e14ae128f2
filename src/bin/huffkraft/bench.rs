//! `--bench`: size and speed in memory.

use std::io::{Cursor, Read};
use std::path::Path;
use std::time::{Duration, Instant};

use huffkraft::block::Layout;
use huffkraft::{Backend, Error, frame};

use crate::args::Args;
use crate::detected;
use crate::failure::Failure;
use crate::files::base::BaseFile;
use crate::files::input::Input;
use crate::files::output::print;
use crate::report::{self, Name};

/// Only the front of a longer file is measured, since it is held in memory three times.
const MAX_LEN: u64 = 256 << 20;
const TIME_PER_FIGURE: Duration = Duration::from_millis(100);
const MIN_ROUNDS: u32 = 2;
const LAYOUTS: [(Layout, &str); 3] =
    [(Layout::Auto, "auto"), (Layout::Streams, "streams"), (Layout::Pivot, "pivot")];

pub fn run(
    args: &Args,
    base: Option<&BaseFile<'_>>,
    threads: usize,
    path: &Path,
) -> Result<(), Failure> {
    let input = Input::open(path)?;
    let mut src = Vec::new();
    (&input).take(MAX_LEN).read_to_end(&mut src).map_err(|error| input.fail(error))?;
    let len = src.len() as u64;
    let buffer = |len| bytemuck::try_zeroed_vec(len).map_err(|()| input.fail(Error::OutOfMemory));
    let (mut frame, mut restored) =
        (buffer(frame::max_encoded_len(src.len()))?, buffer(src.len())?);

    let part = if len == MAX_LEN { "the first " } else { "" };
    let plural = if threads == 1 { "" } else { "s" };
    print(format!("{}: {part}{len} bytes, {threads} thread{plural}\n", Name(path)).as_bytes())?;
    row(["Backend", "Layout", "Bytes", "Size", "Compress", "Decompress"])?;
    let is_wanted =
        |&(layout, _): &(Layout, &str)| args.coding.layout.is_none_or(|only| layout == only.into());
    for backend in Backend::available() {
        for (layout, layout_name) in LAYOUTS.into_iter().filter(is_wanted) {
            let encoder = args.encoder(base).with_backend(backend).with_layout(layout);
            let mut encoder = encoder.with_threads(threads);
            let mut decoder = args.decoder(base).with_backend(backend).with_threads(threads);
            let (size, encoding) =
                fastest(|| encoder.encode(&src, &mut frame)).map_err(|error| input.fail(error))?;
            restored.fill(0);
            let (_, decoding) = fastest(|| decoder.decode(&frame[..size], &mut restored))
                .map_err(|error| input.fail(error))?;
            if restored != src {
                return Err(input.fail("the restored bytes differ; please report this bug"));
            }
            row([
                backend.name(),
                layout_name,
                &size.to_string(),
                &report::percent(size as u64, len),
                &report::speed(len, encoding),
                &report::speed(len, decoding),
            ])?;
        }
    }
    let size = args.encoder(base).encode(&src, &mut frame).map_err(|error| input.fail(error))?;
    let reader = frame::Decoder::new().into_seek_reader(Cursor::new(&frame[..size]));
    let detected = reader.and_then(|mut reader| detected::lines(&mut reader));
    print(detected.map_err(|error| input.fail(error))?.as_bytes())
}

/// Repeats `work`, and returns its result and its shortest time.
fn fastest(mut work: impl FnMut() -> Result<usize, Error>) -> Result<(usize, Duration), Error> {
    let (started, mut best, mut rounds) = (Instant::now(), Duration::MAX, 0);
    loop {
        let round_started = Instant::now();
        let result = work()?;
        (best, rounds) = (best.min(round_started.elapsed()), rounds + 1);
        if rounds >= MIN_ROUNDS && started.elapsed() >= TIME_PER_FIGURE {
            return Ok((result, best));
        }
    }
}

fn row([backend, layout, bytes, size, encoding, decoding]: [&str; 6]) -> Result<(), Failure> {
    let speeds = format!("{encoding:>12} {decoding:>12}");
    print(format!("  {backend:<8} {layout:<8} {bytes:>10} {size:>8} {speeds}\n").as_bytes())
}
