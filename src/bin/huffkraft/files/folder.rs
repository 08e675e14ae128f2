//! The folder that holds a file, and whose fault it may be that the file cannot be made or removed.

use std::io::{self, ErrorKind};
use std::path::{self, Path};

use crate::failure::without_code;
use crate::report::Name;

pub fn of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Names the folder, if `error` says that it does not let the name `path` be added or changed.
pub fn refusal(path: &Path, error: &io::Error) -> Option<String> {
    use ErrorKind::{PermissionDenied, ReadOnlyFilesystem, ResourceBusy};

    let folder = path::absolute(of(path)).unwrap_or_else(|_| of(path).into());
    matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem | ResourceBusy)
        .then(|| format!("the folder {} cannot be changed: {}", Name(&folder), without_code(error)))
}
