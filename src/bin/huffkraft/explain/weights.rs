//! Counts, which may be typed as decimals, fractions or percentages.

use huffkraft::code::counts_from_probabilities;

use super::list::Entry;

pub struct Weights {
    /// In proportion to the numbers given.
    pub counts: Vec<u64>,
    /// The numbers given, unless the counts are just those.
    values: Option<Vec<f64>>,
}

/// A number, and its exact value as a fraction if that is small enough.
struct Number {
    value: f64,
    exact: Option<(u128, u128)>,
}

impl Weights {
    pub fn whole(counts: Vec<u64>) -> Self {
        Self { counts, values: None }
    }

    /// Exact where it can be, so that 0.1 + 0.2 ties with 0.3 just as 1 + 2 does with 3.
    pub fn parse(entries: &[Entry]) -> Result<Self, String> {
        let parse = |entry: &Entry| Number::parse(&entry.value).map_err(|why| entry.blame(why));
        let numbers = entries.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let values: Vec<_> = numbers.iter().map(|number| number.value).collect();
        let counts = match Self::exact(&numbers) {
            Some((counts, 1)) => return Ok(Self::whole(counts)),
            Some((counts, _)) => counts,
            None => counts_from_probabilities(&values).map_err(|error| error.to_string())?,
        };
        Ok(Self { counts, values: Some(values) })
    }

    /// The numerators over a common denominator, and that denominator.
    fn exact(numbers: &[Number]) -> Option<(Vec<u64>, u128)> {
        let fractions = numbers.iter().map(|number| number.exact).collect::<Option<Vec<_>>>()?;
        let unit = fractions.iter().try_fold(1, |unit, &(_, denominator)| {
            denominator.checked_mul(unit / gcd(unit, denominator))
        })?;
        let count = |&(numerator, denominator): &(u128, u128)| {
            numerator.checked_mul(unit / denominator)?.try_into().ok()
        };
        Some((fractions.iter().map(count).collect::<Option<_>>()?, unit))
    }

    pub fn is_whole(&self) -> bool {
        self.values.is_none()
    }

    /// The sum of some symbols' numbers, each times a factor, as a JSON number.
    pub fn sum(&self, terms: impl IntoIterator<Item = (usize, u8)>) -> String {
        let terms = terms.into_iter();
        let Some(values) = &self.values else {
            let product =
                |(index, factor): (usize, u8)| u128::from(self.counts[index]) * u128::from(factor);
            return terms.map(product).sum::<u128>().to_string();
        };
        let sum = terms.fold(0.0, |sum, (index, factor)| sum + values[index] * f64::from(factor));
        let rounded: f64 = format!("{sum:.9e}").parse().expect("it is a number");
        let is_plain = rounded == 0.0 || (1e-6..1e15).contains(&rounded);
        if is_plain { rounded.to_string() } else { format!("{rounded:e}") }
    }
}

impl Number {
    const NOT_A_NUMBER: &str = "the count is not a number, such as 45, 0.25, 1/4 or 25%";

    fn parse(text: &str) -> Result<Self, &'static str> {
        let (top, bottom) = match text.strip_suffix('%') {
            Some(percent) => (percent, "100"),
            None => text.split_once('/').unwrap_or((text, "1")),
        };
        let (top, bottom) = (Self::decimal(top)?, Self::decimal(bottom)?);
        if bottom.value == 0.0 {
            return Err("the count divides by zero");
        }
        let exact = top.exact.zip(bottom.exact).and_then(|(top, bottom)| {
            Some(lowest_terms(top.0.checked_mul(bottom.1)?, top.1.checked_mul(bottom.0)?))
        });
        Ok(Self { value: top.value / bottom.value, exact })
    }

    fn decimal(text: &str) -> Result<Self, &'static str> {
        let magnitude = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
        if !magnitude.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Err(Self::NOT_A_NUMBER);
        }
        let value: f64 = magnitude.parse().map_err(|_| Self::NOT_A_NUMBER)?;
        let (digits, exponent) = magnitude.split_once(['e', 'E']).unwrap_or((magnitude, "0"));
        if digits.bytes().all(|digit| matches!(digit, b'0' | b'.')) {
            return Ok(Self { value, exact: Some((0, 1)) });
        }
        if text.starts_with(['-', '−']) {
            return Err("the count is negative");
        }
        // This keeps quotients and their sums far from zero and from infinity.
        if !(1e-100..=1e100).contains(&value) {
            return Err("the count is out of range: use numbers from 1e-100 to 1e100");
        }
        Ok(Self { value, exact: Self::fraction(digits, exponent) })
    }

    fn fraction(digits: &str, exponent: &str) -> Option<(u128, u128)> {
        let (whole, decimals) = digits.split_once('.').unwrap_or((digits, ""));
        let digits: u128 = format!("{whole}{decimals}").parse().ok()?;
        let exponent = exponent.parse::<i32>().ok()?.checked_sub_unsigned(decimals.len() as u32)?;
        let power = 10u128.checked_pow(exponent.unsigned_abs())?;
        Some(if exponent < 0 { (digits, power) } else { (digits.checked_mul(power)?, 1) })
    }
}

pub fn lowest_terms(numerator: u128, denominator: u128) -> (u128, u128) {
    let common = gcd(numerator, denominator);
    (numerator / common, denominator / common)
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
