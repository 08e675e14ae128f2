//! One symbol of a list, with its value as it was written.

use std::fmt::{self, Display};

use crate::explain::symbol::{Symbol, visible};

pub struct Entry {
    pub symbol: Symbol,
    pub value: String,
}

impl Entry {
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self { symbol: Symbol { name: name.into(), byte: None }, value: value.into() }
    }

    /// A message that names this entry.
    pub fn blame(&self, problem: impl Display) -> String {
        format!("{self}: {problem}")
    }
}

impl Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.symbol, visible(&self.value))
    }
}

/// What a list's values are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Values {
    Counts,
    Lengths,
    Codewords { radix: u32 },
}

impl Values {
    /// What to call the column that holds them.
    pub fn heading(self) -> &'static str {
        self.headings()[0]
    }

    /// Whether `text` heads a column of them.
    pub fn is_heading(self, text: &str) -> bool {
        let text = text.to_lowercase();
        if self == Self::Counts && matches!(text.as_str(), "p" | "p(x)" | "n") {
            return true;
        }
        let is_known = |word: &str| self.headings().contains(&word);
        let is_code_length = self != Self::Lengths && Self::Lengths.is_heading(&text);
        let mut words = text.split(|c: char| !c.is_alphabetic());
        !is_code_length
            && words.any(|word| is_known(word) || word.strip_suffix('s').is_some_and(is_known))
    }

    fn headings(self) -> &'static [&'static str] {
        match self {
            Self::Counts => &[
                "count",
                "freq",
                "frequency",
                "frequencies",
                "weight",
                "prob",
                "probability",
                "probabilities",
                "occurrence",
            ],
            Self::Lengths => &["length", "len", "depth"],
            Self::Codewords { .. } => &["code", "codeword"],
        }
    }

    /// Whether `text` was meant as one, right or wrong.
    pub fn resembles(self, text: &str) -> bool {
        let is_codeword = matches!(self, Self::Codewords { radix }
            if !text.is_empty() && text.chars().all(|c| c.is_digit(radix.min(36))));
        let magnitude = text.trim_start_matches(['+', '-', '−', '.', ',']);
        is_codeword || magnitude.starts_with(|c: char| c.is_ascii_digit())
    }
}
