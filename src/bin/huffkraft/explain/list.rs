//! Lists such as `a=45,b=13`, as people type them.

use std::fmt::{self, Display};
use std::str::Chars;

use super::symbol::{Symbol, visible};

const SEPARATORS: [char; 4] = [',', ';', '\n', '\r'];
const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Entry<'a> {
    pub symbol: Symbol,
    pub value: &'a str,
}

impl Entry<'_> {
    /// A message that names this entry.
    pub fn blame(&self, problem: impl Display) -> String {
        format!("{self}: {problem}")
    }
}

impl Display for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.symbol, visible(self.value))
    }
}

/// The entries in order of symbol: by value if all are integers, and otherwise by code point.
pub fn parse(list: &str) -> Result<Vec<Entry<'_>>, String> {
    let mut entries: Vec<Entry<'_>> = Vec::new();
    let mut rest = list.trim_start_matches(BYTE_ORDER_MARK);
    let mut separated = true;
    while let Some(start) = next_start(rest, &mut separated) {
        let (name, after) = name(start, separated).map_err(|problem| {
            let typed = start.split(SEPARATORS).find(|typed| !typed.is_empty()).unwrap_or(start);
            let after = entries.last().map(|entry| format!(", after {entry}")).unwrap_or_default();
            format!("{}{after}: {problem}", visible(typed.trim_end()))
        })?;
        let after = after.trim_start_matches(is_space);
        let end = after.find(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
        let (value, after) = after.split_at(end.unwrap_or(after.len()));
        let entry = Entry { symbol: Symbol { name, byte: None }, value };
        if value.is_empty() {
            return Err(entry.blame("the value is missing"));
        }
        entries.push(entry);

        let next = after.trim_start_matches(is_space).strip_prefix(SEPARATORS);
        (rest, separated) = (next.unwrap_or(after), next.is_some());
    }
    if entries.is_empty() {
        return Err("the list is empty; write it as SYMBOL=VALUE,SYMBOL=VALUE".into());
    }

    let number = |entry: &Entry<'_>| entry.symbol.name.parse::<i128>().ok();
    entries.sort_by(|a, b| a.symbol.name.cmp(&b.symbol.name));
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].symbol.name == pair[1].symbol.name) {
        return Err(pair[1].blame(format_args!("the symbol {} is repeated", pair[1].symbol)));
    }
    if entries.iter().all(|entry| number(entry).is_some()) {
        entries.sort_by_cached_key(number);
    }
    Ok(entries)
}

fn is_space(c: char) -> bool {
    c.is_whitespace() && !SEPARATORS.contains(&c)
}

/// Skips blanks and empty entries, but for one that is a symbol, as in `,=3` or ` =3`.
fn next_start<'a>(mut text: &'a str, separated: &mut bool) -> Option<&'a str> {
    loop {
        let mut chars = text.chars();
        let (first, rest) = (chars.next()?, chars.as_str());
        let is_symbol = match first {
            ',' | ';' => after_equals(rest).is_some(),
            _ => {
                *separated
                    && rest.strip_prefix('=').is_some_and(|rest| after_equals(rest).is_none())
            }
        };
        if is_symbol || !(first.is_whitespace() || SEPARATORS.contains(&first)) {
            return Some(text);
        }
        *separated |= SEPARATORS.contains(&first);
        text = rest;
    }
}

fn after_equals(text: &str) -> Option<&str> {
    text.trim_start_matches(is_space).strip_prefix('=')
}

/// The symbol at the start of `text`, and what follows its `=`.
///
/// It may hold spaces only if it is quoted or `separated` from the value before it by more than a
/// space. Otherwise `a=1 000 b=2` would pass, with a symbol `000 b`.
fn name(text: &str, separated: bool) -> Result<(String, &str), &'static str> {
    let mut chars = text.chars();
    let first = chars.next().expect("an entry is not empty");
    if matches!(first, '\'' | '"')
        && let Ok((name, rest)) = unescape(chars.as_str(), |c, _| c == first)
        && let Some(value) = rest.strip_prefix(first).and_then(after_equals)
        && !name.is_empty()
    {
        return Ok((name, value));
    }
    if let Some(value) = after_equals(chars.as_str()) {
        return Ok((first.into(), value));
    }

    let (name, rest) = unescape(text, |c, rest| {
        let ends_at_space = !separated || after_equals(rest).is_some();
        c == '=' || SEPARATORS.contains(&c) || (c.is_whitespace() && ends_at_space)
    })?;
    match after_equals(rest) {
        Some(_) if name.is_empty() => Err("the symbol is missing; quote a comma, as in ','=3"),
        Some(value) => Ok((name, value)),
        None if first.is_ascii_digit() => {
            Err("expected SYMBOL=VALUE; write decimals with a point, and large numbers ungrouped")
        }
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
