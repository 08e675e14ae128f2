//! The owners, permissions and times of files.

use std::fs::{self, File, Metadata};
use std::path::Path;

/// Some file systems have no owners, modes or times, and the bytes are worth keeping without them.
pub fn copy_attributes(from: &Metadata, to: &File) {
    if let Ok(time) = from.modified() {
        to.set_modified(time).ok();
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

        // The group comes before its permissions, and the owner last, who alone may set them.
        fchown(to, None, Some(from.gid())).ok();
        let has_group = to.metadata().is_ok_and(|now| now.gid() == from.gid());
        let mode = if has_group { from.mode() & 0o777 } else { for_another_group(from.mode()) };
        to.set_permissions(fs::Permissions::from_mode(mode)).ok();
        fchown(to, Some(from.uid()), None).ok();
    }
}

/// Anyone may have moved between the group and the others, so each gets what both had.
#[cfg(unix)]
fn for_another_group(mode: u32) -> u32 {
    let shared = (mode >> 3) & mode & 0o7;
    (mode & 0o700) | (shared << 3) | shared
}

/// On Windows, renaming a temporary file clears its flags, so they are set once it has its name.
pub fn copy_flags(from: &Metadata, to: &Path) {
    if !cfg!(unix) && from.permissions().readonly() {
        fs::set_permissions(to, from.permissions()).ok();
    }
}

/// Runs `work`, which replaces or removes `path`. Windows does neither to a read-only file.
pub fn despite_read_only<E>(path: &Path, work: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
    if cfg!(windows)
        && let Ok(old) = fs::symlink_metadata(path).map(|metadata| metadata.permissions())
        && old.readonly()
    {
        let mut writable = old.clone();
        #[expect(clippy::permissions_set_readonly_false, reason = "it is one flag on Windows")]
        writable.set_readonly(false);
        fs::set_permissions(path, writable).ok();
        return work().inspect_err(|_| drop(fs::set_permissions(path, old)));
    }
    work()
}
