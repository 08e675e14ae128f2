//! The text of a list: the argument itself, or the file that `@FILE` names.

use std::ffi::OsStr;
use std::io::Read;
use std::path::Path;

use clap_lex::OsStrExt;

use crate::failure::Failure;
use crate::files::input::Input;
use crate::stdio::STANDARD_STREAM;

/// As much as Linux allows an argument. A report takes a hundred times the memory of its list.
const MAX_FILE_LEN: usize = 128 * 1024;

/// The file that `argument` names. `@` is also a symbol, as in `@=3` or `@:3`.
pub fn file(argument: &OsStr) -> Option<&Path> {
    let path = Path::new(argument.strip_prefix("@").filter(|rest| !rest.is_empty())?);
    let has_any = |signs: &[&str]| signs.iter().any(|sign| argument.contains(sign));
    let is_name = path.exists() || path.as_os_str() == STANDARD_STREAM;
    (!has_any(&["="]) && (is_name || !has_any(&[":", ",", ";", " ", "\t", "\n"]))).then_some(path)
}

pub fn read(input: &Input<'_>) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    input
        .take(MAX_FILE_LEN as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| input.fail(error))?;
    if bytes.len() > MAX_FILE_LEN {
        return Err(input.fail(format_args!("a list has at most {} KiB", MAX_FILE_LEN / 1024)));
    }
    Ok(bytes)
}

/// Reads UTF-8, and UTF-16 that has its mark. Nothing tells one code page from another.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("the list is UTF-32".into()),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [b'P', b'K', 3, 4, ..] => Err("the list is a workbook or a ZIP archive, not CSV".into()),
        _ if bytes.contains(&0) => Err("the list has zero bytes, as UTF-16 does".into()),
        _ => str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
            let (valid, rest) = bytes.split_at(error.valid_up_to());
            let line = valid.iter().filter(|&&byte| byte == b'\n').count() + 1;
            format!(
                "the list is not UTF-8: the byte {:#04x} in line {line} is from another encoding, \
                 such as Windows-1252 or Latin-1",
                rest[0]
            )
        }),
    };
    text.map_err(|problem| format!("{problem}; save it as UTF-8 text"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let units: Vec<_> = pairs.iter().copied().map(unit).collect();
    // Digits have zero bytes, unless a shell has dropped them from `$(cat FILE)`.
    let is_whole = odd.is_empty() && (bytes.is_empty() || bytes.contains(&0));
    let text = String::from_utf16(&units).ok().filter(|_| is_whole);
    text.ok_or_else(|| {
        "the list is UTF-16 that has lost bytes, as it does unless given as @FILE".into()
    })
}
