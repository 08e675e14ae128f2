//! The stored forms of a codebook.

use huffkraft::code::{Codebook, Error, Form, lengths_from_counts};

use crate::{entries, random_counts};

const FORMS: [(Form, u64); 2] = [(Form::Lengths, 6), (Form::CountsAndSymbols, 4)];

#[test]
fn golden_files_load_and_are_still_what_is_written() {
    let lengths = Codebook::from_lengths(&[2, 1, 3, 3]).unwrap();
    let listed = Codebook::from_counts_and_symbols(&[0, 4], &b"CODE".map(u32::from)).unwrap();
    let files: [&[u8]; 2] = [
        include_bytes!("../golden/lengths.codebook"),
        include_bytes!("../golden/counts-and-symbols.codebook"),
    ];
    for ((codebook, (form, _)), file) in [lengths, listed].into_iter().zip(FORMS).zip(files) {
        assert_eq!(codebook.store(form).unwrap(), file);
        assert_eq!(Codebook::load(file), Ok((codebook, file.len())));
        let hex: Vec<_> = file.iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(include_str!("../../docs/codes.md").contains(&hex.join(" ")), "{hex:?}");
    }
}

#[test]
fn both_forms_round_trip_and_notice_every_truncation() {
    let mut rng = fastrand::Rng::with_seed(11);
    for len in 0..80 {
        let lengths = lengths_from_counts(&random_counts(&mut rng, len), None).unwrap();
        let codebook = Codebook::from_lengths(&lengths).unwrap();
        for (form, header_len) in FORMS {
            let bytes = codebook.store(form).unwrap();
            assert_eq!(bytes.len() as u64, header_len + codebook.stored_bits(form).div_ceil(8));
            let followed = [&bytes[..], b"more"].concat();
            assert_eq!(Codebook::load(&followed), Ok((codebook.clone(), bytes.len())));
            for cut in 0..bytes.len() {
                assert_eq!(Codebook::load(&bytes[..cut]), Err(Error::Truncated));
            }
        }
    }
}

#[test]
fn a_form_refuses_what_it_would_change() {
    let swapped = Codebook::from_codewords(entries(&["0", "11", "10"])).unwrap();
    assert_eq!(swapped.store(Form::Lengths), Err(Error::NotCanonical { symbol: 1 }));
    let bytes = swapped.store(Form::CountsAndSymbols).unwrap();
    assert_eq!(Codebook::load(&bytes).unwrap().0, swapped);

    let mirrored = Codebook::from_codewords(entries(&["1", "00", "01"])).unwrap();
    assert_eq!(mirrored.store(Form::CountsAndSymbols), Err(Error::NotCanonical { symbol: 0 }));

    let sparse = Codebook::from_counts_and_symbols(&[2], &[0, u32::MAX]).unwrap();
    assert_eq!(sparse.store(Form::Lengths), Err(Error::TooManySymbols));
    assert_eq!(Codebook::load(&sparse.store(Form::CountsAndSymbols).unwrap()), Ok((sparse, 13)));
}

#[test]
fn bad_bytes_are_refused_by_name() {
    let cases: [(&[u8], &str); 11] = [
        (&[3], "written by a newer version"),
        (&[1, 0, 1, 0, 0, 0], "width is out of range"),
        (&[1, 8, 1, 0, 0, 0, 1], "width is out of range"),
        (&[1, 1, 0xff, 0xff, 0xff, 0xff], "the limit is"),
        (&[1, 1, 0xff, 0xff, 0xff, 0x0f], "ended early"),
        (&[1, 1, 3, 0, 0, 0, 0xe0], "oversubscribed"),
        (&[1, 1, 2, 0, 0, 0, 0xc1], "not filled with zeros"),
        (&[2, 128, 1, 1], "above 127"),
        (&[2, 1, 33, 1], "width is out of range"),
        (&[2, 1, 8, 1, 3, 0], "more symbols than"),
        (&[2, 1, 8, 4, 2, 0x77], "symbol 7 is listed twice"),
    ];
    for (bytes, message) in cases {
        let error = Codebook::load(bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{bytes:?}: {error}");
    }
}
