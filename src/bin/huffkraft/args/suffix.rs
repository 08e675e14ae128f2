//! The ending that marks a compressed file's name.

use std::path::{Path, PathBuf};

/// A point and an extension, such as `.hk`.
#[derive(Clone)]
pub struct Suffix(String);

impl Suffix {
    pub fn hk() -> Self {
        Self(".hk".into())
    }

    pub fn gz() -> Self {
        Self(".gz".into())
    }

    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let is_extension = |rest: &str| !rest.is_empty() && !rest.contains(['.', '/', '\\', ':']);
        let suffix = text.strip_prefix('.').is_some_and(is_extension).then(|| Self(text.into()));
        suffix.ok_or("expected a point and one extension, such as .huff")
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn ends(&self, path: &Path) -> bool {
        path.extension().is_some_and(|found| found.eq_ignore_ascii_case(&self.0[1..]))
    }

    pub fn add_to(&self, path: &Path) -> PathBuf {
        let mut name = path.as_os_str().to_owned();
        name.push(&self.0);
        name.into()
    }
}
