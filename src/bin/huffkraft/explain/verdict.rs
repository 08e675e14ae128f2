//! Which rules typed codewords keep, in any radix.

use huffkraft::code::{self, Codeword, Fault, MAX_LENGTH, RadixCodebook};

use super::weights::lowest_terms;

/// Symbols are indexes into the codewords.
pub struct Verdict {
    /// Each symbol whose codeword starts with another's, after that other.
    pub prefixes: Vec<(usize, usize)>,
    /// The symbols whose codewords differ in the canonical code.
    pub misplaced: Vec<usize>,
    /// A codeword that could be added to a binary code.
    pub unused: Option<Codeword>,
}

impl Verdict {
    pub fn new(typed: &[Vec<u8>], radix: u32, canonical: Option<&RadixCodebook>) -> Self {
        // Spelling each digit in a fixed number of bits keeps every prefix a prefix.
        let width = digit_width(radix);
        let codewords = typed.iter().map(|digits| {
            let bits = digits.iter().fold(0, |bits, &digit| bits << width | u128::from(digit));
            Codeword::new(bits, digits.len() as u8 * width).expect("the length has been checked")
        });
        let binary = code::Verdict::new((0..).zip(codewords)).expect("the symbols differ");
        let mut verdict = Self { prefixes: Vec::new(), misplaced: Vec::new(), unused: None };
        for &fault in binary.faults() {
            match fault {
                Fault::Prefix { prefix, symbol } => {
                    verdict.prefixes.push((prefix as usize, symbol as usize));
                }
                Fault::Unused { codeword } if radix == 2 => verdict.unused = Some(codeword),
                _ => {}
            }
        }
        if verdict.is_prefix_free() {
            let expected = |index: usize| canonical?.encode(&[index as u32]).ok();
            let differs = |&index: &usize| expected(index).as_ref() != Some(&typed[index]);
            verdict.misplaced = (0..typed.len()).filter(differs).collect();
        }
        verdict
    }

    pub fn is_prefix_free(&self) -> bool {
        self.prefixes.is_empty()
    }

    pub fn is_canonical(&self) -> bool {
        self.is_prefix_free() && self.misplaced.is_empty()
    }
}

/// The most digits of a codeword that can be checked.
pub fn max_length(radix: u32) -> u8 {
    MAX_LENGTH / digit_width(radix)
}

/// The sum of radix^-length, as a fraction unless its terms are too large.
pub fn kraft_sum(lengths: &[u8], radix: u32) -> String {
    let used = lengths.iter().copied().filter(|&length| length > 0);
    let longest = used.clone().max().unwrap_or(0);
    let power = |exponent: u8| u128::from(radix).checked_pow(exponent.into());
    let numerator = used.clone().try_fold(0u128, |sum, l| sum.checked_add(power(longest - l)?));
    match numerator.zip(power(longest)).map(|(top, bottom)| lowest_terms(top, bottom)) {
        Some((whole, 1)) => whole.to_string(),
        Some((numerator, denominator)) => format!("{numerator}/{denominator}"),
        None => {
            let sum: f64 = used.map(|length| f64::from(radix).powi(-i32::from(length))).sum();
            format!("about {sum:.6e}")
        }
    }
}

fn digit_width(radix: u32) -> u8 {
    radix.next_power_of_two().ilog2() as u8
}
