use fastrand::Rng;
use huffkraft::bits::{LsbFirst, MsbFirst, Order, Reader, Writer};
use huffkraft::code::{Codebook, Codeword, lengths_from_counts};
use huffkraft::symbols::{Decoder, Encoder, Error};

use crate::naive;

fn codebook(lengths: &[u8]) -> Codebook {
    Codebook::from_lengths(lengths).unwrap()
}

/// A code in no particular order, often deep, incomplete or with huge symbols.
pub fn random_code(rng: &mut Rng) -> Codebook {
    let mut leaves = vec![(0, 1), (1, 1)];
    let (deepening, keeping, spacing) = (rng.u8(..), rng.u8(..).saturating_mul(2), rng.u32(..24));
    for _ in 0..rng.usize(..100) {
        let index =
            if rng.u8(..) < deepening { leaves.len() - 1 } else { rng.usize(..leaves.len()) };
        if leaves[index].1 < 32 {
            let ((bits, length), side) = (leaves.swap_remove(index), rng.u128(..2));
            leaves.extend([(2 * bits + side, length + 1), (2 * bits + 1 - side, length + 1)]);
        }
    }
    leaves.retain(|_| rng.u8(..) <= keeping);
    rng.shuffle(&mut leaves);
    let codewords = leaves.into_iter().map(|(bits, length)| Codeword::new(bits, length).unwrap());
    Codebook::from_codewords((0..).map(|index| index << spacing).zip(codewords)).unwrap()
}

fn encode<O: Order>(code: &Codebook, symbols: &[u32]) -> Vec<u8> {
    let (encoder, mut writer) = (Encoder::new(code).unwrap(), Writer::<O>::new());
    symbols.iter().for_each(|&symbol| encoder.encode(symbol, &mut writer).unwrap());
    writer.finish()
}

fn round_trip<O: Order>(code: &Codebook, symbols: &[u32]) {
    let bytes = encode::<O>(code, symbols);
    let (decoder, mut reader) = (Decoder::new_incomplete(code).unwrap(), Reader::<O>::new(&bytes));
    symbols.iter().for_each(|&symbol| assert_eq!(decoder.decode(&mut reader), Ok(symbol)));
    assert_eq!((reader.align(), reader.remaining()), (0, 0));
}

fn round_trip_all(code: &Codebook) {
    let symbols: Vec<_> = code.iter().map(|(symbol, _)| symbol).collect();
    round_trip::<LsbFirst>(code, &symbols);
    round_trip::<MsbFirst>(code, &symbols);
}

fn mixed_with_raw_bits<O: Order>() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let code = random_code(&mut rng);
        let items: Vec<_> = code.iter().map(|(symbol, _)| (symbol, rng.u32(..=32))).collect();
        let (encoder, mut writer) = (Encoder::new(&code).unwrap(), Writer::<O>::new());
        for &(symbol, count) in &items {
            encoder.encode(symbol, &mut writer).unwrap();
            writer.write(!0, count);
        }
        let (end, bytes) = (writer.position(), writer.finish());
        let (decoder, mut reader) =
            (Decoder::new_incomplete(&code).unwrap(), Reader::<O>::new(&bytes));
        for &(symbol, count) in &items {
            assert_eq!(decoder.decode(&mut reader), Ok(symbol));
            assert_eq!(reader.read(count).map(u32::trailing_ones), Ok(count));
        }
        assert_eq!(reader.position(), end);
    }
}

#[test]
fn any_code_mixes_with_raw_bits() {
    mixed_with_raw_bits::<LsbFirst>();
    mixed_with_raw_bits::<MsbFirst>();
}

fn agrees_with_naive_decoding<O: Order>(msb_first: bool) {
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let code = random_code(&mut rng);
        let decoder = Decoder::new_incomplete(&code).unwrap();
        let symbols: Vec<_> = code.iter().map(|(symbol, _)| symbol).take(6).collect();
        let mut bytes = encode::<O>(&code, &symbols);
        bytes.push(rng.u8(..));
        if rng.bool() {
            let at = rng.usize(..bytes.len());
            bytes[at] ^= 1 << rng.u8(..8);
        }
        for len in 0..=bytes.len() {
            naive::assert_agrees::<O>(&code, &decoder, &bytes[..len], msb_first);
        }
    }
}

#[test]
fn cut_and_damaged_input_gets_the_right_error() {
    agrees_with_naive_decoding::<LsbFirst>(false);
    agrees_with_naive_decoding::<MsbFirst>(true);
}

#[test]
fn a_codeword_goes_first_bit_first_in_both_orders() {
    let code = codebook(&[1, 3, 3, 3, 4, 4]);
    assert_eq!(encode::<MsbFirst>(&code, &[4, 1]), [0b1110_1000]);
    assert_eq!(encode::<LsbFirst>(&code, &[4, 1]), [0b0001_0111]);
}

#[test]
fn ending_inside_a_codeword_is_not_an_invalid_code() {
    let decoder = Decoder::new_incomplete(&codebook(&[1, 12])).unwrap();
    let decode = |bytes| decoder.decode(&mut Reader::<MsbFirst>::new(bytes));
    assert_eq!(decode(&[]), Err(Error::Truncated));
    assert_eq!(decode(&[0x80]), Err(Error::Truncated));
    assert_eq!(decode(&[0x81]), Err(Error::InvalidCode));
    assert_eq!(decode(&[0x80, 0x0f]), Ok(1));
    assert_eq!(decode(&[0x80, 0x10]), Err(Error::InvalidCode));
}

#[test]
fn a_lone_codeword_decodes_at_any_position_and_the_other_is_invalid() {
    for symbol in 0..300 {
        let mut lengths = [0; 300];
        lengths[symbol] = 1;
        let decoder = Decoder::new(&codebook(&lengths)).unwrap();
        let mut reader = Reader::<LsbFirst>::new(&[0b10]);
        assert_eq!(decoder.decode(&mut reader), Ok(symbol as u32));
        assert_eq!(decoder.decode(&mut reader), Err(Error::InvalidCode));
    }
}

#[test]
fn trivial_inputs_need_no_special_case() {
    for text in [&b""[..], b"a", b"aaa", &Vec::from_iter(0..=255)] {
        let mut counts = [0; 256];
        text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let code = codebook(&lengths_from_counts(&counts, None).unwrap());
        assert!(Decoder::<MsbFirst>::new(&code).is_ok());
        round_trip::<MsbFirst>(&code, &Vec::from_iter(text.iter().map(|&byte| byte.into())));
    }
}

#[test]
fn incomplete_codes_are_taken_only_on_request() {
    let code = codebook(&[2, 2, 2]);
    assert_eq!(Decoder::<LsbFirst>::new(&code).unwrap_err(), Error::Incomplete);
    round_trip_all(&code);
}

#[test]
fn incomplete_codes_of_many_long_codewords_get_all_the_tables_that_they_need() {
    round_trip_all(&codebook(&[15; 286]));
    for length in [15, 32] {
        let spread =
            (0..1024).map(|root| Codeword::new(root << (length - 10) | 1, length).unwrap());
        round_trip_all(&Codebook::from_codewords((0..).zip(spread)).unwrap());
    }
}

#[test]
fn a_large_alphabet_round_trips() {
    let counts: Vec<u64> = (1..=100_000).map(|rank| 1_000_000 / rank).collect();
    round_trip_all(&codebook(&lengths_from_counts(&counts, Some(32)).unwrap()));
}

#[test]
fn codewords_stop_at_32_bits() {
    let unary = |longest: u8| codebook(&Vec::from_iter((1..=longest).chain([longest])));
    round_trip_all(&unary(32));
    assert_eq!(Decoder::<MsbFirst>::new(&unary(33)).unwrap_err(), Error::TooLong { length: 33 });
    assert_eq!(Encoder::<MsbFirst>::new(&unary(33)).unwrap_err(), Error::TooLong { length: 33 });
}

#[test]
fn a_symbol_without_a_codeword_writes_nothing() {
    let code = Codebook::from_counts_and_symbols(&[2], &[5, u32::MAX]).unwrap();
    round_trip_all(&code);
    let (encoder, mut writer) = (Encoder::new(&code).unwrap(), Writer::<LsbFirst>::new());
    for symbol in [0, 4, 6, u32::MAX - 1] {
        assert_eq!(encoder.encode(symbol, &mut writer), Err(Error::UnknownSymbol { symbol }));
    }
    assert_eq!(writer.position(), 0);
}
