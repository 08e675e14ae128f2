//! Finds the header of a table, and its columns of symbols and of values.

use super::cells::Row;
use super::entry::{Entry, Values};
use crate::explain::symbol::visible;

const SYMBOL_HEADINGS: [&str; 9] =
    ["symbol", "sym", "char", "character", "letter", "byte", "word", "token", "name"];
/// What programs write where a value is missing.
const GAPS: [&str; 8] = ["na", "n/a", "#n/a", "nan", "null", "none", "nil", "inf"];
const TOTALS: [&str; 4] = ["total", "totals", "sum", "grand total"];

#[derive(Clone, Copy)]
pub struct Columns {
    pub symbol: usize,
    pub value: usize,
}

/// Whether the rows are a faulty list of pairs, such as `a=1,200`, that a comma or a space has split.
pub fn holds_pairs(rows: &[Row], values: Values) -> bool {
    let has_value =
        |cell: &str| cell.split(['=', ':']).skip(1).any(|rest| values.resembles(rest.trim_start()));
    let has_sign =
        |row: &Row| row.cells.iter().rev().skip(1).any(|cell| cell.ends_with(['=', ':']));
    header_row(rows, values).is_none()
        && (rows.iter().any(|row| row.cells.iter().any(|cell| has_value(cell)))
            || rows.iter().all(has_sign))
}

pub fn read(mut rows: Vec<Row>, values: Values) -> Result<Vec<Entry>, String> {
    let header = header_row(&rows, values).and_then(|index| rows.drain(..=index).next_back());
    if rows.is_empty() {
        return Err(
            "expected SYMBOL=VALUE, or a table with a symbol and a value in each line".into()
        );
    }
    let columns = match header.as_ref().and_then(|header| named_columns(&header.cells, values)) {
        Some(columns) => columns,
        None => unnamed_columns(&rows, header.is_some(), values)?,
    };
    let entry = |row: &Row| {
        let is_stray = |column: usize| {
            let is_headed = header.as_ref().is_some_and(|header| {
                header.cells.iter().skip(column).any(|heading| !heading.is_empty())
            });
            !row.cell(column).trim().is_empty()
                && !is_headed
                && column != columns.symbol
                && column != columns.value
        };
        match (row.cell(columns.symbol), row.cell(columns.value).trim()) {
            _ if (0..row.cells.len()).any(is_stray) => Err(blame(
                row,
                "there are too many cells; write numbers with no comma or space, and quote a symbol that has one",
            )),
            ("", _) => Err(blame(row, "the symbol is missing")),
            (_, "") => Err(blame(row, "the value is missing")),
            (symbol, value) => Ok(Entry::new(symbol, value)),
        }
    };
    let entries = rows.iter().map(entry).collect::<Result<Vec<_>, _>>()?;
    match entries.split_last() {
        Some((last, others)) if values == Values::Counts && is_total(last, others) => Err(last
            .blame(
                "this line is the sum of the others; remove it, or move it up if it is a symbol",
            )),
        _ => Ok(entries),
    }
}

/// The header's place. Above it there may be a title, in lines of one cell.
fn header_row(rows: &[Row], values: Values) -> Option<usize> {
    let is_named = |row: &Row| named_columns(&row.cells, values).is_some();
    let index =
        rows.iter().position(|row| row.filled() > 1 || row.cell(0).is_empty() && is_named(row))?;
    let row = &rows[index];
    let mut cells = row.cells.iter().filter(|cell| !cell.trim().is_empty());
    let is_wordy = cells.clone().next().is_some_and(|first| first.chars().count() > 1);
    let is_below_title = rows[..index].iter().all(|title| !title.cell(0).contains('='));
    let is_header = is_named(row) && !cells.clone().any(|cell| Values::Counts.resembles(cell))
        || is_wordy && cells.all(|cell| may_be_heading(cell, values));
    (is_header && is_below_title).then_some(index)
}

/// Taking `a,?` or `the,n/a` for a header would lose a symbol.
fn may_be_heading(cell: &str, values: Values) -> bool {
    cell.contains(char::is_alphabetic)
        && !cell.contains(|c: char| c.is_ascii_digit() || c == '=' || c == ':')
        && !values.resembles(cell)
        && !GAPS.contains(&cell.to_lowercase().as_str())
}

/// The columns, if the header leaves no doubt of them.
pub fn named_columns(header: &[String], values: Values) -> Option<Columns> {
    let only = |wanted: &dyn Fn(usize, &str) -> bool| {
        let mut found = (0..header.len()).filter(|&column| wanted(column, header[column].trim()));
        found.next().filter(|_| found.next().is_none())
    };
    let symbol = only(&|_, heading| SYMBOL_HEADINGS.contains(&heading.to_lowercase().as_str()));
    let value = only(&|_, heading| values.is_heading(heading)).or_else(|| {
        let other = only(&|column, heading| {
            symbol.is_some_and(|symbol| column != symbol) && !heading.is_empty()
        });
        other.filter(|&column| may_be_heading(&header[column], values))
    })?;
    let symbol = symbol
        .or_else(|| only(&|column, heading| column != value && !heading.is_empty()))
        .or_else(|| only(&|column, _| column != value))?;
    Some(Columns { symbol, value })
}

/// The symbols come first, unless only the first column has values.
fn unnamed_columns(rows: &[Row], has_header: bool, values: Values) -> Result<Columns, String> {
    let advice = format!("put a header such as symbol,{} above it", values.heading());
    let widest = rows.iter().max_by_key(|row| row.filled()).expect("there are rows");
    let used: Vec<_> =
        (0..widest.cells.len()).filter(|&column| !widest.cell(column).is_empty()).collect();
    let [first, second] = used[..] else {
        let problem = "expected SYMBOL=VALUE, or two cells with no comma or space in a number";
        return Err(blame(widest, &format!("{problem}; if it is a wider table, {advice}")));
    };
    let count =
        |column: usize| rows.iter().filter(|row| values.resembles(row.cell(column))).count();
    let is_first_numeric = count(first) == rows.len();
    if is_first_numeric && count(second) == 0 {
        return Ok(Columns { symbol: second, value: first });
    }
    if is_first_numeric && (rows.len() == 1 || rows.iter().any(|row| row.is_aligned)) {
        return Err(blame(
            widest,
            &format!("which is the symbol? Write SYMBOL=VALUE, or {advice}"),
        ));
    }
    let ends_in_number = |row: &Row| {
        row.cell(first)
            .rsplit_once(char::is_whitespace)
            .is_some_and(|(_, last)| values.resembles(last))
    };
    if !has_header && rows.iter().all(ends_in_number) {
        let problem = "a comma may be part of the number, or end the symbol";
        return Err(blame(widest, &format!("{problem}; write the number without it, or {advice}")));
    }
    Ok(Columns { symbol: first, value: second })
}

fn is_total(last: &Entry, others: &[Entry]) -> bool {
    let number =
        |entry: &Entry| entry.value.trim_end_matches('%').replace(',', ".").parse::<f64>().ok();
    let adds_up = || {
        let (total, sum) = (number(last)?, others.iter().map(number).sum::<Option<f64>>()?);
        // Shares are often rounded.
        Some((total - sum).abs() <= total / 50.0)
    };
    let name = last.symbol.name.trim_end_matches(':').to_lowercase();
    TOTALS.contains(&name.as_str()) && adds_up().unwrap_or(true)
}

fn blame(row: &Row, problem: &str) -> String {
    let cells: Vec<_> = row.cells.iter().take(8).map(|cell| visible(cell)).collect();
    format!("line {} ({}): {problem}", row.line, cells.join(" | "))
}
