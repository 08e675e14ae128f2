//! Verdicts, exact fractions, and the errors that name a symbol.

use huffkraft::code::{Codebook, Codeword, Error, Fault, Fraction, Verdict, cost};

use crate::entries;

#[test]
fn verdicts_agree_with_comparing_strings() {
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..3000 {
        let len = rng.usize(0..6);
        let mut word = |_| (0..rng.usize(1..5)).map(|_| rng.digit(2)).collect::<String>();
        let words: Vec<_> = (0..len).map(&mut word).collect();
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let verdict = Verdict::new(entries(&words)).unwrap();

        let clash = |i: usize| (0..len).any(|j| i != j && words[i].starts_with(words[j]));
        assert_eq!(verdict.is_prefix_free(), !(0..len).any(clash), "{words:?}");
        let sum: f64 = words.iter().map(|word| 0.5f64.powi(word.len() as i32)).sum();
        assert_eq!(verdict.kraft_sum().to_f64(), sum);

        let codebook = Codebook::from_codewords(entries(&words)).ok();
        assert_eq!(verdict.is_complete(), codebook.as_ref().is_some_and(Codebook::is_complete));
        assert_eq!(verdict.is_canonical(), codebook.as_ref().is_some_and(Codebook::is_canonical));
        let mut has_room = false;
        for &fault in verdict.faults() {
            if let Fault::Prefix { prefix, symbol } = fault {
                assert!(
                    prefix != symbol && words[symbol as usize].starts_with(words[prefix as usize])
                );
            } else if let Fault::Unused { codeword } = fault {
                let added = entries(&words).into_iter().chain([(9, codeword)]);
                has_room = Codebook::from_codewords(added).is_ok();
            }
        }
        assert_eq!(has_room, codebook.is_some() && sum < 1.0, "{words:?}");
    }
}

#[test]
fn the_unused_codeword_is_the_first_and_shortest() {
    for (words, unused) in
        [(&[][..], "0"), (&["0"], "1"), (&["1", "011"], "00"), (&["00", "1"], "01")]
    {
        let fault = Fault::Unused { codeword: unused.parse().unwrap() };
        assert_eq!(Verdict::new(entries(words)).unwrap().faults()[0], fault);
    }
}

#[test]
fn kraft_sums_are_exact() {
    let longest = "1".repeat(127);
    let sum = Verdict::new(entries(&["0", "1", &longest])).unwrap().kraft_sum();
    assert!(sum > Fraction::ONE && sum.to_f64() == 1.0);
    assert_eq!((sum.whole(), sum.fractional()), (1, (1, 1 << 127)));

    let sum = Verdict::new(entries(&["0", "0", "1", "1", "10"])).unwrap().kraft_sum();
    assert_eq!(format!("{sum} {sum:b}"), "2 + 1/4 10.01");
    assert_eq!(format!("{0} {0:b} {1} {1:b}", Fraction::ZERO, Fraction::ONE), "0 0.0 1 1.0");
}

#[test]
fn malformed_codewords_are_refused() {
    for text in ["", "2", "+1", "0 1", "é", &"0".repeat(128), &"1".repeat(257)] {
        assert_eq!(text.parse::<Codeword>(), Err(Error::MalformedCodeword), "{text}");
    }
    for (bits, length) in [(0, 0), (2, 1), (0, 128), (1 << 127, 127)] {
        assert_eq!(Codeword::new(bits, length), Err(Error::MalformedCodeword));
    }
}

#[test]
fn errors_name_the_symbol() {
    assert_eq!(Codebook::from_lengths(&[2, 1, 2, 2]), Err(Error::Oversubscribed { symbol: 3 }));
    let build = Codebook::from_counts_and_symbols;
    assert_eq!(build(&[3], &[9, 8, 7]), Err(Error::Oversubscribed { symbol: 7 }));
    assert_eq!(build(&[1, 2], &[5, 6, 5]), Err(Error::RepeatedSymbol { symbol: 5 }));
    assert_eq!(build(&[1, 2], &[5]), Err(Error::CountMismatch { counted: 3, listed: 1 }));
    let twice = entries(&["0", "1"]).into_iter().map(|(_, codeword)| (4, codeword));
    assert_eq!(Verdict::new(twice), Err(Error::RepeatedSymbol { symbol: 4 }));
    assert_eq!(cost(&[1, 0, 1], &[1]), Err(Error::UnknownSymbol { symbol: 2 }));
}

#[test]
fn a_sparse_alphabet_costs_no_memory() {
    let codebook = Codebook::from_counts_and_symbols(&[2], &[u32::MAX, 1]).unwrap();
    assert_eq!(format!("{:?}", codebook.to_canonical()), "{1: 0, 4294967295: 1}");
    assert_eq!([0, 1, u32::MAX].map(|s| codebook.codeword(s).is_some()), [false, true, true]);
    assert_eq!(codebook.lengths(), Err(Error::TooManySymbols));
}
