//! `--list`: what the indexes say of each file.

use std::path::Path;

use huffkraft::frame::Decoder;

use crate::detected;
use crate::failure::Failure;
use crate::files::input::Input;
use crate::files::output::print;
use crate::report::{self, Name};

#[derive(Default)]
pub struct Table {
    has_heading: bool,
}

impl Table {
    pub fn add(&mut self, path: &Path) -> Result<(), Failure> {
        let input = Input::open(path)?;
        if !input.is_seekable() {
            return Err(input.fail("-l needs a regular file; -t gives the size of a stream"));
        }
        let reader = Decoder::new().with_zero_padding(true).into_seek_reader(&input.file);
        let mut reader = reader.map_err(|error| input.fail(error))?;
        let summary = reader.summary();
        let detected = detected::lines(&mut reader).map_err(|error| input.fail(error))?;
        let base = reader.needed_base().map_err(|error| input.fail(error))?;
        if !std::mem::replace(&mut self.has_heading, true) {
            row(["Frames", "Blocks", "Compressed", "Original", "Size", "Width", "Check", "Name"])?;
        }
        let widths: Vec<_> = summary.widths().map(|width| width.to_string()).collect();
        row([
            &summary.frames().to_string(),
            &summary.blocks().to_string(),
            &summary.encoded_len().to_string(),
            &summary.decoded_len().to_string(),
            &report::percent(summary.encoded_len(), summary.decoded_len()),
            &if widths.is_empty() { "-".into() } else { widths.join(",") },
            match Vec::from_iter(summary.versions())[..] {
                _ if !summary.has_checksums() => "none",
                [1] => "XXH3",
                [1, ..] | [] => "mixed",
                _ => "CRC32",
            },
            &Name(path).to_string(),
        ])?;
        let base = base.map(|id| format!("  needs a base: {id}\n")).unwrap_or_default();
        print((base + &detected).as_bytes())
    }
}

fn row([frames, blocks, from, to, size, width, check, name]: [&str; 8]) -> Result<(), Failure> {
    let counts = format!("{frames:>6} {blocks:>8} {from:>13} {to:>13}");
    print(format!("{counts} {size:>8} {width:>7} {check:>5}  {name}\n").as_bytes())
}
