//! Where bytes go. A file appears under its name only when it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::attributes::{copy_attributes, copy_flags};
use super::descriptor;
use super::folder;
use super::input::Input;
use super::partial::Partial;
use crate::failure::Failure;
use crate::stdio::{Access, unbuffered, when_ready};

const EXISTS: &str = "already exists; use -f to overwrite it";

/// Prints text to standard output.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    if cfg!(unix) {
        let output = unbuffered(io::stdout()).map(Output::Stdout);
        return output.and_then(|output| (&output).write_all(text)).map_err(Failure::stdout);
    }
    // The standard library converts it for a Windows console.
    let mut stdout = io::stdout().lock();
    stdout.write_all(text).and_then(|()| stdout.flush()).map_err(Failure::stdout)
}

/// How a file may be created.
#[derive(Clone, Copy, Debug)]
pub struct Rules<'a> {
    /// Whether an existing file may be replaced.
    pub force: bool,
    /// Whether the user gave the name. Only then does the output go through a link or into a device.
    pub named: bool,
    pub input: Option<&'a Input<'a>>,
    /// What to do if the folder cannot be written.
    pub advice: &'static str,
}

#[derive(Debug)]
pub enum Output {
    Nowhere,
    Stdout(File),
    /// A device, a pipe or an inherited descriptor, which is written in place.
    Special(PathBuf, File),
    File {
        name: PathBuf,
        /// What `name` leads to.
        target: PathBuf,
        partial: Partial,
        force: bool,
        advice: &'static str,
    },
}

impl Output {
    pub fn stdout(input: &Input<'_>) -> Result<Self, Failure> {
        if input.len().is_some() && input.is(Handle::stdout()) {
            return Err(input.fail("is both the input and the output"));
        }
        unbuffered(io::stdout()).map(Self::Stdout).map_err(Failure::stdout)
    }

    pub fn create(name: &Path, rules: Rules<'_>) -> Result<Self, Failure> {
        let fail = |error: io::Error| Failure::at(name, error);
        let mut target = name.to_owned();
        if rules.named
            && let Some(file) = open_alias(name).map_err(fail)?
        {
            let is_input = |input: &Input<'_>| {
                input.len().is_some() && input.is(file.try_clone().and_then(Handle::from_file))
            };
            if rules.input.is_some_and(is_input) {
                return Err(Failure::at(name, "is both the input and the output"));
            }
            return Ok(Self::Special(target, file));
        }
        if let Ok(existing) = fs::metadata(name) {
            if existing.is_dir() {
                return Err(Failure::at(name, "is a directory"));
            }
            // Opening a pipe to compare it would wait for a writer.
            let holds_data = !is_stream(&existing);
            if holds_data && rules.input.is_some_and(|input| input.is(Handle::from_path(name))) {
                return Err(Failure::at(name, "is both the input and the output"));
            }
            if rules.named && !existing.is_file() && (rules.force || !holds_data) {
                let file = File::options().write(true).open(name).map_err(fail)?;
                return Ok(Self::Special(target, file));
            }
            if rules.named {
                target = fs::canonicalize(name).map_err(fail)?;
            }
        }
        match fs::symlink_metadata(name) {
            Ok(_) if !rules.force => return Err(Failure::at(name, EXISTS)),
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(fail(error)),
            _ => {}
        }
        let private = rules.input.is_some_and(|input| input.attributes().is_some());
        let partial = Partial::create(folder::of(&target), private)
            .map_err(|error| blame(name, &target, error, rules.advice))?;
        Ok(Self::File {
            name: name.to_owned(),
            target,
            partial,
            force: rules.force,
            advice: rules.advice,
        })
    }

    pub fn name(&self) -> Option<&Path> {
        match self {
            Self::Special(name, _) | Self::File { name, .. } => Some(name),
            Self::Nowhere | Self::Stdout(_) => None,
        }
    }

    pub fn file(&self) -> Option<&File> {
        match self {
            Self::Nowhere => None,
            Self::Stdout(file) | Self::Special(_, file) => Some(file),
            Self::File { partial, .. } => Some(partial.file()),
        }
    }

    /// Blames the output for an error in writing.
    pub fn fail(&self, error: io::Error) -> Failure {
        match self.name() {
            Some(name) => Failure::at(name, error),
            None => Failure::stdout(error),
        }
    }

    /// Gives a file its attributes and its name. If `durable`, waits until both are on disk.
    pub fn commit(self, attributes: Option<&Metadata>, durable: bool) -> Result<(), Failure> {
        let Self::File { name, target, partial, force, advice } = self else { return Ok(()) };
        let fail = |error: io::Error| Failure::at(&name, error);
        if let Some(attributes) = attributes {
            copy_attributes(attributes, partial.file());
        }
        if durable {
            partial.file().sync_all().map_err(fail)?;
        }
        partial.rename(&target, force).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => Failure::at(&name, EXISTS),
            // There it means that another program has the file open.
            ErrorKind::PermissionDenied if cfg!(windows) => fail(error),
            _ => blame(&name, &target, error, advice),
        })?;
        if let Some(attributes) = attributes {
            copy_flags(attributes, &target);
        }
        if durable && cfg!(unix) {
            File::open(folder::of(&target)).and_then(|folder| folder.sync_all()).map_err(fail)?;
        }
        Ok(())
    }
}

impl Write for &Output {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.file().map_or(Ok(buf.len()), |file| {
            when_ready(file, Access::Write, |mut file| file.write(buf))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The failure to put a file at `target`, which the user knows as `name`.
fn blame(name: &Path, target: &Path, error: io::Error, advice: &str) -> Failure {
    match folder::refusal(target, &error) {
        Some(refusal) => Failure::at(name, format_args!("{refusal}; {advice}")),
        None => Failure::at(name, error),
    }
}

/// Opens a name that stands for no place in a folder: a descriptor, or on Windows a device such as `NUL`.
fn open_alias(name: &Path) -> io::Result<Option<File>> {
    #[cfg(windows)]
    if std::path::absolute(name)?.as_os_str().as_encoded_bytes().starts_with(br"\\.\")
        && let Ok(file) = File::options().write(true).open(name)
        && !winapi_util::file::typ(&file)?.is_disk()
    {
        return Ok(Some(file));
    }
    descriptor::number(name).map(|number| descriptor::writer(number, name)).transpose()
}

/// Whether writing to it overwrites nothing, as with a pipe or `/dev/null`, but not a disk.
fn is_stream(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return false;
    }
    !metadata.is_file()
}
