//! Where bytes go. A file appears under its name only when it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::attributes::{copy_attributes, copy_flags};
use super::input::Input;
use super::partial::Partial;
use super::{descriptor, folder, identity, settle};
use crate::failure::Failure;
use crate::stdio::{Access, unbuffered, when_ready};

const EXISTS: &str = "already exists; use -f to overwrite it";

/// Prints text to standard output.
pub fn print(text: &[u8]) -> Result<(), Failure> {
    if cfg!(unix) {
        let output = unbuffered(io::stdout()).map(Output::Stdout).map_err(Failure::stdout)?;
        (&output).write_all(text).map_err(Failure::stdout)?;
        return output.commit(None, false);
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
    pub base: Option<&'a Input<'a>>,
    /// What to do if the folder cannot be written.
    pub advice: &'static str,
}

impl<'a> Rules<'a> {
    /// The files that no output may be, each with the words for that mistake.
    fn spared(self) -> impl Iterator<Item = (&'a Input<'a>, &'static str)> {
        let base = self.base.zip(Some("is the base, which is never overwritten"));
        base.into_iter().chain(self.input.zip(Some("is both the input and the output")))
    }
}

#[derive(Debug)]
pub enum Output {
    Nowhere,
    Stdout(File),
    /// A device, a pipe or an inherited descriptor, which is written in place.
    Special(PathBuf, File),
    /// Closed before its hidden name is removed, which NFS and Windows would otherwise put off.
    File(File, Destination),
}

/// The name that a file gets once it is complete.
#[derive(Debug)]
pub struct Destination {
    name: PathBuf,
    /// What `name` leads to.
    target: PathBuf,
    partial: Partial,
    force: bool,
    advice: &'static str,
}

impl Output {
    pub fn stdout(rules: Rules<'_>) -> Result<Self, Failure> {
        let file = unbuffered(io::stdout()).map_err(Failure::stdout)?;
        for (spared, mistake) in rules.spared() {
            if would_overwrite(&file, spared).map_err(Failure::stdout)? {
                return Err(spared.fail(mistake));
            }
        }
        Ok(Self::Stdout(file))
    }

    pub fn create(name: &Path, rules: Rules<'_>) -> Result<Self, Failure> {
        let fail = |error: io::Error| Failure::at(name, error);
        let mut target = name.to_owned();
        if rules.named
            && let Some(file) = open_alias(name).map_err(fail)?
        {
            for (spared, mistake) in rules.spared() {
                if would_overwrite(&file, spared).map_err(fail)? {
                    return Err(Failure::at(name, mistake));
                }
            }
            return Ok(Self::Special(target, file));
        }
        if let Some(existing) = look_at(name, rules.named).map_err(fail)? {
            if existing.is_dir() {
                return Err(Failure::at(name, "is a directory"));
            }
            let holds_data = !is_stream(&existing);
            for (spared, mistake) in rules.spared().filter(|_| holds_data) {
                if identity::is_at(&spared.file, name).map_err(fail)? {
                    return Err(Failure::at(name, mistake));
                }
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
        let Rules { force, advice, input, .. } = rules;
        let private = input.is_some_and(|input| input.attributes().is_some());
        let (file, partial) = Partial::create(folder::of(&target), private)
            .map_err(|error| blame(name, &target, error, advice))?;
        Ok(Self::File(file, Destination { name: name.to_owned(), target, partial, force, advice }))
    }

    pub fn name(&self) -> Option<&Path> {
        match self {
            Self::Special(name, _) | Self::File(_, Destination { name, .. }) => Some(name),
            Self::Nowhere | Self::Stdout(_) => None,
        }
    }

    pub fn file(&self) -> Option<&File> {
        match self {
            Self::Nowhere => None,
            Self::Stdout(file) | Self::Special(_, file) | Self::File(file, _) => Some(file),
        }
    }

    /// Blames the output for an error in writing.
    pub fn fail(&self, error: io::Error) -> Failure {
        match self.name() {
            Some(name) => Failure::at(name, error),
            None => Failure::stdout(error),
        }
    }

    /// Closes the output, and gives a file its attributes and its name. If `durable`, waits until
    /// all that is on disk.
    pub fn commit(self, attributes: Option<&Metadata>, durable: bool) -> Result<(), Failure> {
        let close = |file: File| {
            if durable && holds_data(&file)? {
                settle::sync(&file)?;
            }
            settle::close(file)
        };
        match self {
            Self::Nowhere => Ok(()),
            Self::Stdout(file) => close(file).map_err(Failure::stdout),
            Self::Special(name, file) => close(file).map_err(|error| Failure::at(&name, error)),
            Self::File(file, destination) => {
                if let Some(attributes) = attributes {
                    copy_attributes(attributes, &file);
                }
                close(file).map_err(|error| Failure::at(&destination.name, error))?;
                destination.take(attributes, durable)
            }
        }
    }
}

impl Destination {
    fn take(self, attributes: Option<&Metadata>, durable: bool) -> Result<(), Failure> {
        let Self { name, target, partial, force, advice } = self;
        let fail = |error: io::Error| Failure::at(&name, error);
        partial.rename(&target, force).map_err(|error| match error.kind() {
            ErrorKind::AlreadyExists => Failure::at(&name, EXISTS),
            // There it means that another program has the file open.
            ErrorKind::PermissionDenied if cfg!(windows) => fail(error),
            _ => blame(&name, &target, error, advice),
        })?;
        if let Some(attributes) = attributes {
            copy_flags(attributes, &target);
        }
        if durable { settle::sync_folder(folder::of(&target)).map_err(fail) } else { Ok(()) }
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

fn would_overwrite(output: &File, input: &Input<'_>) -> io::Result<bool> {
    Ok(input.len().is_some() && identity::is_same(&input.file, output)?)
}

/// What `name` leads to, if anything. What cannot be looked at may be the input or a device, so that is
/// an error, unless it lies behind a link that will be replaced and not followed.
fn look_at(name: &Path, follows_link: bool) -> io::Result<Option<Metadata>> {
    match fs::metadata(name) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(_) if !follows_link && name.is_symlink() => Ok(None),
        result => result.map(Some),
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
    descriptor::number(name)?.map(|number| descriptor::writer(number, name)).transpose()
}

/// Whether an open file is a regular one, or a disk.
fn holds_data(file: &File) -> io::Result<bool> {
    #[cfg(windows)]
    if !winapi_util::file::typ(file)?.is_disk() {
        return Ok(false);
    }
    Ok(!is_stream(&file.metadata()?))
}

/// Whether writing to it overwrites nothing, as with a pipe or `/dev/null`, but not a disk.
fn is_stream(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return false;
    }
    !metadata.is_file()
}
