//! A file to read, or standard input.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek};
use std::path::Path;

use super::attributes::despite_read_only;
use super::{descriptor, folder, identity};
use crate::failure::Failure;
use crate::stdio::{Access, STANDARD_STREAM, unbuffered, when_ready};

#[derive(Debug)]
pub struct Input<'a> {
    pub path: &'a Path,
    pub file: File,
    /// Only a regular file has any.
    metadata: Option<Metadata>,
}

impl<'a> Input<'a> {
    pub fn open(path: &'a Path) -> Result<Self, Failure> {
        let is_stdin = path.as_os_str() == STANDARD_STREAM;
        if !is_stdin && path.is_dir() {
            return Err(Failure::at(
                path,
                "is a directory; use -r, or archive it with tar -I huffkraft",
            ));
        }
        let file = if is_stdin { unbuffered(io::stdin()) } else { File::open(path) };
        let file = file.map_err(|error| Failure::at(path, error))?;
        let metadata = regular_metadata(&file).map_err(|error| Failure::at(path, error))?;
        Ok(Self { path, file, metadata })
    }

    pub fn is_stdin(&self) -> bool {
        self.path.as_os_str() == STANDARD_STREAM
    }

    /// The length, if it is known beforehand.
    pub fn len(&self) -> Option<u64> {
        self.metadata.as_ref().map(Metadata::len)
    }

    /// The attributes for an output to take over, which only a named, regular file has.
    pub fn attributes(&self) -> Option<&Metadata> {
        self.metadata.as_ref().filter(|_| !self.is_stdin())
    }

    /// Whether removing its name removes a regular file, and not a name such as `/dev/stdin`.
    pub fn is_removable(&self) -> Result<bool, Failure> {
        let descriptor = descriptor::number(self.path).map_err(|error| self.fail(error))?;
        Ok(self.attributes().is_some() && descriptor.is_none())
    }

    /// Whether this is a regular file of which nothing has been read.
    pub fn is_seekable(&self) -> bool {
        self.metadata.is_some()
            && (&self.file).stream_position().is_ok_and(|position| position == 0)
    }

    pub fn fail(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::at(self.path, cause)
    }

    /// Whether its name still stands for the bytes that were read.
    pub fn is_unchanged(&self) -> io::Result<bool> {
        let version = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        let now = version(&fs::metadata(self.path)?);
        Ok(self.metadata.as_ref().map(version) == Some(now)
            && identity::is_at(&self.file, self.path)?)
    }

    /// Removes the file, unless it has changed.
    pub fn remove(self) -> Result<(), Failure> {
        let kept = |error: io::Error| self.fail(format_args!("not removed: {error}"));
        if !self.is_unchanged().map_err(kept)? {
            return Err(self.fail("not removed: it changed while it was read"));
        }
        let result = despite_read_only(self.path, || fs::remove_file(self.path));
        result.map_err(|error| match folder::refusal(self.path, &error) {
            Some(refusal) => self.fail(format_args!("not removed: {refusal}")),
            None => kept(error),
        })
    }
}

impl Read for &Input<'_> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        when_ready(&self.file, Access::Read, |mut file| file.read(buf))
    }
}

fn regular_metadata(file: &File) -> io::Result<Option<Metadata>> {
    // On Windows a console has no metadata, and that of a pipe calls it a file.
    #[cfg(windows)]
    if !winapi_util::file::typ(file)?.is_disk() {
        return Ok(None);
    }
    Ok(Some(file.metadata()?).filter(Metadata::is_file))
}
