//! Names such as `/dev/stdout` and `/dev/fd/3`, which stand for a file that is open already.
//!
//! Linux opens that file anew, at its start, so writing by name would destroy what it holds.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use crate::stdio::unbuffered;

pub const STDOUT: i32 = 1;
const STDERR: i32 = 2;
const FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The descriptor that `name` leads to.
pub fn number(name: &Path) -> io::Result<Option<i32>> {
    follow(name).or_else(|error| if ends_the_way(&error) { Ok(None) } else { Err(error) })
}

/// Whether a name leads nowhere, or is no link. Any other error leaves open where it goes.
fn ends_the_way(error: &io::Error) -> bool {
    use ErrorKind::{InvalidFilename, InvalidInput, NotADirectory, NotFound, PermissionDenied};

    matches!(
        error.kind(),
        NotFound | InvalidInput | NotADirectory | PermissionDenied | InvalidFilename
    )
}

fn follow(name: &Path) -> io::Result<Option<i32>> {
    if !cfg!(unix) {
        return Ok(None);
    }
    let mut path = std::path::absolute(name)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(last)) = (path.parent(), path.file_name()) else { break };
        if let Some(number) = last.to_str().and_then(|last| last.parse().ok()) {
            let folder = fs::canonicalize(folder)?;
            for known in FOLDERS {
                match fs::canonicalize(known) {
                    Ok(known) if known == folder => return Ok(Some(number)),
                    Err(error) if !ends_the_way(&error) => return Err(error),
                    _ => {}
                }
            }
        }
        path = folder.join(fs::read_link(&path)?);
    }
    Ok(None)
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
