//! The last steps of writing, at which a file system may report that bytes were lost.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// NFS and quotas report a lost write only here, and dropping a file would ignore that.
pub fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    #[cfg(not(unix))]
    drop(file);
    Ok(())
}

/// Waits until the file is on disk, if its file system has a way to.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// Waits until the names in a folder are on disk. One that may be written but not read has no way to.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    if !cfg!(unix) {
        return Ok(());
    }
    match File::open(folder) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        folder => sync(&folder?),
    }
}

/// Whether the file system lacks the operation, as against having failed at it.
pub fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if nix::errno::Errno::ENOTSUP as i32 == error.raw_os_error().unwrap_or(0) {
        return true;
    }
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
}
