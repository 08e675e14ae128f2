//! Splits text into rows and cells, and finds out what separates them.
//!
//! CSV libraries do not tell a quoted cell from a bare one. Here blanks count only in the first.

use super::numerals::Point;

/// Of those that split as many rows, the first wins. A space stands for any run of blanks.
const DELIMITERS: [char; 5] = ['\t', ';', '|', ',', ' '];
/// What spreadsheets use where the decimal mark is a comma.
const SPREADSHEET_DELIMITERS: [char; 2] = ['\t', ';'];
const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub struct Sheet {
    pub rows: Vec<Row>,
    pub point: Point,
}

pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    /// Whether blanks both begin it and separate its cells, as in the output of `uniq -c`.
    pub is_aligned: bool,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number of cells that hold something.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// Whether it is only blanks, or a line drawn under a header.
    fn is_filler(&self) -> bool {
        let text = self.cells.concat();
        text.trim().is_empty() || text.contains("---") && text.chars().all(|c| "-:+| ".contains(c))
    }
}

/// The rows that hold something, unless no row has two cells.
pub fn split(text: &str) -> Option<Sheet> {
    // Excel's way to declare the delimiter.
    let declared = text.strip_prefix("sep=").and_then(|rest| rest.get(1..));
    let text = declared.filter(|rest| rest.starts_with(LINE_ENDS)).unwrap_or(text);
    let rows = |delimiter: char| Rows { text, line: 1, delimiter }.filter(|row| !row.is_filler());
    let score = |delimiter: char| {
        let are_split = || rows(delimiter).map(|row| row.filled() > 1);
        let count = are_split().filter(|&is_split| is_split).count();
        // A title has spaces and commas, which should not outvote the tabs of the table below it.
        let is_sure = SPREADSHEET_DELIMITERS.contains(&delimiter)
            && count > 1
            && are_split().skip_while(|is_split| !is_split).all(|is_split| is_split);
        if is_sure { usize::MAX } else { count }
    };
    let scores = DELIMITERS.into_iter().rev().map(|delimiter| (delimiter, score(delimiter)));
    let (delimiter, _) = scores.max_by_key(|&(_, score)| score).filter(|&(_, score)| score > 0)?;
    let point =
        if SPREADSHEET_DELIMITERS.contains(&delimiter) { Point::Unknown } else { Point::Decimal };
    Some(Sheet { rows: rows(delimiter).collect(), point })
}

struct Rows<'a> {
    text: &'a str,
    line: usize,
    delimiter: char,
}

impl Iterator for Rows<'_> {
    type Item = Row;

    fn next(&mut self) -> Option<Row> {
        if self.text.is_empty() {
            return None;
        }
        let is_aligned = self.delimiter == ' ' && self.text.starts_with(' ');
        let mut row = Row { line: self.line, cells: Vec::new(), is_aligned };
        loop {
            if self.delimiter == ' ' {
                self.text = self.text.trim_start_matches([' ', '\t']);
            }
            row.cells.push(self.quoted().unwrap_or_else(|| self.bare()));
            match self.text.strip_prefix(|c: char| self.separates(c)) {
                Some(rest) => self.text = rest,
                None => break,
            }
        }
        let rest = self.text.strip_prefix("\r\n").or_else(|| self.text.strip_prefix(LINE_ENDS));
        (self.text, self.line) = (rest.unwrap_or_default(), self.line + 1);
        Some(row)
    }
}

impl Rows<'_> {
    fn separates(&self, c: char) -> bool {
        c == self.delimiter || self.delimiter == ' ' && c == '\t'
    }

    fn ends_cell(&self, c: char) -> bool {
        self.separates(c) || LINE_ENDS.contains(&c)
    }

    /// A cell in double quotes, in which two stand for one. A quote that opens none is a symbol.
    fn quoted(&mut self) -> Option<String> {
        let is_blank = |c: char| c.is_whitespace() && !self.ends_cell(c);
        let mut rest = self.text.trim_start_matches(is_blank).strip_prefix('"')?;
        let mut cell = String::new();
        loop {
            let (part, after) = rest.split_once('"')?;
            cell.push_str(part);
            rest = after;
            let Some(after) = rest.strip_prefix('"') else { break };
            cell.push('"');
            rest = after;
        }
        let rest = rest.trim_start_matches(is_blank);
        if rest.starts_with(|c: char| !self.ends_cell(c)) {
            return None;
        }
        (self.text, self.line) = (rest, self.line + cell.matches('\n').count());
        Some(cell)
    }

    /// Blanks around a cell are dropped, but one alone before a delimiter is a symbol.
    fn bare(&mut self) -> String {
        let end = self.text.find(|c: char| self.ends_cell(c)).unwrap_or(self.text.len());
        let cell;
        (cell, self.text) = self.text.split_at(end);
        let is_symbol = cell.chars().count() == 1 && self.text.starts_with(self.delimiter);
        if is_symbol { cell.into() } else { cell.trim().into() }
    }
}
