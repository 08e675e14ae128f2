//! Standard input and output, as files.

use std::fs::File;
use std::io;

/// The name that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

/// A standard stream without the standard library's buffer, which looks through every byte for lines.
#[cfg(not(windows))]
pub fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

#[derive(Clone, Copy)]
pub enum Access {
    Read,
    Write,
}

/// Repeats `attempt` while `file` is not ready. A parent may hand down a pipe that does not block.
pub fn when_ready<T>(
    file: &File,
    access: Access,
    mut attempt: impl FnMut(&File) -> io::Result<T>,
) -> io::Result<T> {
    loop {
        match attempt(file) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => wait(file, access),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

#[cfg(unix)]
fn wait(file: &File, access: Access) {
    use rustix::event::{PollFd, PollFlags, poll};

    let event = match access {
        Access::Read => PollFlags::IN,
        Access::Write => PollFlags::OUT,
    };
    // After an error, the next attempt tells whether it matters.
    poll(&mut [PollFd::new(file, event)], None).ok();
}

#[cfg(not(unix))]
fn wait(_: &File, _: Access) {
    std::thread::sleep(std::time::Duration::from_millis(1));
}
