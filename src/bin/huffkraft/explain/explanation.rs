//! The code that is being explained, and the figures that describe it.

use huffkraft::code::{self, Codebook, Form, RadixCodebook};

use super::list::{self, Entry, Values};
use super::shape::{MAX_PLAIN_RADIX, Shape};
use super::symbol::Symbol;
use super::verdict::{self, Verdict};
use super::weights::Weights;

pub struct Explanation {
    pub radix: u32,
    /// In order. An index into this is the library's symbol.
    pub symbols: Vec<Symbol>,
    /// The digits for each symbol: none if it is unused.
    pub codewords: Vec<Vec<u8>>,
    /// The canonical code of the same lengths, unless typed codewords are too short to have one.
    pub canonical: Option<RadixCodebook>,
    pub weights: Option<Weights>,
    /// On codewords that were typed.
    pub verdict: Option<Verdict>,
}

/// The size of the message, in digits of the radix.
pub struct Cost {
    pub entropy: f64,
    pub mean_length: f64,
    pub total: String,
    /// For whole counts and a binary code.
    pub total_bytes: Option<u128>,
    /// With the same number of digits for every used symbol.
    pub fixed_width_total: String,
}

pub struct StoredForms<'a> {
    pub lengths: &'a [u8],
    pub counts: Vec<usize>,
    pub symbols: Vec<&'a Symbol>,
    /// The size of each of the two forms, for a binary code.
    pub bits: Option<[u64; 2]>,
}

impl Explanation {
    pub fn of_bytes(counts: Vec<u64>, shape: Shape) -> Result<Self, String> {
        let symbols = (0..=u8::MAX).map(Symbol::of_byte).collect();
        Self::of_weights(symbols, Weights::whole(counts), shape)
    }

    pub fn of_counts(list: &str, shape: Shape) -> Result<Self, String> {
        let entries = list::parse(list, Values::Counts)?;
        let weights = Weights::parse(&entries)?;
        Self::of_weights(symbols(entries), weights, shape)
    }

    pub fn of_lengths(list: &str, shape: Shape) -> Result<Self, String> {
        let entries = list::parse(list, Values::Lengths)?;
        let lengths = parse_each(&entries, |text| shape.parse_length(text))?;
        let code = RadixCodebook::from_lengths(&lengths, shape.radix).map_err(|error| match error {
            code::Error::Oversubscribed { symbol } => entries[symbol as usize].blame(format_args!(
                "impossible lengths: no codeword is left for this one (their Kraft sum is {}, above 1)",
                verdict::kraft_sum(&lengths, shape.radix),
            )),
            error => error.to_string(),
        })?;
        Ok(Self::of_canonical(symbols(entries), code))
    }

    pub fn of_codes(list: &str, shape: Shape) -> Result<Self, String> {
        let entries = list::parse(list, Values::Codewords { radix: shape.radix })?;
        let codewords = parse_each(&entries, |text| shape.parse_codeword(text))?;
        let canonical = RadixCodebook::from_lengths(&lengths(&codewords), shape.radix).ok();
        let verdict = Some(Verdict::new(&codewords, shape.radix, canonical.as_ref()));
        let (radix, symbols) = (shape.radix, symbols(entries));
        Ok(Self { radix, symbols, codewords, canonical, weights: None, verdict })
    }

    fn of_weights(symbols: Vec<Symbol>, weights: Weights, shape: Shape) -> Result<Self, String> {
        let code = RadixCodebook::from_counts(&weights.counts, shape.radix, Some(shape.max_length))
            .map_err(|error| format!("{error}; raise --max-length"))?;
        Ok(Self { weights: Some(weights), ..Self::of_canonical(symbols, code) })
    }

    fn of_canonical(symbols: Vec<Symbol>, code: RadixCodebook) -> Self {
        let codewords = (0..symbols.len() as u32).map(|s| code.encode(&[s]).unwrap_or_default());
        let (radix, codewords) = (code.radix(), codewords.collect());
        Self { radix, symbols, codewords, canonical: Some(code), weights: None, verdict: None }
    }

    /// The indexes of the symbols that have a codeword.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        (0..self.symbols.len()).filter(|&index| !self.codewords[index].is_empty())
    }

    /// The symbols that were typed with a zero.
    pub fn unused(&self) -> impl Iterator<Item = &Symbol> {
        let all = self.symbols.iter().zip(&self.codewords);
        all.filter(|(symbol, digits)| symbol.byte.is_none() && digits.is_empty()).map(|(s, _)| s)
    }

    pub fn count(&self, index: usize) -> Option<String> {
        self.weights.as_ref().map(|weights| weights.sum([(index, 1)]))
    }

    pub fn canonical_codeword(&self, index: usize) -> Option<Vec<u8>> {
        self.canonical.as_ref()?.encode(&[index as u32]).ok()
    }

    pub fn spell(&self, digits: &[u8]) -> String {
        if self.radix <= MAX_PLAIN_RADIX {
            digits.iter().filter_map(|&digit| char::from_digit(digit.into(), self.radix)).collect()
        } else {
            digits.iter().map(u8::to_string).collect::<Vec<_>>().join(".")
        }
    }

    pub fn kraft_sum(&self) -> String {
        verdict::kraft_sum(&lengths(&self.codewords), self.radix)
    }

    pub fn is_complete(&self) -> bool {
        self.verdict.as_ref().is_none_or(Verdict::is_prefix_free)
            && self.canonical.as_ref().is_some_and(RadixCodebook::is_complete)
    }

    pub fn cost(&self) -> Option<Cost> {
        let (weights, lengths) = (self.weights.as_ref()?, lengths(&self.codewords));
        let total = code::cost(&weights.counts, &lengths).ok()?;
        let message_len: u128 = weights.counts.iter().copied().map(u128::from).sum();
        let greatest = self.used().count().saturating_sub(1).max(1);
        let fixed_width = greatest.ilog(self.radix as usize) as u8 + 1;
        Some(Cost {
            entropy: code::entropy(&weights.counts) / f64::from(self.radix).log2(),
            mean_length: total as f64 / message_len.max(1) as f64,
            total: weights.sum(lengths.into_iter().enumerate()),
            total_bytes: (weights.is_whole() && self.radix == 2).then(|| total.div_ceil(8)),
            fixed_width_total: weights.sum(self.used().map(|index| (index, fixed_width))),
        })
    }

    pub fn stored_forms(&self) -> Option<StoredForms<'_>> {
        let lengths = self.canonical.as_ref()?.lengths();
        let lengths = &lengths[..self.used().last().map_or(0, |last| last + 1)];
        let mut order: Vec<_> = self.used().collect();
        order.sort_by_key(|&index| lengths[index]);
        let mut counts = vec![0; lengths.iter().copied().max().unwrap_or(0).into()];
        order.iter().for_each(|&index| counts[usize::from(lengths[index]) - 1] += 1);

        let binary = Codebook::from_lengths(lengths).ok().filter(|_| self.radix == 2);
        let bits =
            binary.map(|code| [Form::Lengths, Form::CountsAndSymbols].map(|f| code.stored_bits(f)));
        let symbols = order.into_iter().map(|index| &self.symbols[index]).collect();
        Some(StoredForms { lengths, counts, symbols, bits })
    }
}

fn parse_each<T>(
    entries: &[Entry],
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    entries.iter().map(|entry| parse(&entry.value).map_err(|why| entry.blame(why))).collect()
}

fn symbols(entries: Vec<Entry>) -> Vec<Symbol> {
    entries.into_iter().map(|entry| entry.symbol).collect()
}

fn lengths(codewords: &[Vec<u8>]) -> Vec<u8> {
    codewords.iter().map(|digits| digits.len() as u8).collect()
}
