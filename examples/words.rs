//! Compresses text with a word dictionary, and restores it exactly.
//!
//! ```text
//! cargo run --release --example words -- FILE
//! ```
//!
//! The text is cut into words and the gaps between them. Each distinct piece is spelled once, and
//! the text becomes a list of numbers, coded with `symbols::wide`. Any bytes will do.

use std::collections::HashMap;
use std::error::Error;
use std::{env, fs, process::ExitCode};

use huffkraft::symbols::wide::{Decoder, Encoder};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// In the dictionary, the symbol after each piece's bytes.
const END_OF_PIECE: u16 = 256;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("words: {error}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    let [path] = &env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: words FILE".into());
    };
    let text = fs::read(path)?;
    let packed = compress(&text)?;
    if restore(&packed)? != text {
        return Err("the restored text differs".into());
    }
    println!("{} bytes -> {} bytes, restored exactly", text.len(), packed.len());
    Ok(())
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

/// The size of the coded dictionary in eight bytes, the dictionary, and the coded numbers.
pub fn compress(text: &[u8]) -> Result<Vec<u8>> {
    let mut numbers = HashMap::new();
    let mut dictionary = Vec::new();
    let mut sequence = Vec::new();
    let mut offset = 0;
    for piece in text.chunk_by(|&a, &b| is_letter(a) == is_letter(b)) {
        offset += piece.len();
        // A lone space between two words goes without saying.
        if piece == b" " && offset > 1 && offset < text.len() {
            continue;
        }
        let next_number = u32::try_from(numbers.len())?;
        sequence.push(*numbers.entry(piece).or_insert_with(|| {
            dictionary.extend(piece.iter().map(|&byte| u16::from(byte)).chain([END_OF_PIECE]));
            next_number
        }));
    }
    let encoder = Encoder::new();
    let (dictionary, sequence) =
        (encoder.encode_to_vec(&dictionary), encoder.encode_to_vec(&sequence));
    Ok([&(dictionary.len() as u64).to_le_bytes()[..], &dictionary, &sequence].concat())
}

/// The text that `compress` was given.
pub fn restore(packed: &[u8]) -> Result<Vec<u8>> {
    let (&size, rest) = packed.split_first_chunk().ok_or("the input ended early")?;
    let size = usize::try_from(u64::from_le_bytes(size))?;
    let (dictionary, sequence) = rest.split_at_checked(size).ok_or("the input ended early")?;

    let decoder = Decoder::new();
    let pieces: Vec<Vec<u8>> = decoder
        .decode_to_vec::<u16>(dictionary)?
        .split(|&symbol| symbol == END_OF_PIECE)
        .map(|piece| piece.iter().map(|&symbol| symbol as u8).collect())
        .collect();
    let mut text = Vec::new();
    for number in decoder.decode_to_vec::<u32>(sequence)? {
        let piece = pieces.get(number as usize).ok_or("a word is not in the dictionary")?;
        if [text.last(), piece.first()].iter().all(|end| end.is_some_and(|&byte| is_letter(byte))) {
            text.push(b' ');
        }
        text.extend_from_slice(piece);
    }
    Ok(text)
}
