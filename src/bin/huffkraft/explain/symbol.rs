//! A symbol's name, and how it is shown.

use std::fmt::{self, Display};

pub struct Symbol {
    pub name: String,
    /// Its value, if it comes from a file.
    pub byte: Option<u8>,
}

impl Symbol {
    pub fn of_byte(byte: u8) -> Self {
        let name = match byte {
            b' '..=b'~' | b'\t' | b'\n' | b'\r' => char::from(byte).into(),
            _ => format!("{byte:#04x}"),
        };
        Self { name, byte: Some(byte) }
    }
}

/// As a list would take it, and with nothing that a terminal or a picture would act on.
impl Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.name.contains([' ', ',', ';', '=', '\'', '"']) {
            write!(f, "'{}'", visible(&self.name).replace('\'', "\\'"))
        } else {
            f.write_str(&visible(&self.name))
        }
    }
}

/// `text` with backslashes and invisible characters escaped.
pub fn visible(text: &str) -> String {
    text.escape_debug().to_string().replace("\\\"", "\"").replace("\\'", "'")
}
