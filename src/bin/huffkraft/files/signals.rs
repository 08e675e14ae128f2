//! Calls a function before a signal ends the command, and holds what it returns until the end.

use std::io;

#[cfg(unix)]
pub fn watch<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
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
            let _held = clean_up();
            signal_hook::low_level::emulate_default_handler(signal).ok();
            std::process::exit(128 + signal);
        }
    };
    std::thread::Builder::new().stack_size(64 * 1024).spawn(watcher).map(drop)
}

#[cfg(windows)]
pub fn watch<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
    let handler = move || {
        let _held = clean_up();
        std::process::exit(130);
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)
}

#[cfg(not(any(unix, windows)))]
pub fn watch<T: 'static>(_clean_up: fn() -> T) -> io::Result<()> {
    Ok(())
}
