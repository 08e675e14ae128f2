//! The explanation as JSON, a symbol to a line.
//!
//! Members are put together as text, since totals can be above what a JSON library's integers hold.

use std::fmt::Display;

use super::explanation::Explanation;
use super::symbol::Symbol;
use super::text::join;

pub fn print(code: &Explanation) -> String {
    let mut members = vec![member("radix", code.radix)];
    if let Some(cost) = code.cost() {
        members.extend([
            member("total", cost.total),
            member("fixed_width_total", cost.fixed_width_total),
            member("entropy", cost.entropy),
            member("mean_length", cost.mean_length),
        ]);
    }
    let verdict = code.verdict.as_ref();
    members.extend([
        member("kraft_sum", string(&code.kraft_sum())),
        member("prefix_free", verdict.is_none_or(|verdict| verdict.is_prefix_free())),
        member("complete", code.is_complete()),
        member("canonical", verdict.is_none_or(|verdict| verdict.is_canonical())),
    ]);
    if let Some(verdict) = verdict {
        let prefixes = verdict.prefixes.iter().map(|&(prefix, symbol)| {
            let (prefix, symbol) = (name(&code.symbols[prefix]), name(&code.symbols[symbol]));
            object([member("prefix", prefix), member("symbol", symbol)])
        });
        let misplaced = verdict.misplaced.iter().map(|&index| name(&code.symbols[index]));
        members
            .extend([member("prefixes", array(prefixes)), member("misplaced", array(misplaced))]);
    }

    let rows = code.used().map(|index| format!("\n    {}", row(code, index)));
    members.push(member("symbols", format!("[{}\n  ]", join(rows, ","))));
    members.push(member("unused", array(code.unused().map(name))));
    if let Some(forms) = code.stored_forms() {
        let stored = [
            member("lengths", array(forms.lengths)),
            member("counts", array(forms.counts)),
            member("symbols", array(forms.symbols.into_iter().map(name))),
        ];
        members.push(member("stored", object(stored)));
    }
    format!("{{\n  {}\n}}\n", members.join(",\n  "))
}

fn row(code: &Explanation, index: usize) -> String {
    let (symbol, digits) = (&code.symbols[index], &code.codewords[index]);
    let canonical = code.verdict.as_ref().and_then(|_| code.canonical_codeword(index));
    let members = [
        Some(member("symbol", name(symbol))),
        symbol.byte.map(|byte| member("byte", byte)),
        code.count(index).map(|count| member("count", count)),
        Some(member("length", digits.len())),
        Some(member("code", string(&code.spell(digits)))),
        canonical.map(|digits| member("canonical", string(&code.spell(&digits)))),
    ];
    object(members.into_iter().flatten())
}

fn member(key: &str, value: impl Display) -> String {
    format!("\"{key}\": {value}")
}

fn object(members: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", join(members, ", "))
}

fn array(values: impl IntoIterator<Item: Display>) -> String {
    format!("[{}]", join(values, ", "))
}

fn name(symbol: &Symbol) -> String {
    string(&symbol.name)
}

/// JSON lets the control characters above ASCII's stand, but a terminal would obey them.
fn string(text: &str) -> String {
    let escape =
        |c: char| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    serde_json::Value::from(text).to_string().chars().map(escape).collect()
}
