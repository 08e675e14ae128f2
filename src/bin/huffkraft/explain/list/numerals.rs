//! Decimal commas and grouped digits.

use super::entry::Entry;

/// These never stand for a decimal mark.
const GROUP_MARKS: [char; 7] = ['_', '\'', '’', ' ', '\u{a0}', '\u{2009}', '\u{202f}'];

/// What the point of `1.200` is, when no other number of the list tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Point {
    Decimal,
    Unknown,
}

/// Rewrites each number with a decimal point and no grouping. What is no number is left as it is.
pub fn make_plain(entries: &mut [Entry], point: Point) -> Result<(), String> {
    // A number that can be read with one decimal mark alone tells which the list uses.
    let needs = |mark: char, other: char| {
        entries.iter().find(|entry| {
            plain(&entry.value, mark).is_some() && plain(&entry.value, other).is_none()
        })
    };
    let mark = match (needs('.', ','), needs(',', '.')) {
        (Some(first), Some(second)) => {
            return Err(
                second.blame(format_args!("its point or comma means something else in {first}"))
            );
        }
        (Some(_), None) => '.',
        (None, Some(_)) => ',',
        (None, None) => {
            let is_open = |entry: &&Entry| {
                plain(&entry.value, '.') != plain(&entry.value, ',')
                    && (point == Point::Unknown || entry.value.contains(','))
            };
            if let Some(entry) = entries.iter().find(is_open) {
                let name = if entry.value.contains(',') { "comma" } else { "point" };
                return Err(entry.blame(format_args!(
                    "the {name} may group thousands or begin decimals; write 1200 or 1.2"
                )));
            }
            '.'
        }
    };
    for entry in entries {
        if let Some(value) = plain(&entry.value, mark) {
            entry.value = value;
        }
    }
    Ok(())
}

/// `text` made plain, if it is a number whose decimals follow `mark`.
fn plain(text: &str, mark: char) -> Option<String> {
    let is_group_mark = |c: char| c != mark && (GROUP_MARKS.contains(&c) || c == '.' || c == ',');
    let magnitude = text.trim_start_matches(['+', '-', '−']);
    let sign = &text[..text.len() - magnitude.len()];
    let end = magnitude.rfind(|c: char| c != '%' && !c.is_whitespace())?;
    let (number, percent) = magnitude.split_at(magnitude.ceil_char_boundary(end + 1));
    let (whole, decimals) = number.split_at(number.find([mark, 'e', 'E']).unwrap_or(number.len()));

    let groups: Vec<_> = whole.split(is_group_mark).collect();
    let is_grouped = match groups[..] {
        // In India, groups before the last have two digits.
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| matches!(group.len(), 2 | 3))
                && last.len() == 3
        }
        _ => true,
    };
    if !is_grouped || decimals.contains(is_group_mark) {
        return None;
    }
    let number = groups.concat() + &decimals.replace(mark, ".");
    number.parse::<f64>().ok().map(|_| format!("{sign}{number}{}", percent.trim_start()))
}
