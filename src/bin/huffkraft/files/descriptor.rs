//! Names such as `/dev/stdout` and `/dev/fd/3`, which stand for a file that is open already.
//!
//! Linux opens that file anew, at its start, so writing by name would destroy what it holds.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::stdio::unbuffered;

pub const STDOUT: i32 = 1;
const STDERR: i32 = 2;
const FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The descriptor that `name` leads to.
pub fn number(name: &Path) -> Option<i32> {
    if !cfg!(unix) {
        return None;
    }
    let mut path = std::path::absolute(name).ok()?;
    for _ in 0..MAX_LINKS {
        let folder = path.parent()?;
        if let Some(number) = path.file_name()?.to_str().and_then(|name| name.parse().ok())
            && let Ok(folder) = fs::canonicalize(folder)
            && FOLDERS
                .iter()
                .any(|known| fs::canonicalize(known).is_ok_and(|known| known == folder))
        {
            return Some(number);
        }
        path = folder.join(fs::read_link(&path).ok()?);
    }
    None
}

/// A file that writes where the descriptor `number`, called `name`, would.
pub fn writer(number: i32, name: &Path) -> io::Result<File> {
    if number == STDERR {
        return unbuffered(io::stderr());
    }
    // Safe code can copy no other descriptor by its number. A sandbox may forbid this way too.
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};

        let process = pidfd_open(getpid(), PidfdFlags::empty());
        if let Ok(copy) =
            process.and_then(|this| pidfd_getfd(this, number, PidfdGetfdFlags::empty()))
        {
            return Ok(copy.into());
        }
    }
    File::options().append(true).open(name)
}
