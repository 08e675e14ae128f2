//! A slice in one call is the same as its symbols one at a time.

use fastrand::Rng;
use huffkraft::bits::{LsbFirst, MsbFirst, Order, Reader, Writer};
use huffkraft::code::{Codebook, lengths_from_counts};
use huffkraft::symbols::{Decoder, Encoder, Error};

use crate::one_at_a_time::random_code;

fn message(code: &Codebook, rng: &mut Rng) -> Vec<u32> {
    let alphabet: Vec<_> = code.iter().map(|(symbol, _)| symbol).collect();
    (0..rng.usize(..200)).filter_map(|_| rng.choice(&alphabet).copied()).collect()
}

fn slices_match_single_symbols<O: Order>() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let code = random_code(&mut rng);
        let (symbols, lead) = (message(&code, &mut rng), rng.u32(..=32));
        let (encoder, mut single) = (Encoder::new(&code).unwrap(), Writer::<O>::new());
        single.write(rng.u32(..), lead);
        let mut whole = single.clone();
        symbols.iter().for_each(|&symbol| encoder.encode(symbol, &mut single).unwrap());

        let (spoiled, unknown) =
            ([&symbols[..], &[u32::MAX]].concat(), Error::UnknownSymbol { symbol: u32::MAX });
        assert_eq!(encoder.encode_slice(&spoiled, &mut whole), Err(unknown));
        assert_eq!(encoder.encoded_bits(&spoiled), Err(unknown));
        encoder.encode_slice(&symbols, &mut whole).unwrap();
        let end = single.position();
        assert_eq!(whole.position(), end);
        assert_eq!(encoder.encoded_bits(&symbols), Ok(end - u64::from(lead)));
        let bytes = whole.finish();
        assert_eq!(bytes, single.finish());

        let decoder = Decoder::new_incomplete(&code).unwrap();
        let mut reader = Reader::<O>::starting_at(&bytes, lead.into()).unwrap();
        assert!(decoder.decode_slice(&mut reader, &mut vec![0u32; symbols.len() + 8]).is_err());
        let mut restored = vec![0u32; symbols.len()];
        decoder.decode_slice(&mut reader, &mut restored).unwrap();
        assert_eq!((restored, reader.position()), (symbols, end));
    }
}

#[test]
fn slices_round_trip_and_a_failed_call_moves_nothing() {
    slices_match_single_symbols::<LsbFirst>();
    slices_match_single_symbols::<MsbFirst>();
}

#[test]
fn the_longest_codewords_fill_a_slice_after_any_bits() {
    let code = Codebook::from_lengths(&[32]).unwrap();
    for lead in 0..32 {
        let mut writer = Writer::<MsbFirst>::new();
        writer.write(0, lead);
        Encoder::new(&code).unwrap().encode_slice(&[0u8; 200], &mut writer).unwrap();
        assert_eq!(writer.finish(), vec![0; 800 + lead.div_ceil(8) as usize]);
    }
}

#[test]
fn a_stream_is_taken_up_piece_by_piece() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let code = random_code(&mut rng);
        let (symbols, mut writer) = (message(&code, &mut rng), Writer::<LsbFirst>::new());
        Encoder::new(&code).unwrap().encode_slice(&symbols, &mut writer).unwrap();

        let decoder = Decoder::new_incomplete(&code).unwrap();
        let (mut held, mut position) = (Vec::new(), 0);
        let (mut restored, mut len) = (vec![0u32; symbols.len()], 0);
        for piece in writer.finish().chunks(rng.usize(1..20)) {
            held.extend(piece);
            let mut reader = Reader::<LsbFirst>::starting_at(&held, position % 8).unwrap();
            len += decoder.decode_below(u32::MAX, &mut reader, &mut restored[len..]);
            assert!(len == symbols.len() || decoder.decode(&mut reader) == Err(Error::Truncated));
            position = reader.position();
            held.drain(..position as usize / 8);
        }
        assert_eq!(restored[..len], symbols);
    }
}

/// As in HPACK, the bytes and an end symbol whose codeword is long and all ones.
#[test]
fn strings_end_at_their_padding_and_before_a_symbol_that_is_no_byte() {
    let weight =
        |symbol: u16| if (97..123).contains(&symbol) { 1000 } else { 1 + u64::from(symbol < 256) };
    let lengths = lengths_from_counts(&Vec::from_iter((0..=256).map(weight)), None).unwrap();
    let code = Codebook::from_lengths(&lengths).unwrap();
    let (encoder, decoder) = (Encoder::new(&code).unwrap(), Decoder::new(&code).unwrap());
    let text = b"www.example.com/\xff\0";
    for len in 0..=text.len() {
        let mut writer = Writer::<MsbFirst>::new();
        encoder.encode_slice(&text[..len], &mut writer).unwrap();
        let mut ended = writer.clone();
        writer.align_with_ones();
        let (bytes, mut restored) = (writer.finish(), [0u8; 40]);
        let mut reader = Reader::<MsbFirst>::new(&bytes);
        assert_eq!(decoder.decode_below(256, &mut reader, &mut restored), len);
        assert_eq!(restored[..len], text[..len]);
        let left = reader.remaining();
        assert!(left < 8 && reader.align() == (1 << left) - 1);

        encoder.encode_slice(&[256u16, 97], &mut ended).unwrap();
        let bytes = ended.finish();
        let mut reader = Reader::<MsbFirst>::new(&bytes);
        let too_large = Err(Error::SymbolTooLarge { symbol: 256 });
        assert_eq!(decoder.decode_slice(&mut reader, &mut restored), too_large);
        assert_eq!(decoder.decode_below(257, &mut reader.clone(), &mut restored), len);
        assert_eq!(decoder.decode_below(256, &mut reader, &mut [0u16; 40]), len);
        assert_eq!(decoder.decode(&mut reader), Ok(256));
    }
}
