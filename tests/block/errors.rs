//! Each kind of bad input has its own error.

use super::*;
use huffkraft::block::MAX_LEN;
use reference::{Lengths, Writer};

const TEXT: &[u8] =
    b"she sells sea shells, and the shells she sells are sea shells, surely; so she says.";

fn lengths(first: &[usize]) -> Lengths {
    std::array::from_fn(|symbol| first.get(symbol).copied().unwrap_or(0))
}

/// A header alone, which is a whole streams block of no bytes.
fn header(first: &[usize]) -> Vec<u8> {
    reference::encode(2, &lengths(first), &[])
}

#[test]
fn every_truncation_is_named() {
    for data in [TEXT, &TEXT.repeat(9), b"aaa", b"xyz"] {
        for options in OPTIONS {
            let block = encode(options, data);
            for len in 0..block.len() {
                assert_eq!(
                    decode(&block[..len], data.len()),
                    Err(Error::Truncated),
                    "{options:?} at {len}"
                );
            }
        }
    }
}

#[test]
fn left_over_bytes_are_named() {
    for data in [TEXT, b"aaa", b"xyz", b""] {
        for options in OPTIONS {
            let block = [encode(options, data), vec![0]].concat();
            assert_eq!(decode(&block, data.len()), Err(Error::TrailingBytes));
        }
    }
}

#[test]
fn bad_tables_are_named() {
    assert_eq!(decode(&header(&[1, 2, 2]), 0), Ok(vec![]));
    for form in [2, 3] {
        let with_form = |mut block: Vec<u8>| {
            block[0] = block[0] & 0xF0 | form;
            block
        };
        assert_eq!(decode(&with_form(header(&[1, 1, 2])), 0), Err(Error::OversubscribedCode));
        assert_eq!(decode(&with_form(header(&[1, 2])), 0), Err(Error::IncompleteCode));
        assert_eq!(decode(&with_form(header(&[1])), 0), Err(Error::IncompleteCode));
        assert_eq!(decode(&[form, 0, 0, 0], 0), Err(Error::IncompleteCode));
        assert_eq!(decode(&[form, 255, 255, 1], 0), Err(Error::OversubscribedCode));
    }
    let too_long_for_streams = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 12];
    assert_eq!(decode(&header(&too_long_for_streams), 0), Err(Error::InvalidCodeTable));

    let mut length_twice = Writer::default();
    [(2, 4), (1, 4), (1, 16), (4, 4), (4, 4), (0, 16)]
        .iter()
        .for_each(|&(value, bits)| length_twice.put(value, bits));
    assert_eq!(decode(&length_twice.bytes(), 0), Err(Error::InvalidCodeTable));
}

#[test]
fn padding_must_be_zero() {
    // The header, the root's bitmap and the leaf's fields each end inside a byte.
    let block = reference::encode(3, &lengths(&[1, 2, 2]), &[0, 1, 2]);
    for at in block.len() - 3..block.len() {
        let mut block = block.clone();
        block[at] |= 0x80;
        assert_eq!(decode(&block, 3), Err(Error::CorruptBlock));
    }
    let mut block = reference::encode(2, &lengths(&[1, 2, 2]), &[0, 1, 2, 0]);
    *block.last_mut().unwrap() |= 0x80;
    assert_eq!(decode(&block, 4), Err(Error::CorruptBlock));
}

#[test]
fn a_stream_must_end_where_the_next_starts() {
    let mut block = reference::encode(2, &lengths(&[1, 1]), &[1; 60]);
    // The first size field follows 48 bits of header.
    block[6] ^= 1;
    assert_eq!(decode(&block, 60), Err(Error::CorruptBlock));
}

#[test]
fn a_bitmap_that_disagrees_with_its_children_is_refused() {
    let data = [[0; 64], [1; 64]].concat();
    let block = reference::encode(3, &lengths(&[1, 2, 2]), &data);
    let bitmap = block.len() - 8 - 16;
    for (at, expected) in [(bitmap, Error::Truncated), (bitmap + 15, Error::TrailingBytes)] {
        let mut block = block.clone();
        block[at] ^= 0xFF;
        assert_eq!(decode(&block, data.len()), Err(expected));
    }
}

#[test]
fn a_failed_block_shows_nothing_of_the_one_before() {
    let (mut decoder, secret) = (Decoder::new(), TEXT.repeat(20));
    decoder.decode(&encode(OPTIONS[2], &secret), &mut secret.clone()).unwrap();
    let cut = &reference::encode(2, &lengths(&[1, 1]), &[0; 600])[..80];
    let mut data = [0; 600];
    assert_eq!(decoder.decode(cut, &mut data), Err(Error::Truncated));
    assert_eq!(data, [0; 600]);
}

#[test]
fn unknown_forms_are_named() {
    for form in (4..=255).filter(|byte| !matches!((byte >> 4, byte & 15), (_, 2 | 3) | (1..=3, 4)))
    {
        let error = decode(&[form, 0], 1).unwrap_err();
        assert_eq!(error, Error::UnknownBlockForm { form });
        assert!(error.to_string().contains("newer version"));
    }
}

#[test]
fn a_block_fits_in_exactly_its_length() {
    for data in [TEXT, &TEXT.repeat(50), b"aaa", b"xyz", b""] {
        for options in OPTIONS {
            let block = encode(options, data);
            let into = |len| {
                on_every_backend(|backend| {
                    let mut dst = vec![0; len];
                    encoder(options, backend).encode(data, &mut dst).map(|len| dst[..len].to_vec())
                })
            };
            assert_eq!(into(block.len()).as_ref(), Ok(&block));
            assert_eq!(into(block.len() - 1), Err(Error::BufferTooSmall));
            assert_eq!(into(0), Err(Error::BufferTooSmall));
        }
    }
}

#[test]
fn a_block_above_the_limit_names_the_limit() {
    let (len, mut buffer) = (MAX_LEN + 1, vec![0; 2 * MAX_LEN]);
    let error = Encoder::new().encode(&vec![0; len], &mut buffer).unwrap_err();
    assert_eq!(error, Error::BlockTooLong { len });
    assert!(error.to_string().contains("131072"));
    assert_eq!(decode(&[1, 0], len), Err(error));
}
