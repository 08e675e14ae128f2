//! Levels such as `-19`, which clap would take for `-1 -9`.

use std::ffi::OsString;

use clap::{Arg, Command};

/// Rewrites each level as `--level=N`, also inside a bundle: `-c19T2` is `-c --level=19 -T2`.
pub fn spell_out(command: &Command, arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let takes_value =
        |option: &&Arg| option.get_action().takes_values() && !option.is_require_equals_set();
    let valued: Vec<_> = command.get_arguments().filter(takes_value).collect();
    let mut spelled = Vec::new();
    // The first is the program's name.
    let (mut is_value, mut are_files) = (true, false);
    for argument in arguments {
        let text = argument.to_str().filter(|_| !is_value && !are_files).unwrap_or_default();
        is_value = false;
        if let Some(name) = text.strip_prefix("--") {
            are_files = name.is_empty();
            is_value = valued.iter().any(|option| option.get_long() == Some(name));
        } else if let Some(bundle) = text.strip_prefix('-').filter(|bundle| !bundle.is_empty()) {
            is_value = split_bundle(bundle, &valued, &mut spelled);
            continue;
        }
        spelled.push(argument);
    }
    spelled
}

/// Returns whether the next argument is the value of the bundle's last option.
fn split_bundle(mut bundle: &str, valued: &[&Arg], spelled: &mut Vec<OsString>) -> bool {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    while let Some(first) = bundle.chars().next() {
        let rest = &bundle[first.len_utf8()..];
        let has_value = valued.iter().any(|option| option.get_short() == Some(first));
        let (prefix, len) = match first {
            '0'..='9' if !bundle[digits(bundle)..].starts_with('-') => ("--level=", digits(bundle)),
            // As in zstd, letters may follow the number of threads.
            'T' if digits(rest) > 0 && !rest.contains('-') => ("-", 1 + digits(rest)),
            _ if has_value || !first.is_ascii_alphabetic() || rest.starts_with('-') => {
                spelled.push(format!("-{bundle}").into());
                return has_value && rest.is_empty();
            }
            _ => ("-", 1),
        };
        spelled.push(format!("{prefix}{}", &bundle[..len]).into());
        bundle = &bundle[len..];
    }
    false
}
