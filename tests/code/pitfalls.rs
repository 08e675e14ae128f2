//! Inputs that broke other libraries' code construction.

use huffkraft::code::{
    Codebook, Error, Form, MAX_LENGTH, RadixCodebook, Tree, cost, counts_from_probabilities,
    entropy, lengths_from_counts,
};

use crate::optimal::least_cost;
use crate::{fibonacci, texts};

#[test]
fn no_symbol_and_one_symbol_need_no_special_case() {
    for (counts, message) in [(&[][..], &[][..]), (&[0, 0], &[]), (&[1], &[0]), (&[0, 3], &[1; 3])]
    {
        let lengths = lengths_from_counts(counts, Some(1)).unwrap();
        assert_eq!(lengths, counts.iter().map(|&n| u8::from(n > 0)).collect::<Vec<_>>());
        assert_eq!(cost(counts, &lengths), Ok(message.len() as u128));
        assert_eq!(entropy(counts).to_bits(), 0);

        let codebook = Codebook::from_lengths(&lengths).unwrap();
        for form in [Form::Lengths, Form::CountsAndSymbols] {
            assert_eq!(Codebook::load(&codebook.store(form).unwrap()).unwrap().0, codebook);
        }
        let tree = Tree::from_counts(counts).unwrap();
        assert_eq!(tree.to_codebook(), Ok(codebook));
        assert_eq!(tree.decode(vec![false; message.len()]).unwrap(), message);
        assert_eq!(tree.decode([true]), Err(Error::InvalidCode));
        for radix in [2, 3, 256] {
            let code = RadixCodebook::from_counts(counts, radix, None).unwrap();
            assert_eq!(code.decode(&code.encode(message).unwrap()).unwrap(), message);
            assert_eq!(code.decode(&[1]), Err(Error::InvalidCode));
        }
    }
}

#[test]
fn every_byte_once_takes_eight_bits() {
    for limit in [None, Some(8), Some(u8::MAX)] {
        assert_eq!(lengths_from_counts(&[1; 256], limit), Ok(vec![8; 256]));
    }
    let codebook = Codebook::from_lengths(&[8; 256]).unwrap();
    assert!(codebook.iter().all(|(symbol, codeword)| codeword.bits() == symbol.into()));
    assert_eq!(codebook.counts_and_symbols().0, [0, 0, 0, 0, 0, 0, 0, 256]);
}

#[test]
fn a_limit_does_more_than_clamp() {
    assert_eq!(lengths_from_counts(&[8, 4, 1, 1], Some(2)), Ok(vec![2; 4]));
}

#[test]
fn fibonacci_counts_make_the_deepest_tree() {
    let counts = fibonacci(90);
    let codebook = Codebook::from_lengths(&lengths_from_counts(&counts, None).unwrap()).unwrap();
    assert_eq!(texts(&codebook)[..2], ["1".repeat(88) + "0", "1".repeat(89)]);
    assert_eq!(Tree::from_counts(&counts).unwrap().to_codebook().unwrap().to_canonical(), codebook);
    for limit in [7, 8, 15, 32, 65, 88] {
        let lengths = lengths_from_counts(&counts, Some(limit)).unwrap();
        let limited = Codebook::from_lengths(&lengths).unwrap();
        assert!(limited.is_complete() && limited.max_length() <= limit);
        assert_eq!(cost(&counts, &lengths).ok(), least_cost(&counts, 2, limit));
    }
}

#[test]
fn too_many_symbols_cannot_fit() {
    let error = lengths_from_counts(&[1; 5], Some(2)).unwrap_err();
    assert_eq!(error.to_string(), "5 symbols cannot fit in codewords of length 2 or less");
    let error = Error::LimitTooSmall { symbols: 1, max_length: 0 };
    assert_eq!(lengths_from_counts(&[1], Some(0)), Err(error));
    assert_eq!(lengths_from_counts(&[0], Some(0)), Ok(vec![0]));
}

#[test]
fn no_sum_overflows() {
    assert_eq!(lengths_from_counts(&[u32::MAX.into(), 1, 1], None), Ok(vec![1, 2, 2]));
    let counts = [u64::MAX, u64::MAX, 1];
    assert_eq!(lengths_from_counts(&counts, None), Ok(vec![1, 2, 2]));
    assert_eq!(cost(&counts, &[1, 2, 2]), Ok(3 * u128::from(u64::MAX) + 2));
    assert_eq!(Tree::from_counts(&counts).unwrap().root().weight(), 2 * u128::from(u64::MAX) + 1);
    assert!((entropy(&counts) - 1.0).abs() < 1e-12);

    // Across the sizes at which the sums change from 64 bits to 128.
    for shift in 0..24 {
        let mut counts = fibonacci(20);
        counts.extend([u64::MAX >> shift; 11]);
        let lengths = lengths_from_counts(&counts, Some(12)).unwrap();
        assert_eq!(cost(&counts, &lengths).ok(), least_cost(&counts, 2, 12));
    }
}

#[test]
fn ties_are_settled_for_good() {
    assert_eq!(lengths_from_counts(&[1, 1, 1], None), Ok(vec![1, 2, 2]));
    assert_eq!(lengths_from_counts(&[1, 1, 2, 2], None), Ok(vec![2; 4]));
    let limited = lengths_from_counts(&[1, 1, 1, 3, 4, 7, 11, 18], Some(4));
    assert_eq!(limited, Ok(vec![4, 4, 4, 4, 3, 3, 2, 2]));
}

#[test]
fn a_lone_length_of_one_works_at_any_position() {
    for symbol in 0..40 {
        let mut lengths = [0; 40];
        lengths[symbol] = 1;
        let codebook = Codebook::from_lengths(&lengths).unwrap();
        assert_eq!(format!("{codebook:?}"), format!("{{{symbol}: 0}}"));
        assert!(codebook.codeword(symbol as u32).is_some() && !codebook.is_complete());
    }
}

#[test]
fn lengths_reach_the_limit_and_no_further() {
    let mut lengths: Vec<_> = (1..=MAX_LENGTH).chain([MAX_LENGTH]).collect();
    let codebook = Codebook::from_lengths(&lengths).unwrap();
    assert!(codebook.is_complete());
    assert_eq!(texts(&codebook)[127], "1".repeat(127));
    lengths.push(MAX_LENGTH);
    assert_eq!(Codebook::from_lengths(&lengths), Err(Error::Oversubscribed { symbol: 128 }));
    assert_eq!(Codebook::from_lengths(&[1, 128]), Err(Error::TooLong { symbol: 1 }));

    let mut counts = vec![0; 300];
    counts.push(1);
    let error = Error::TooLong { symbol: 9 };
    assert_eq!(Codebook::from_counts_and_symbols(&counts, &[9]), Err(error));
}

#[test]
fn probabilities_of_any_size_keep_their_symbols() {
    let lengths = |p: &[f64]| lengths_from_counts(&counts_from_probabilities(p)?, None);
    assert_eq!(lengths(&[f64::MAX, 5e-324, 0.0, -0.0, f64::MAX]), Ok(vec![1, 2, 0, 0, 2]));
    assert_eq!(lengths(&[5e-324, 5e-324, 1.5e-323]), Ok(vec![2, 2, 1]));
    assert_eq!(lengths(&[0.0]), Ok(vec![0]));
    for wrong in [-1e-300, f64::NAN, f64::INFINITY] {
        assert_eq!(lengths(&[0.5, wrong]), Err(Error::InvalidProbability { symbol: 1 }));
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "needs a thread")]
fn a_small_stack_is_enough() {
    let work = || {
        let counts: Vec<_> = (1..=20_000).map(|rank| 1_000_000 / rank).collect();
        let tree = Tree::from_counts(&counts).unwrap().to_codebook().unwrap();
        let limited = Codebook::from_lengths(&lengths_from_counts(&counts, Some(15)).unwrap());
        tree.is_complete() && limited.unwrap().is_complete()
    };
    assert!(std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap());
}
