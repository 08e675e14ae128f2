//! Blocks of every form, as no encoder would write them.

use arbitrary::Arbitrary;

use crate::block_reference::{self as reference, Lengths};
use crate::options::Options;

/// One more than the format allows.
const MAX_DEPTH: usize = 3;

#[derive(Arbitrary, Debug)]
pub enum Form {
    Encoded(Options),
    Stored,
    Coded(Code),
    Tuples {
        bits_log: u8,
        /// Where in the data each common byte is found.
        picks: [u8; 15],
        /// The forms of the tuples and of the escapes.
        inner: Box<[Form; 2]>,
    },
}

/// Any legal code, made by splitting the codewords that `splits` picks.
#[derive(Arbitrary, Debug)]
pub struct Code {
    pivot: bool,
    splits: Vec<u8>,
}

impl Form {
    /// The block is valid unless its tuples nest further than they may.
    pub fn write(&self, data: &[u8]) -> Vec<u8> {
        self.write_within(data, 0)
    }

    fn write_within(&self, data: &[u8], depth: usize) -> Vec<u8> {
        match self {
            Self::Encoded(options) => options.block(data),
            Self::Coded(code) => code.write(data),
            Self::Tuples { bits_log, picks, inner } if depth < MAX_DEPTH => {
                let picks = &picks[..[1, 3, 15][usize::from(bits_log % 3)]];
                let pick = |&at: &u8| data.get(usize::from(at)).copied().unwrap_or(at);
                let mut forms = inner.iter();
                reference::encode_tuples(&Vec::from_iter(picks.iter().map(pick)), data, |inner| {
                    forms.next().unwrap().write_within(inner, depth + 1)
                })
            }
            _ => [&[0], data].concat(),
        }
    }
}

impl Code {
    /// The lengths of at least `needed` codewords.
    pub fn lengths(&self, needed: usize) -> Vec<usize> {
        let (mut lengths, limit) = (vec![1, 1], if self.pivot { 15 } else { 11 });
        let mut splits = self.splits.iter().take(254);
        loop {
            let at = match splits.next() {
                Some(&split) => usize::from(split) % lengths.len(),
                None if lengths.len() >= needed => return lengths,
                None => (0..lengths.len()).min_by_key(|&at| lengths[at]).unwrap(),
            };
            if lengths[at] < limit {
                lengths[at] += 1;
                lengths.push(lengths[at]);
            }
        }
    }

    pub fn write(&self, data: &[u8]) -> Vec<u8> {
        let mut unused = [true; 256];
        data.iter().for_each(|&byte| unused[usize::from(byte)] = false);
        let mut symbols = Vec::from_iter(0..256);
        symbols.sort_by_key(|&symbol| unused[symbol]);
        let mut lengths: Lengths = [0; 256];
        let needed = symbols.partition_point(|&symbol| !unused[symbol]);
        symbols.iter().zip(self.lengths(needed)).for_each(|(&symbol, bits)| lengths[symbol] = bits);
        reference::encode(2 + u8::from(self.pivot), &lengths, data)
    }
}
