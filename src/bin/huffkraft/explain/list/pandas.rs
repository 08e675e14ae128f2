//! What pandas makes of counts: a printed Series, and a saved table whose columns have no names.

use super::cells::Row;
use super::entry::{Entry, Values};

const TYPES: [&str; 5] = ["int", "uint", "float", "object", "str"];
/// The least that pandas leaves between a label and its value.
const GAP: &str = "  ";

/// `None` unless `text` ends as a printed Series does, in a line such as `Name: count, dtype: int64`.
pub fn read_series(text: &str) -> Option<Result<Vec<Entry>, String>> {
    let mut lines: Vec<_> =
        text.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).collect();
    let (facts, dtype) = lines.pop()?.trim().rsplit_once("dtype: ")?;
    let is_footer = (facts.is_empty() || facts.ends_with(", "))
        && TYPES.iter().any(|name| dtype.to_lowercase().starts_with(name));
    let row = |line| str::trim_end(line).rsplit_once(GAP);
    // The name of the index may stand above them.
    let has_name = row(lines.first()?).is_none();
    let rows = lines[usize::from(has_name)..].iter().copied().map(row);
    let rows = rows.collect::<Option<Vec<_>>>().filter(|_| is_footer)?;

    let length = facts.split(", ").find_map(|fact| fact.strip_prefix("Length: ")?.parse().ok());
    if let Some(length) = length.filter(|&length: &usize| length != rows.len()) {
        return Some(Err(format!("pandas has left out some of the {length} rows; use to_csv()")));
    }
    let entry = |(label, value): (&str, &str)| match label.trim_end_matches(' ') {
        "" => Entry::new(" ", value),
        label => {
            Entry::new(label.replace(r"\n", "\n").replace(r"\r", "\r").replace(r"\t", "\t"), value)
        }
    };
    Some(Ok(rows.into_iter().map(entry).collect()))
}

/// pandas numbers the columns that have no names. Above an index, whose heading is empty, that is
/// certainly a header, and gets names. Without one it could be an entry.
pub fn name_columns(rows: &mut [Row], values: Values) -> Result<(), String> {
    let Some((header, others @ [_, ..])) = rows.split_first_mut() else { return Ok(()) };
    let has_index = others.iter().all(|row| !row.cell(0).is_empty());
    let names: &[&str] = match Vec::from_iter(header.cells.iter().map(String::as_str))[..] {
        ["", "0"] if has_index => &["symbol", values.heading()],
        ["", "0", "1"] if has_index => &["", "symbol", values.heading()],
        _ if may_be_header(header, others) => {
            return Err(format!(
                "line {} (0 | 1): this may be the header that pandas gives to columns with no names; \
                 remove it, or put symbol,{} above it if 0 is a symbol",
                header.line,
                values.heading()
            ));
        }
        _ => return Ok(()),
    };
    header.cells = names.iter().map(|&name| name.into()).collect();
    Ok(())
}

/// Whether `first` is `0,1`, above symbols that are not all numbers.
fn may_be_header(first: &Row, others: &[Row]) -> bool {
    let filled = first.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let (columns, cells): (Vec<_>, Vec<_>) = filled.unzip();
    let is_text = |row: &Row, column: usize| !Values::Counts.resembles(row.cell(columns[column]));
    cells == ["0", "1"]
        && (others.iter().any(|row| is_text(row, 0)) || others.iter().all(|row| is_text(row, 1)))
}
