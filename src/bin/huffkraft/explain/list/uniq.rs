//! The output of `uniq -c`: a count, one space, and then a line of any kind, which is the symbol.

use super::entry::{Entry, Values};

/// The columns that GNU's and BSD's `uniq` give to a count.
const COUNT_WIDTHS: [usize; 2] = [7, 4];

/// `None` if `text` has another form, or if its symbols could as well be its counts.
pub fn read(text: &str) -> Option<Result<Vec<Entry>, String>> {
    let lines = lines(text);
    let rows = lines.iter().map(|line| count_and_symbol(line)).collect::<Option<Vec<_>>>()?;

    let is_aligned = |width: usize| {
        let fits = |(line, (count, _)): (&&str, _)| line.starts_with(&format!("{count:>width$} "));
        lines.iter().zip(rows.iter().copied()).all(fits)
    };
    let mut symbols = rows.iter().map(|&(_, symbol)| symbol);
    let is_number = |symbol: &str| Values::Counts.resembles(symbol.trim());
    let is_certain = if COUNT_WIDTHS.into_iter().any(is_aligned) && text.contains("  ") {
        !symbols.all(is_number)
    } else {
        symbols.all(|symbol| symbol.chars().count() == 1 && !is_number(symbol))
    };
    let entry = |&(count, symbol): &(&str, &str)| match symbol {
        "" => Err(format!("the symbol of {count} is missing: it counts empty lines, so remove it")),
        _ => {
            let len = symbol.trim_end().len().max(symbol.ceil_char_boundary(1));
            Ok(Entry::new(&symbol[..len], count))
        }
    };
    is_certain.then(|| rows.iter().map(entry).collect())
}

/// Those that hold something. Counted from a text of Windows, a carriage return is a symbol.
fn lines(text: &str) -> Vec<&str> {
    let is_crlf = text.matches('\n').count() == text.matches("\r\n").count();
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' }).map(|line| {
        let is_symbol = !is_crlf && matches!(count_and_symbol(line), Some((_, "\r")));
        line.strip_suffix('\r').filter(|_| !is_symbol).unwrap_or(line)
    });
    lines.filter(|line| !line.trim().is_empty()).collect()
}

fn count_and_symbol(line: &str) -> Option<(&str, &str)> {
    let (count, symbol) = line.trim_start_matches(' ').split_once(' ')?;
    count.bytes().all(|byte| byte.is_ascii_digit()).then_some((count, symbol))
}
