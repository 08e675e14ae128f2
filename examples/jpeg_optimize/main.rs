//! Recodes a baseline JPEG with optimal Huffman tables. Its pixels and metadata stay the same.
//!
//! ```sh
//! cargo run --release --example jpeg_optimize -- [--keep-restarts] in.jpg out.jpg
//! ```

mod recode;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io::Write};

fn main() -> ExitCode {
    let (flags, paths): (Vec<_>, Vec<_>) =
        env::args_os().skip(1).partition(|arg| arg == "--keep-restarts");
    let [input, output] = &paths[..] else {
        eprintln!("usage: jpeg_optimize [--keep-restarts] IN.jpg OUT.jpg");
        return ExitCode::from(2);
    };
    match run(input.as_ref(), output.as_ref(), !flags.is_empty()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("jpeg_optimize: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(input: &Path, output: &Path, keep_restarts: bool) -> Result<(), String> {
    let original = fs::read(input).map_err(|error| format!("{input:?}: {error}"))?;
    let recoded = recode::recode(&original, keep_restarts);
    let recoded = recoded.map_err(|error| format!("{input:?}: {error}"))?;
    replace(output, &recoded).map_err(|error| format!("{output:?}: {error}"))?;
    eprintln!("{} bytes -> {} bytes", original.len(), recoded.len());
    Ok(())
}

/// The output may be the input, so an existing file gives way only to a whole new one.
fn replace(path: &Path, bytes: &[u8]) -> Result<(), Box<dyn Error>> {
    if !path.is_file() {
        return Ok(fs::write(path, bytes)?);
    }
    let path = path.canonicalize()?;
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    file.write_all(bytes)?;
    file.as_file().set_permissions(path.metadata()?.permissions())?;
    file.persist(path)?;
    Ok(())
}
