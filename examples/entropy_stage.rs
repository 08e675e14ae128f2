//! A toy LZ77 compressor with huffkraft as its entropy stage.
//!
//! ```text
//! cargo run --release --example entropy_stage -- FILE
//! ```
//!
//! Matching turns each chunk into five streams of bytes. Each has statistics of its own, so each
//! becomes a block with a code of its own. Only `write_stream` and `read_stream` touch huffkraft.

use std::error::Error;

use huffkraft::block::{Decoder, Encoder, MAX_LEN, max_encoded_len};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Distances fit in 16 bits, and no stream outgrows a block.
const CHUNK_LEN: usize = 1 << 16;
const MIN_MATCH: usize = 5;

/// The literals; then for each step its literal count, match length, and distance's two bytes.
type Streams = [Vec<u8>; 5];

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or("usage: entropy_stage FILE")?;
    let original = std::fs::read(path)?;

    // One encoder and one decoder serve every block, and soon stop allocating.
    let (mut encoder, mut packed, mut matched_len) = (Encoder::new(), Vec::new(), 0);
    for chunk in original.chunks(CHUNK_LEN) {
        for stream in find_matches(chunk) {
            matched_len += stream.len();
            write_stream(&mut encoder, &stream, &mut packed)?;
        }
    }

    let (mut decoder, mut rest, mut restored) = (Decoder::new(), &packed[..], Vec::new());
    let mut streams = Streams::default();
    while !rest.is_empty() {
        for stream in &mut streams {
            read_stream(&mut decoder, &mut rest, stream)?;
        }
        copy_matches(&streams, &mut restored).ok_or("a step points outside the data")?;
    }
    assert!(restored == original);

    println!("original          {:>10}", original.len());
    println!("after matching    {matched_len:>10}");
    println!("after huffkraft   {:>10}", packed.len());
    Ok(())
}

/// A block holds neither of its lengths, so both go before it. Streams that are empty, constant or
/// incompressible need no special case.
fn write_stream(encoder: &mut Encoder, stream: &[u8], packed: &mut Vec<u8>) -> Result<()> {
    let start = packed.len();
    packed.resize(start + 8 + max_encoded_len(stream.len()), 0);
    let (lengths, block) = packed[start..].split_at_mut(8);
    let size = encoder.encode(stream, block)?;
    lengths[..4].copy_from_slice(&u32::try_from(stream.len())?.to_le_bytes());
    lengths[4..].copy_from_slice(&u32::try_from(size)?.to_le_bytes());
    packed.truncate(start + 8 + size);
    Ok(())
}

fn read_stream(decoder: &mut Decoder, rest: &mut &[u8], stream: &mut Vec<u8>) -> Result<()> {
    let (len, size) = (read_length(rest)?, read_length(rest)?);
    if len > MAX_LEN {
        return Err("a stream is too long".into());
    }
    stream.resize(len, 0);
    Ok(decoder.decode(rest.split_off(..size).ok_or("cut short")?, stream)?)
}

fn read_length(rest: &mut &[u8]) -> Result<usize> {
    let bytes = rest.split_off(..4).ok_or("cut short")?;
    Ok(u32::from_le_bytes(bytes.try_into()?).try_into()?)
}

/// Greedy matching against the last place where the next four bytes' hash was seen.
fn find_matches(chunk: &[u8]) -> Streams {
    let [mut literals, mut counts, mut lens, mut lows, mut highs] = Streams::default();
    let mut last_seen = vec![0; 1 << 14];
    let (mut position, mut count) = (0, 0);
    while position < chunk.len() {
        let ahead = &chunk[position..];
        let word = ahead.first_chunk().map_or(0, |&word| u32::from_le_bytes(word));
        let slot = &mut last_seen[(word.wrapping_mul(0x9E37_79B1) >> 18) as usize];
        let earlier = std::mem::replace(slot, position);
        let mut len =
            ahead.iter().zip(&chunk[earlier..]).take(255).take_while(|(a, b)| a == b).count();
        if len < MIN_MATCH || earlier == position {
            literals.push(ahead[0]);
            (position, count, len) = (position + 1, count + 1, 0);
        }
        if len > 0 || count == u8::MAX || position == chunk.len() {
            let distance = if len > 0 { position - earlier } else { 0 };
            counts.push(count);
            lens.push(len as u8);
            lows.push(distance as u8);
            highs.push((distance >> 8) as u8);
            (position, count) = (position + len, 0);
        }
    }
    [literals, counts, lens, lows, highs]
}

fn copy_matches([literals, counts, lens, lows, highs]: &Streams, out: &mut Vec<u8>) -> Option<()> {
    let mut literals = &literals[..];
    for ((&count, &len), (&low, &high)) in counts.iter().zip(lens).zip(lows.iter().zip(highs)) {
        out.extend(literals.split_off(..usize::from(count))?);
        let from = out.len().checked_sub(u16::from_le_bytes([low, high]).into())?;
        for position in from..from + usize::from(len) {
            out.push(*out.get(position)?);
        }
    }
    Some(())
}
