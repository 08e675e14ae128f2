//! Lists of symbols and values, as people type and save them. What could mean two things is refused.

mod cells;
mod entry;
mod json;
mod notes;
mod numerals;
mod pairs;
mod pandas;
mod python;
pub mod source;
mod table;
mod uniq;

pub use entry::{Entry, Values};
use numerals::Point;

const BYTE_ORDER_MARK: char = '\u{feff}';
/// DOS ends a text file with this.
const END_OF_FILE: char = '\u{1a}';

/// The entries in order of symbol: by value if all are integers, and otherwise by code point.
pub fn parse(list: &str, values: Values) -> Result<Vec<Entry>, String> {
    let list = list.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches(END_OF_FILE);
    let (mut entries, point) = match read_with('=', list, values) {
        Ok(entries) if !list.trim_end().ends_with(['}', ']', ')']) => typed(entries),
        _ => read_any_form(list, values).or_else(|problem| {
            // Its symbols may look like the signs, quotes and delimiters of any other form.
            let counted = uniq::read(list).filter(|_| values == Values::Counts);
            counted.ok_or(problem)?.map(typed)
        })?,
    };
    if entries.is_empty() {
        return Err("the list is empty; write it as SYMBOL=VALUE,SYMBOL=VALUE".into());
    }
    if !matches!(values, Values::Codewords { .. }) {
        numerals::make_plain(&mut entries, point)?;
    }

    let number = |entry: &Entry| entry.symbol.name.parse::<i128>().ok();
    entries.sort_by(|a, b| a.symbol.name.cmp(&b.symbol.name));
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].symbol.name == pair[1].symbol.name) {
        return Err(pair[1].blame(format_args!("the symbol {} is repeated", pair[1].symbol)));
    }
    if entries.iter().all(|entry| number(entry).is_some()) {
        entries.sort_by_cached_key(number);
    }
    Ok(entries)
}

/// Entries whose points are decimal, as in all but a spreadsheet's.
fn typed(entries: Vec<Entry>) -> (Vec<Entry>, Point) {
    (entries, Point::Decimal)
}

fn read_any_form(list: &str, values: Values) -> Result<(Vec<Entry>, Point), String> {
    let list = &notes::blank_out(list);
    if let Some(series) = pandas::read_series(list) {
        return series.map(typed);
    }
    let whole = list.trim();
    if !json::is_valid(whole)
        && let Some(json) = python::to_json(whole)
    {
        return json::read(&json, values).map(typed);
    }
    // No value ends in a bracket, so no other form does.
    let whole = enclosed(whole, "Counter(", ")").unwrap_or(whole);
    if enclosed(whole, "[", "]").is_some() {
        return json::read(whole, values).map(typed);
    }
    if let Some(inside) = enclosed(whole, "{", "}") {
        return json::read(whole, values).map(typed).or_else(|problem| {
            // Python and Java print their maps between braces too.
            let map = read_pairs(inside, values).ok().filter(|_| !json::is_valid(whole));
            map.map(typed).ok_or(problem)
        });
    }

    if json::begins(whole) {
        return json::read(whole, values).map(typed);
    }

    let problem = match read_pairs(list, values) {
        Ok(entries) => return Ok(typed(entries)),
        Err(problem) => problem,
    };
    match cells::split(list) {
        Some(mut sheet) if !table::holds_pairs(&sheet.rows, values) => {
            pandas::name_columns(&mut sheet.rows, values)?;
            Ok((table::read(sheet.rows, values)?, sheet.point))
        }
        _ => Err(problem),
    }
}

/// Reads `a=1`, or else `a:1` if colons are the commoner sign.
fn read_pairs(list: &str, values: Values) -> Result<Vec<Entry>, String> {
    let has_colons = list.matches(':').count() > list.matches('=').count();
    read_with('=', list, values)
        .or_else(|problem| if has_colons { read_with(':', list, values) } else { Err(problem) })
}

fn read_with(sign: char, list: &str, values: Values) -> Result<Vec<Entry>, String> {
    let mut entries = pairs::read(list, sign)?;
    // The sign may be a symbol in a list of another form, as in `"=":3`.
    if let Some(entry) = entries.iter().find(|entry| entry.value.contains([':', '"', '|'])) {
        return Err(entry.blame("the value is not a number"));
    }
    let is_header = |Entry { symbol, value }: &Entry| {
        symbol.name.len() > 1 && values.is_heading(value) && !values.resembles(value)
    };
    if entries.first().is_some_and(is_header) {
        entries.remove(0);
    }
    if sign == ':'
        && entries
            .iter()
            .all(|entry| entry.symbol.name.len() > 2 && entry.symbol.name.starts_with("- "))
    {
        // The items of a list in YAML or Markdown.
        entries.iter_mut().for_each(|entry| entry.symbol.name.replace_range(..2, ""));
    }
    Ok(entries)
}

fn enclosed<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
    text.strip_prefix(open)?.strip_suffix(close)
}
