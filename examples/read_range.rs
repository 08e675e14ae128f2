//! Prints a range of the original bytes of a `.hk` file, and reads only the blocks that hold it.
//!
//! ```text
//! cargo run --example read_range -- FILE.hk START LENGTH
//! ```

use std::error::Error;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::process::ExitCode;

use huffkraft::frame::Decoder;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("read_range: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let [path, start, len] = &args[..] else {
        return Err("usage: read_range FILE.hk START LENGTH".into());
    };
    let start: u64 = start.to_string_lossy().parse()?;
    let len: u64 = len.to_string_lossy().parse()?;

    // Each worker that shares out a file would open a reader like this one.
    let mut reader = Decoder::new().into_seek_reader(File::open(path)?)?;
    let total = reader.summary().decoded_len();
    reader.seek(SeekFrom::Start(start))?;
    let copied = io::copy(&mut reader.take(len), &mut io::stdout().lock())?;
    eprintln!("read {copied} of {total} bytes");
    Ok(())
}
