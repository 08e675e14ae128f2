//! The explanation as text.

use std::fmt::Display;

use unicode_width::UnicodeWidthStr;

use super::explanation::Explanation;
use super::symbol::Symbol;
use super::verdict::Verdict;

/// A longer cell sticks out of its column, so that it does not widen every row.
const MAX_COLUMN_WIDTH: usize = 130;

/// A label and what it says.
type Fact = (&'static str, String);

pub fn print(code: &Explanation) -> String {
    let verdict = code.verdict.as_ref().map(|verdict| rules(code, verdict)).unwrap_or_default();
    let mut text = table(code);
    for facts in [verdict, figures(code), stored_forms(code)] {
        text.extend((!facts.is_empty()).then_some('\n'));
        text.extend(facts.iter().map(|(label, fact)| format!("{label:<20}{fact}\n")));
    }
    text
}

struct Column {
    cells: Vec<String>,
    width: usize,
    is_number: bool,
}

fn table(code: &Explanation) -> String {
    let column = |title: &str, is_number, cell: &dyn Fn(usize) -> Option<String>| {
        let cells = [Some(title.to_owned())].into_iter().chain(code.used().map(cell));
        let cells: Vec<_> = cells.collect::<Option<_>>()?;
        let width = cells.iter().map(|cell| cell.width()).max()?.min(MAX_COLUMN_WIDTH);
        Some(Column { cells, width, is_number })
    };
    let canonical = |index| {
        code.verdict.as_ref()?;
        Some(code.spell(&code.canonical_codeword(index)?))
    };
    if code.used().next().is_none() {
        return "No symbol has a codeword.\n".into();
    }
    let columns = [
        column("Symbol", false, &|index| Some(code.symbols[index].to_string())),
        column("Count", true, &|index| code.count(index)),
        column("Length", true, &|index| Some(code.codewords[index].len().to_string())),
        column("Code", false, &|index| Some(code.spell(&code.codewords[index]))),
        column("Canonical", false, &canonical),
    ];
    let line = |row: usize| {
        let cells = columns.iter().flatten().map(|column| {
            let cell = &column.cells[row];
            let padding = " ".repeat(column.width.saturating_sub(cell.width()));
            if column.is_number { padding + cell } else { format!("{cell}{padding}") }
        });
        format!("{}\n", join(cells, "  ").trim_end())
    };
    (0..=code.used().count()).map(line).collect()
}

fn rules(code: &Explanation, verdict: &Verdict) -> Vec<Fact> {
    let entry = |i: usize| format!("{}={}", code.symbols[i], code.spell(&code.codewords[i]));
    if !verdict.is_prefix_free() {
        let clashes = verdict.prefixes.iter().map(|&(prefix, symbol)| {
            let is_same = code.codewords[prefix] == code.codewords[symbol];
            let relation = if is_same { "is the same as" } else { "is a prefix of" };
            ("", format!("{} {relation} {}", entry(prefix), entry(symbol)))
        });
        let hopeless =
            code.canonical.is_none().then(|| ("", "no prefix code has these lengths".into()));
        return [("Verdict", "not prefix-free".into())]
            .into_iter()
            .chain(clashes)
            .chain(hopeless)
            .collect();
    }

    let not = |holds: bool| if holds { "" } else { "not " };
    let (complete, canonical) = (not(code.is_complete()), not(verdict.is_canonical()));
    let mut facts =
        vec![("Verdict", format!("prefix-free, {complete}complete, {canonical}canonical"))];
    facts.extend(verdict.unused.map(|codeword| ("", format!("no symbol has {codeword}"))));
    facts.extend(verdict.misplaced.iter().filter_map(|&index| {
        let canonical = code.spell(&code.canonical_codeword(index)?);
        Some(("", format!("{} would be {canonical} in the canonical code", entry(index))))
    }));
    facts
}

fn figures(code: &Explanation) -> Vec<Fact> {
    let mut facts = Vec::new();
    if code.unused().next().is_some() {
        facts.push(("Unused", join(code.unused(), " ")));
    }
    if let Some(cost) = code.cost() {
        let unit = if code.radix == 2 { "bit" } else { "digit" };
        let (total, fixed) = (amount(cost.total, unit), cost.fixed_width_total);
        let bytes = aside(cost.total_bytes, "byte");
        facts.extend([
            ("Entropy", format!("{:.4} {unit}s per symbol", cost.entropy)),
            ("Mean length", format!("{:.4} {unit}s per symbol", cost.mean_length)),
            ("Total", format!("{total}{bytes}, against {fixed} at fixed width")),
        ]);
    }
    facts.push(("Kraft sum", code.kraft_sum()));
    facts
}

fn stored_forms(code: &Explanation) -> Vec<Fact> {
    let Some(forms) = code.stored_forms().filter(|forms| !forms.symbols.is_empty()) else {
        return Vec::new();
    };
    let size = |form: usize| aside(forms.bits.map(|bits| bits[form]), "bit");
    let is_letter = |symbol: &&Symbol| {
        symbol.name.chars().count() == 1 && symbol.name.chars().all(char::is_alphabetic)
    };
    let gap = if forms.symbols.iter().all(is_letter) { "" } else { " " };
    let (counts, symbols) = (join(&forms.counts, ","), join(&forms.symbols, gap));
    vec![
        ("Stored as lengths", join(forms.lengths, ",") + &size(0)),
        ("Stored as counts", format!("({counts}) with {symbols}{}", size(1))),
    ]
}

fn amount(number: impl Display, unit: &str) -> String {
    let plural = if number.to_string() == "1" { "" } else { "s" };
    format!("{number} {unit}{plural}")
}

fn aside(number: Option<impl Display>, unit: &str) -> String {
    number.map(|number| format!(" ({})", amount(number, unit))).unwrap_or_default()
}

pub fn join(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}
