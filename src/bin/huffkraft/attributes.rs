//! Gives an output the owner, permissions and time of its input.

use std::fs::{File, Metadata};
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
        to.set_permissions(std::fs::Permissions::from_mode(from.mode() & 0o777)).ok();
        fchown(to, Some(from.uid()), None).ok();
    }
}

/// On Windows, renaming a temporary file clears its flags, so they are set once it has its name.
pub fn copy_flags(from: &Metadata, to: &Path) {
    if !cfg!(unix) && from.permissions().readonly() {
        std::fs::set_permissions(to, from.permissions()).ok();
    }
}
