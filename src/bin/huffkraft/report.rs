//! What people read: names, sizes and speeds.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write as _};
use std::path::Path;
use std::time::Duration;

use crate::stdio::STANDARD_STREAM;

/// Prints to standard error. If that is closed, the work matters more than the message.
pub fn line(message: fmt::Arguments<'_>) {
    io::stderr().write_all(format!("{message}\n").as_bytes()).ok();
}

/// A path with its control characters and stray bytes escaped, so that a terminal shows it as text.
pub struct Name<'a>(pub &'a Path);

impl Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.as_os_str() == STANDARD_STREAM {
            return f.write_str("standard input");
        }
        for chunk in self.0.as_os_str().as_encoded_bytes().utf8_chunks() {
            for c in chunk.valid().chars() {
                let turns_text = matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
                if c.is_control() || turns_text {
                    write!(f, "{}", c.escape_default())?;
                } else {
                    f.write_char(c)?;
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        Ok(())
    }
}

/// `part` as a percentage of `whole`.
pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.2}%", part as f64 * 100.0 / whole as f64) }
}

pub fn speed(len: u64, time: Duration) -> String {
    format!("{:.0} MB/s", len as f64 / 1e6 / time.as_secs_f64().max(1e-9))
}
