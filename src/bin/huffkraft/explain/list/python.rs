//! What Python prints of pairs, such as `[('a', 45), ('b', 13)]`, rewritten as JSON.

use std::str::Chars;

use super::json;

/// Calls that only wrap their last argument, as do all of NumPy's, such as `np.int64(45)`.
const WRAPPERS: [&str; 6] =
    ["Counter", "OrderedDict", "defaultdict", "dict", "dict_items", "odict_items"];

/// `None` if `text` is not such a literal.
pub fn to_json(text: &str) -> Option<String> {
    let (mut json, mut rest) = (String::new(), text.trim());
    let is_bare = rest.starts_with('(');
    // For each open parenthesis, what closes it.
    let mut closers = Vec::new();
    while let Some(first) = rest.chars().next() {
        let word_len = rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_.+-".contains(c));
        let (word, after) = rest.split_at(word_len.unwrap_or(rest.len()));
        let mut chars = after.chars();
        match (word, chars.next()) {
            ("" | "b", Some(quote @ ('\'' | '"'))) => {
                json += &serde_json::to_string(&string(&mut chars, quote)?).ok()?;
            }
            ("", Some('(')) => {
                // Pairs may be printed one to a line.
                json += if json.ends_with(']') { ",[" } else { "[" };
                closers.push("]");
            }
            ("", Some(')')) => json += closers.pop()?,
            ("", _) if first.is_whitespace() && !json.ends_with(char::is_alphanumeric) => {}
            ("", _) => json.push(first),
            (_, Some('(')) if WRAPPERS.contains(&word) || word.starts_with("np.") => {
                closers.push("");
                if word == "defaultdict" {
                    chars = chars.as_str().split_once(',')?.1.chars();
                }
            }
            (_, Some(':')) if word.parse::<i128>().is_ok() => json += &format!("\"{word}\":"),
            _ => {
                json += word;
                chars = after.chars();
            }
        }
        rest = chars.as_str();
    }
    let is_nested = json.starts_with("[[");
    let json = if is_bare && !is_nested { format!("[{json}]") } else { json };
    (closers.is_empty() && json.starts_with(['[', '{']) && json::is_valid(&json)).then_some(json)
}

/// The text up to the closing `quote`.
fn string(chars: &mut Chars<'_>, quote: char) -> Option<String> {
    let mut text = String::new();
    loop {
        text.push(match chars.next()? {
            '\\' => escaped(chars)?,
            c if c == quote => return Some(text),
            c => c,
        });
    }
}

fn escaped(chars: &mut Chars<'_>) -> Option<char> {
    let digits = match chars.next()? {
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'x' => 2,
        'u' => 4,
        'U' => 8,
        c => return matches!(c, '\\' | '\'' | '"').then_some(c),
    };
    let hex: String = chars.take(digits).collect();
    char::from_u32(u32::from_str_radix(&hex, 16).ok()?)
}
