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
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    let found = entries.filter_map(move |entry| match entry {
        Ok(entry) => is_wanted(args, entry.path()).then(|| Ok((entry.into_path(), Origin::Found))),
        Err(error) => {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Some(Err(Failure::at(error.path().unwrap_or(folder), cause)))
        }
    });
    let mut found = found.peekable();
    if found.peek().is_none() {
        let ends = if wants_compressed(args) { "ends" } else { "does not end" };
        let suffix = args.suffix();
        let kind = format_args!("no regular file whose name {ends} in {}", suffix.as_str());
        args.note(folder, format_args!("nothing to do: it holds {kind}"));
    }
    found
}

fn wants_compressed(args: &Args) -> bool {
    args.decodes() || args.list
}

/// Also tells the user of each link, pipe and device that would otherwise have been wanted.
fn is_wanted(args: &Args, path: &Path) -> bool {
    let has_name = !partial::is_partial(path) && args.has_suffix(path) == wants_compressed(args);
    // The listing may be old by now. If the file cannot be looked at, opening it tells why.
    let Ok(metadata) = fs::symlink_metadata(path) else { return has_name };
    if metadata.is_symlink() && (has_name || path.is_dir()) {
        args.note(path, "skipped: -r follows no symbolic link; name it, as in FOLDER/*");
    } else if has_name && !metadata.is_file() && !metadata.is_dir() {
        args.note(path, "skipped: it is not a regular file; name it to read from it");
    }
    has_name && metadata.is_file()
}
