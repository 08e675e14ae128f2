//! The file that is being written, which is removed if the work fails or a signal ends it.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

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

/// There is one at a time.
#[derive(Debug)]
pub struct Partial(File);

impl Partial {
    /// Creates a file in `folder`. A `private` one can be read by its owner alone.
    pub fn create(folder: &Path, private: bool) -> io::Result<Self> {
        let mut state = state();
        if !state.watching {
            watch_signals()?;
            state.watching = true;
        }
        let mut options = File::options();
        options.write(true).create_new(true);
        if private {
            #[cfg(unix)]
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let (file, path) = tempfile::Builder::new()
            .prefix(".huffkraft-")
            .make_in(folder, |path| options.open(path))?
            .into_parts();
        state.path = Some(path);
        Ok(Self(file))
    }

    pub fn file(&self) -> &File {
        &self.0
    }

    pub fn rename(self, target: &Path, overwrite: bool) -> io::Result<()> {
        let mut state = state();
        let path = state.path.take().expect("the path is there while the file is");
        let result = if overwrite { path.persist(target) } else { path.persist_noclobber(target) };
        result.map_err(|failure| failure.error)
    }
}

impl Drop for Partial {
    fn drop(&mut self) {
        state().path = None;
    }
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

    // A signal that the parent chose to ignore, as `nohup` does, stays ignored. Where the system
    // does not tell which those are, hang-ups are left alone.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let ignored = mask.unwrap_or(1 << (SIGHUP - 1));
    let watched = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
    let watched = watched.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0);

    let mut signals = signal_hook::iterator::Signals::new(watched)?;
    let watcher = move || {
        // With SIGXFSZ caught, a write past `ulimit -f` fails like one to a full disk.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let mut state = state();
            state.path = None;
            signal_hook::low_level::emulate_default_handler(signal).ok();
            std::process::exit(128 + signal);
        }
    };
    std::thread::Builder::new().stack_size(64 * 1024).spawn(watcher).map(drop)
}

#[cfg(windows)]
fn watch_signals() -> io::Result<()> {
    let handler = || {
        let mut state = state();
        state.path = None;
        std::process::exit(130);
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)
}

#[cfg(not(any(unix, windows)))]
fn watch_signals() -> io::Result<()> {
    Ok(())
}
