//! A program without `std` that uses every level of huffkraft, and prints the backend it chose.
//!
//! If any dependency brought `std` in, its panic handler would clash with ours and linking would fail.

#![no_std]
#![no_main]

extern crate alloc;

mod runtime;

use alloc::{vec, vec::Vec};
use core::ffi::{c_char, c_int};

use huffkraft::bits::{MsbFirst, Reader, Writer};
use huffkraft::code::{Codebook, lengths_from_counts};
use huffkraft::{Backend, block, frame, symbols};

#[unsafe(no_mangle)]
extern "C" fn main(_argc: c_int, _argv: *const *const c_char) -> c_int {
    let text = b"no standard library, no operating system to speak of. ".repeat(2000);
    frames(&text);
    blocks(&text);
    records(&text);
    codes_and_symbols(&text);
    runtime::print(Backend::default().name());
    0
}

fn frames(text: &[u8]) {
    let (mut packed, mut restored) =
        (vec![0; frame::max_encoded_len(text.len())], vec![0; text.len()]);
    let len = frame::Encoder::new().encode(text, &mut packed).unwrap();
    assert_eq!(frame::Decoder::new().decode(&packed[..len], &mut restored), Ok(text.len()));
    assert!(len < text.len() && restored == text);
}

fn blocks(text: &[u8]) {
    for layout in [block::Layout::Streams, block::Layout::Pivot] {
        let (mut packed, mut restored) = (vec![0; text.len()], vec![0; text.len()]);
        let len = block::Encoder::new().with_layout(layout).encode(text, &mut packed).unwrap();
        block::Decoder::new().decode(&packed[..len], &mut restored).unwrap();
        assert!(len < text.len() && restored == text);
    }
}

fn records(text: &[u8]) {
    let saved = block::TrainedTable::from_samples([text]).to_bytes();
    let table = block::TrainedTable::from_bytes(&saved).unwrap();
    let (mut record, mut restored) = ([0; 40], [0; 40]);
    let len = table.encode(&text[..40], &mut record).unwrap();
    table.decode(&record[..len], &mut restored).unwrap();
    assert!(len < 40 && restored == text[..40]);
}

fn codes_and_symbols(text: &[u8]) {
    let message: Vec<u32> = text[..1000].iter().map(|&byte| u32::from(byte) * 4).collect();
    let mut counts = vec![0; 1024];
    message.iter().for_each(|&symbol| counts[symbol as usize] += 1);
    let codebook =
        Codebook::from_lengths(&lengths_from_counts(&counts, Some(15)).unwrap()).unwrap();

    let (encoder, mut writer) =
        (symbols::Encoder::<MsbFirst>::new(&codebook).unwrap(), Writer::new());
    message.iter().for_each(|&symbol| encoder.encode(symbol, &mut writer).unwrap());
    let bytes = writer.finish();
    let (decoder, mut reader) =
        (symbols::Decoder::<MsbFirst>::new(&codebook).unwrap(), Reader::new(&bytes));
    message.iter().for_each(|&symbol| assert_eq!(decoder.decode(&mut reader), Ok(symbol)));
}
