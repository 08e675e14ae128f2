//! Where bytes go. A file appears under its name only when it is complete.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::attributes::copy_attributes;
use crate::failure::Failure;
use crate::input::Input;
use crate::partial::Partial;
use crate::stdio::unbuffered;

const EXISTS: &str = "already exists; use -f to overwrite it";

/// Prints text through the standard library, which converts it for a Windows console.
pub fn print(text: &[u8]) -> Result<(), Failure> {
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
}

#[derive(Debug)]
pub enum Output {
    Nowhere,
    Stdout(File),
    /// A device or a named pipe, which is written in place.
    Special(PathBuf, File),
    File {
        name: PathBuf,
        /// What `name` leads to.
        target: PathBuf,
        partial: Partial,
        force: bool,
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
        let partial = Partial::create(folder_of(&target), private).map_err(fail)?;
        Ok(Self::File { name: name.to_owned(), target, partial, force: rules.force })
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
        let Self::File { name, target, partial, force } = self else { return Ok(()) };
        let fail = |error: io::Error| match error.kind() {
            ErrorKind::AlreadyExists => Failure::at(&name, EXISTS),
            _ => Failure::at(&name, error),
        };
        if let Some(attributes) = attributes {
            copy_attributes(attributes, partial.file());
        }
        if durable {
            partial.file().sync_all().map_err(fail)?;
        }
        partial.rename(&target, force).map_err(fail)?;
        if durable && cfg!(unix) {
            File::open(folder_of(&target)).and_then(|folder| folder.sync_all()).map_err(fail)?;
        }
        Ok(())
    }
}

impl Write for &Output {
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        self.file().map_or(Ok(buf.len()), |mut file| file.write(buf))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether writing to it overwrites nothing, as with a pipe or `/dev/null`, but not a disk.
fn is_stream(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return false;
    }
    !metadata.is_file()
}
