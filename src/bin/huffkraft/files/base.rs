//! The file that `--base` names. What is coded against it is useless without it, so it is never touched.

use std::io;
use std::path::Path;

use huffkraft::Error;
use huffkraft::frame::Base;

use super::identity;
use super::input::Input;
use crate::failure::Failure;
use crate::report::Name;
use crate::stdio::STANDARD_STREAM;

#[derive(Debug)]
pub struct BaseFile<'a> {
    pub input: Input<'a>,
    pub contents: Base,
}

impl<'a> BaseFile<'a> {
    pub fn open(path: &'a Path) -> Result<Self, Failure> {
        let fail = |error| Failure::at(path, format_args!("cannot be the base: {error}"));
        // Opening a pipe would wait for a writer.
        if path.as_os_str() == STANDARD_STREAM || !path.metadata().map_err(fail)?.is_file() {
            return Err(fail(io::Error::other("it is not a regular file with a name")));
        }
        let input = Input::open(path)?;
        let contents = input.file.try_clone().and_then(Base::new).map_err(fail)?;
        Ok(Self { input, contents })
    }

    pub fn is(&self, input: &Input<'_>) -> Result<bool, Failure> {
        identity::is_same(&self.input.file, &input.file).map_err(|error| input.fail(error))
    }
}

/// The failure to code `input`. Where the base is the cause, it names that, or the way to give one.
pub fn blame(input: &Input<'_>, base: Option<&BaseFile<'_>>, error: io::Error) -> Failure {
    match (error.get_ref().and_then(|inner| inner.downcast_ref()), base) {
        (Some(Error::MissingBase { .. }), _) => {
            input.fail(format_args!("{error}; name it with --base, and see -l for its size"))
        }
        (Some(Error::WrongBase { .. } | Error::UnreadableBase { .. }), Some(base)) => {
            input.fail(format_args!("with the base {}: {error}", Name(base.input.path)))
        }
        _ => input.fail(error),
    }
}
