//! Lists such as `a=45,b=13`, or the same with another `sign` for the `=`.

use std::str::Chars;

use super::entry::Entry;
use crate::explain::symbol::visible;

const SEPARATORS: [char; 4] = [',', ';', '\n', '\r'];
const SPLIT_NUMBER: &str = "expected SYMBOL=VALUE; write decimals with a point, \
    and large numbers with no comma or space";

pub fn read(mut rest: &str, sign: char) -> Result<Vec<Entry>, String> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut separated = true;
    while let Some(start) = next_start(rest, sign, &mut separated) {
        let (name, after) = name(start, sign, separated).map_err(|problem| {
            let typed = start.split(SEPARATORS).find(|typed| !typed.is_empty()).unwrap_or(start);
            let after = entries.last().map(|entry| format!(", after {entry}")).unwrap_or_default();
            format!("{}{after}: {problem}", visible(typed.trim_end()))
        })?;
        let after = after.trim_start_matches(is_space);
        let end = after.find(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
        let (value, after) = after.split_at(end.unwrap_or(after.len()));
        let entry = Entry::new(name, unquoted(value));
        if entry.value.is_empty() {
            return Err(entry.blame("the value is missing"));
        }
        if let Some(digits) = rest_of_number(value, after, sign) {
            return Err(format!(
                "{entry},{digits}: the comma may be part of a number, or end the entry; write \
                 numbers as 1200 or 0.5, and quote a symbol that begins with a number and a space"
            ));
        }
        entries.push(entry);

        let next = after.trim_start_matches(is_space).strip_prefix(SEPARATORS);
        (rest, separated) = (next.unwrap_or(after), next.is_some());
    }
    Ok(entries)
}

fn unquoted(value: &str) -> &str {
    let inside = |quote: char| value.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(value)
}

/// The `200` of `a=1,200 b=2`, which would pass for the start of a symbol `200 b`.
fn rest_of_number<'a>(value: &str, after: &'a str, sign: char) -> Option<&'a str> {
    let is_digit = |c: char| c.is_ascii_digit();
    let next = after
        .strip_prefix(',')
        .filter(|next| value.ends_with(is_digit) && next.starts_with(is_digit))?;
    let end = next.find(|c: char| !is_digit(c) && !".%/eE+-".contains(c))?;
    let (digits, rest) = next.split_at(end);
    // In `a=1,200 = 2` the number is a whole symbol, but not in `a=1,200 ==2`.
    let is_symbol = after_sign(rest, sign).is_some_and(|value| after_sign(value, sign).is_none());
    (rest.starts_with(is_space) && !is_symbol).then_some(digits)
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && !SEPARATORS.contains(&c)
}

/// Skips blanks and empty entries, but for one that is a symbol, as in `,=3` or ` =3`.
fn next_start<'a>(mut text: &'a str, sign: char, separated: &mut bool) -> Option<&'a str> {
    loop {
        let mut chars = text.chars();
        let (first, rest) = (chars.next()?, chars.as_str());
        let is_symbol = match first {
            ',' | ';' => after_sign(rest, sign).is_some(),
            _ => {
                *separated
                    && rest.strip_prefix(sign).is_some_and(|rest| after_sign(rest, sign).is_none())
            }
        };
        if is_symbol || !(first.is_whitespace() || SEPARATORS.contains(&first)) {
            return Some(text);
        }
        *separated |= SEPARATORS.contains(&first);
        text = rest;
    }
}

fn after_sign(text: &str, sign: char) -> Option<&str> {
    text.trim_start_matches(is_space).strip_prefix(sign)
}

/// The symbol at the start of `text`, and what follows its sign.
///
/// It may hold spaces only if it is quoted or `separated` from the value before it by more than a
/// space. Otherwise `a=1 000 b=2` would pass, with a symbol `000 b`.
fn name(text: &str, sign: char, separated: bool) -> Result<(String, &str), &'static str> {
    let mut chars = text.chars();
    let first = chars.next().expect("an entry is not empty");
    if matches!(first, '\'' | '"')
        && let Ok((name, rest)) = unescape(chars.as_str(), |c, _| c == first)
        && let Some(value) = rest.strip_prefix(first).and_then(|rest| after_sign(rest, sign))
        && !name.is_empty()
    {
        return Ok((name, value));
    }
    if let Some(value) = after_sign(chars.as_str(), sign) {
        return Ok((first.into(), value));
    }

    let (name, rest) = unescape(text, |c, rest| {
        let ends_at_space = !separated || after_sign(rest, sign).is_some();
        c == sign || SEPARATORS.contains(&c) || (c.is_whitespace() && ends_at_space)
    })?;
    match after_sign(rest, sign) {
        Some(_) if name.is_empty() => Err("the symbol is missing; quote a comma, as in ','=3"),
        Some(value) => Ok((name, value)),
        None if first.is_ascii_digit() => Err(SPLIT_NUMBER),
        None => Err("expected SYMBOL=VALUE"),
    }
}

/// The text before the first unescaped character at which it `ends`, and the rest.
fn unescape(text: &str, ends: impl Fn(char, &str) -> bool) -> Result<(String, &str), &'static str> {
    let (mut name, mut chars) = (String::new(), text.chars());
    loop {
        let rest = chars.as_str();
        match chars.next() {
            Some('\\') => {
                name.push(escaped(&mut chars).ok_or(r"unknown escape; a backslash is \\")?)
            }
            Some(c) if !ends(c, chars.as_str()) => name.push(c),
            _ => return Ok((name, rest)),
        }
    }
}

/// The character that a backslash and the next of `chars` stand for.
fn escaped(chars: &mut Chars<'_>) -> Option<char> {
    let (hex, rest) = match chars.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        '0' => return Some('\0'),
        'x' => chars.as_str().split_at_checked(2)?,
        'u' => chars.as_str().strip_prefix('{')?.split_once('}')?,
        c => return (!c.is_alphanumeric()).then_some(c),
    };
    *chars = rest.chars();
    char::from_u32(u32::from_str_radix(hex, 16).ok()?)
}
