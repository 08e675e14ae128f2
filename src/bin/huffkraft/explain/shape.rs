//! The radix and the length limit, and the lengths and codewords that they allow.

use super::verdict;

/// Up to this radix a digit is one character. Beyond it, digits are numbers between points.
pub const MAX_PLAIN_RADIX: u32 = 36;

/// What the options ask of a code.
#[derive(Clone, Copy)]
pub struct Shape {
    pub radix: u32,
    pub max_length: u8,
}

impl Shape {
    pub fn parse_length(self, text: &str) -> Result<u8, String> {
        // A spreadsheet may write 3 as 3.0.
        match text.replace('−', "-").parse::<f64>() {
            Ok(length) if length < 0.0 => Err("the length is negative".into()),
            Ok(length) if length.fract() == 0.0 => check_length(length as usize, self.max_length),
            _ => Err("the length is not a whole number".into()),
        }
    }

    pub fn parse_codeword(self, text: &str) -> Result<Vec<u8>, String> {
        let radix = self.radix;
        let digits: Option<Vec<_>> = if radix <= MAX_PLAIN_RADIX {
            text.chars().map(|c| c.to_digit(radix).map(|digit| digit as u8)).collect()
        } else {
            let digit =
                |text: &str| text.parse::<u8>().ok().filter(|&digit| u32::from(digit) < radix);
            text.split('.').map(digit).collect()
        };
        let digits = digits.ok_or_else(|| {
            format!("the codeword is not made of digits from 0 to {}; see --radix", radix - 1)
        })?;
        check_length(digits.len(), self.max_length.min(verdict::max_length(radix)))?;
        Ok(digits)
    }
}

fn check_length(length: usize, limit: u8) -> Result<u8, String> {
    let length = u8::try_from(length).ok().filter(|&length| length <= limit);
    length.ok_or_else(|| format!("the length is above the limit of {limit}"))
}
