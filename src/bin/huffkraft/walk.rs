//! The files to work on: those named, and with `-r` those below a named folder.

use std::fs;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::args::Args;
use crate::failure::Failure;
use crate::files::partial;
use crate::stdio::STANDARD_STREAM;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Named,
    /// In a folder.
    Found,
}

type Item = Result<(PathBuf, Origin), Failure>;

pub fn files(args: &Args) -> impl Iterator<Item = Item> {
    args.inputs().flat_map(move |path| {
        let is_walked = args.recursive && path.as_os_str() != STANDARD_STREAM && path.is_dir();
        let named = (!is_walked).then(|| Ok((path.to_owned(), Origin::Named)));
        named.into_iter().chain(is_walked.then(|| below(args, path)).into_iter().flatten())
    })
}

/// Sorting lists each folder in full first, so the walk never meets what the command writes.
fn below(args: &Args, folder: &Path) -> impl Iterator<Item = Item> {
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(move |entry| match entry {
        Ok(entry) => is_wanted(args, entry.path()).then(|| Ok((entry.into_path(), Origin::Found))),
        Err(error) => {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Some(Err(Failure::at(error.path().unwrap_or(folder), cause)))
        }
    })
}

fn is_wanted(args: &Args, path: &Path) -> bool {
    // The listing may be old by now. If the file cannot be looked at, opening it tells why.
    let is_regular = fs::symlink_metadata(path).map_or(true, |metadata| metadata.is_file());
    is_regular
        && !partial::is_partial(path)
        && args.has_suffix(path) == (args.decodes() || args.list)
}
