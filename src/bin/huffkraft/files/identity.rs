//! Whether two names, or open files, are one file.

use std::fs::File;
use std::io;
use std::path::Path;

/// Whether `file` and `other` are one.
#[cfg(unix)]
pub fn is_same(file: &File, other: &File) -> io::Result<bool> {
    Ok(id(&file.metadata()?) == id(&other.metadata()?))
}

/// Whether `path`, which exists, leads to `file`.
#[cfg(unix)]
pub fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    Ok(id(&file.metadata()?) == id(&path.metadata()?))
}

#[cfg(unix)]
fn id(metadata: &std::fs::Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;

    (metadata.dev(), metadata.ino())
}

/// A console or a pipe has no identity, and so is no other file.
#[cfg(not(unix))]
pub fn is_same(file: &File, other: &File) -> io::Result<bool> {
    let [this, other] = [file.try_clone()?, other.try_clone()?].map(same_file::Handle::from_file);
    Ok(matches!((this, other), (Ok(this), Ok(other)) if this == other))
}

/// A file that cannot be opened is not one that was.
#[cfg(not(unix))]
pub fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    File::open(path).map_or(Ok(false), |other| is_same(file, &other))
}
