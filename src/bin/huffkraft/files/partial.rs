//! The file that is being written, which is removed if the work fails or a signal ends it.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use super::attributes::despite_read_only;
use super::{settle, signals};

const PREFIX: &str = ".huffkraft-";
const RANDOM_LEN: usize = 6;

struct State {
    /// Dropping the path removes the file.
    path: Option<TempPath>,
    watching: bool,
}

/// A signal's handler takes the lock for good, so no file is created or renamed after it has cleaned up.
static STATE: Mutex<State> = Mutex::new(State { path: None, watching: false });

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the file. No other is created or renamed while the result lives.
fn discard() -> MutexGuard<'static, State> {
    let mut state = state();
    state.path = None;
    state
}

/// Whether `path` is named as the file that another run is writing.
pub fn is_partial(path: &Path) -> bool {
    let random = path.file_name().and_then(|name| name.to_str()?.strip_prefix(PREFIX));
    random.is_some_and(|random| {
        random.len() == RANDOM_LEN && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}

/// The hidden name. There is one at a time.
#[derive(Debug)]
pub struct Partial(());

impl Partial {
    /// Creates a file in `folder`. A `private` one can be read by its owner alone.
    pub fn create(folder: &Path, private: bool) -> io::Result<(File, Self)> {
        let mut state = state();
        if !state.watching {
            signals::watch(discard)?;
            state.watching = true;
        }
        let mut options = File::options();
        options.write(true).create_new(true);
        if private {
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let (file, path) = tempfile::Builder::new()
            .prefix(PREFIX)
            .rand_bytes(RANDOM_LEN)
            .make_in(folder, |path| options.open(path))?
            .into_parts();
        state.path = Some(path);
        Ok((file, Self(())))
    }

    pub fn rename(self, target: &Path, overwrite: bool) -> io::Result<()> {
        let mut state = state();
        let path = state.path.take().expect("the path is there until it is renamed");
        if overwrite {
            despite_read_only(target, || Ok(path.persist(target)?))
        } else {
            rename_to_new(path, target)
        }
    }
}

/// Fails if `target` exists. Some file systems can see to that neither by a flag nor by a hard link,
/// and there a look just before the renaming must do.
fn rename_to_new(path: TempPath, target: &Path) -> io::Result<()> {
    let Err(failure) = path.persist_noclobber(target) else { return Ok(()) };
    let lacks_links = settle::is_unsupported(&failure.error)
        || matches!(failure.error.kind(), ErrorKind::PermissionDenied | ErrorKind::TooManyLinks);
    if !cfg!(unix) || !lacks_links {
        return Err(failure.error);
    }
    match fs::symlink_metadata(target) {
        Ok(_) => Err(ErrorKind::AlreadyExists.into()),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(failure.path.persist(target)?),
        Err(error) => Err(error),
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        drop(discard());
    }
}
